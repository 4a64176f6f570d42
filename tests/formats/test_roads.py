import gzip
import sys

import networkx
import numpy as np
import pytest

from sbrp.api.read_instance import read_instance
from sbrp.formats.instances.geography import great_circle_km
from sbrp.formats.instances.template import write_template
from tests.districts import notes, refusal, write_district

osmnx = pytest.importorskip("osmnx")

# A block with corners 1 to 4, and an island with corners 5 and 6.
CORNERS = {
    1: (11.6, 48.2),
    2: (11.62, 48.2),
    3: (11.62, 48.21),
    4: (11.6, 48.21),
    5: (11.7, 48.2),
    6: (11.71, 48.2),
}
WAYS = [
    ((1, 2), {"highway": "primary", "oneway": "yes", "maxspeed": "30 mph"}),
    ((2, 3, 4, 1, 99), {"highway": "residential", "maxspeed": "36"}),
    ((2, 4), {"highway": "footway"}),
    ((1, 3), {"highway": "service", "access": "private"}),
    ((5, 6), {"highway": "residential"}),
]
DEPOT, SCHOOL, MIDWAY, FIELD, ISLAND = range(5)


def km(*corners):
    points = np.array([CORNERS[corner] for corner in corners])
    return great_circle_km(points[:-1], points[1:]).sum()


def osm(ways=WAYS):
    parts = [f'<node id="{name}" lon="{x}" lat="{y}"/>' for name, (x, y) in CORNERS.items()]
    for number, (corners, tags) in enumerate(ways):
        steps = "".join(f'<nd ref="{corner}"/>' for corner in corners)
        labels = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        parts.append(f'<way id="{number}">{steps}{labels}</way>')
    return f"<osm>{''.join(parts)}</osm>"


@pytest.fixture
def town(tmp_path):
    (tmp_path / "map.osm").write_text(osm())
    return write_district(
        tmp_path,
        depots="id,lon,lat\nY,11.6,48.2",
        schools="id,lon,lat,bell\nS,11.62,48.2,8:00",
        stops="id,lon,lat,students\nmidway,11.61,48.2,1\nfield,11.61,48.215,1\nisland,11.705,48.2,1",
    )


def test_one_way_streets_limits_and_footpaths(town):
    instance = read_instance(town, roads=town / "map.osm")
    there, back = km(1, 2), km(2, 3, 4, 1)
    assert instance.legs(DEPOT, SCHOOL) == pytest.approx((there / (30 * 1.609344) * 3600, there))
    assert instance.legs(SCHOOL, DEPOT) == pytest.approx((back * 100, back))
    assert instance.legs(DEPOT, MIDWAY)[1] == pytest.approx(there / 2)
    assert instance.legs(MIDWAY, DEPOT)[1] == pytest.approx(there / 2 + back)


def test_far_and_cut_off_places_are_named(town):
    instance = read_instance(town, roads=town / "map.osm")
    assert "far from any road, and served at the nearest one: stop field (556 m)" in notes(instance)
    assert "no direct route to their school: island" in notes(instance)
    assert np.isinf(instance.legs(ISLAND, SCHOOL)).all()


def test_the_path_follows_the_roads(town):
    instance = read_instance(town, roads=town / "map.osm")
    rows, path = instance.matrix_rows, instance.travel.path
    driven = [CORNERS[2], CORNERS[3], (11.61, 48.21), CORNERS[4], CORNERS[1]]
    np.testing.assert_allclose(path(rows[SCHOOL], rows[DEPOT]), driven)
    assert path(rows[ISLAND], rows[SCHOOL]) == []


def test_graphml_and_packed_files_give_the_same_travel(town):
    expected = read_instance(town, roads=town / "map.osm").travel
    (town / "map.osm.gz").write_bytes(gzip.compress(osm().encode("utf-16")))
    (town / "whole.osm").write_text(osm().replace('<nd ref="99"/>', ""))
    graph = osmnx.graph_from_xml(town / "whole.osm", retain_all=True)
    osmnx.save_graphml(graph, town / "map.graphml")
    osmnx.save_graphml(osmnx.project_graph(graph), town / "projected.graphml")
    for name in ("map.osm.gz", "map.graphml", "projected.graphml"):
        np.testing.assert_allclose(
            read_instance(town, roads=town / name).travel.times, expected.times, atol=0.01
        )


def test_the_quickest_of_parallel_roads_gives_the_distance(town):
    graph = networkx.MultiGraph()
    graph.add_nodes_from((f"n{name}", {"x": x, "y": y}) for name, (x, y) in CORNERS.items())
    graph.add_edge("n1", "n2", length=1500.0, travel_time=400.0)
    graph.add_edge("n1", "n2", length=2000.0, travel_time=100.0)
    networkx.write_graphml(graph, town / "plain.graphml")
    assert read_instance(town, roads=town / "plain.graphml").legs(SCHOOL, DEPOT) == pytest.approx((100, 2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (osm(WAYS[2:4]), "no road that a bus may drive"),
        (osm()[:-9], "line 1: is not well-formed XML"),
        (osm().replace('lon="11', 'lon="12'), "does not cover the district"),
        ("id,lat", "neither OpenStreetMap XML nor GraphML"),
        ("\0\0\0\r\n\tOSMHeader", "is a .pbf file"),
    ],
    ids=range(5),
)
def test_unusable_maps_are_refused(town, text, message):
    (town / "map.osm").write_text(text)
    assert message in refusal(town, roads=town / "map.osm")


def test_the_missing_extra_is_named(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "osmnx", None)
    assert "needs osmnx" in refusal(town, roads=town / "map.osm")


def test_reno(shared, tmp_path):
    write_template(tmp_path)
    instance = read_instance(tmp_path, roads=shared / "data" / "roads" / "reno_east3.osm")
    travel = instance.travel
    assert np.isfinite(travel.times).all() and not np.allclose(travel.times, travel.times.T)
    for row in range(1, len(travel.times)):
        points = np.array(travel.path(0, row))
        assert great_circle_km(points[:-1], points[1:]).sum() == pytest.approx(travel.distances[0, row], 1e-4)
