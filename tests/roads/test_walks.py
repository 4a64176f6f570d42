"""Corners and walks on small maps."""

import json
import math
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import sbrp
from sbrp.api._new_stops import with_stops
from sbrp.api._roster_on_map import roster_on_map
from sbrp.core import InputError, MatrixTravel, Stop
from sbrp.core.progress import Watch
from sbrp.core.roster import Candidate, Roster, Student, WalkTable
from sbrp.formats.instances.rule_record import record_rules
from sbrp.reports.rules_in_force import describe_rules
from sbrp.roads import street_travel
from sbrp.roads.foot_profile import blocks_walkers, footing
from sbrp.roads.profile import RoadSettings
from tests.districts import write_roster
from tests.roads.sketches import degrees, district, on_roads, write_map


def at(place):
    return dict(zip("xy", degrees(*place), strict=True))


def mapped(path, homes, candidates=(), *, settings=None, students=None, stops=(), **rules):
    """The district with its roster measured. The school and the depot are at the origin."""
    roster = Roster(
        students=[Student(id=f"s{n}", school="S0", **at(h), **(students or {})) for n, h in enumerate(homes)],
        candidates=[Candidate(id=f"c{n}", **at(place)) for n, place in enumerate(candidates)],
        **{"max_walk": 5.0, **rules},
    )
    instance = replace(district((0, 0), [(0, 0)], []), roster=roster, stops=stops)
    instance, notes = on_roads(instance, path, **(settings or {})), []
    return replace(instance, roster=roster_on_map(instance, notes, Watch()), notes=notes)


def walks(instance):
    table, roster = instance.roster.walks, instance.roster
    pairs = zip(table.students, table.candidates, table.km, strict=True)
    return {(roster.students[s].id, roster.candidates[c].id): km for s, c, km in pairs}


def walk(path, home, stop, **options):
    return walks(mapped(path, [home], [stop], **options)).get(("s0", "c0"), math.inf)


def about(km):
    return pytest.approx(km, abs=2e-4)


def said(instance, words):
    return " ".join(note for note in instance.notes if words in note)


@pytest.fixture
def crossroads(tmp_path):
    """A main road w-x-y-e runs east, and a street s-x-n north. `x` and `y` are those nodes' tags."""

    def draw(kind, *ways, x=(), y=()):
        nodes = {"w": (-1, 0), "x": (0, 0, *x), "y": (0.3, 0, *y), "e": (1, 0), "s": (0, -0.5), "n": (0, 0.5)}
        nodes |= {"p": (0.3, 0.5), "q": (0.3, -0.5)}
        return write_map(
            tmp_path / "map.osm", nodes, [f"wxye highway={kind} name=Main", "sxn name=Elm", *ways]
        )

    return draw


NORTH, SOUTH = (0.01, 0.2), (0, -0.2)
UNCROSSED = {"settings": {"no_crossing": "primary"}}


def test_a_walk_includes_the_way_to_the_street_and_may_go_against_the_traffic(tmp_path):
    path = write_map(tmp_path / "map.osm", {"a": (0, 0), "b": (1, 0), "c": (1, 1)}, ["abc oneway=yes"])
    assert walk(path, (0.97, 0.5), (0.8, 0)) == about(0.03 + 0.5 + 0.2)
    assert walk(path, (0.5, 0.03), (0.4, 0)) == about(0.03 + 0.1)
    assert walk(path, (0.5, 0.03), (0.4, 0), max_walk=0.12) == math.inf


@pytest.mark.parametrize(
    "kind", ["motorway", "trunk", "trunk_link", "motorway_link", "primary motorroad=yes"]
)
def test_nobody_crosses_a_hazard_even_at_a_crossing(crossroads, kind):
    assert walk(crossroads("primary"), NORTH, SOUTH) == about(0.41)
    assert walk(crossroads(kind, x=["highway=crossing"]), NORTH, SOUTH) == math.inf


def test_nobody_follows_a_trunk_road(crossroads):
    assert walk(crossroads("primary", "yp"), NORTH, (0.3, 0.2)) == about(0.71)
    assert walk(crossroads("trunk foot=yes", "yp"), NORTH, (0.3, 0.2)) == math.inf


@pytest.mark.parametrize("way", ["bridge=yes", "tunnel=yes", "layer=-1"])
def test_a_bridge_or_tunnel_leads_across(crossroads, way):
    path = crossroads("motorway", "np", "qs", f"pq highway=footway {way}")
    assert walk(path, NORTH, SOUTH) == about(0.01 + 0.3 + 0.3 + 1 + 0.3 + 0.3)
    assert walk(crossroads("motorway", "np", "qs", "pq highway=footway"), NORTH, SOUTH) == math.inf


def test_a_named_class_is_crossed_only_at_a_crossing(crossroads):
    assert walk(crossroads("primary"), NORTH, SOUTH, **UNCROSSED) == about(0.41 + 2)  # Round the road's end.
    assert walk(crossroads("secondary"), NORTH, SOUTH, **UNCROSSED) == about(0.41)
    assert walk(crossroads("primary", x=["highway=crossing"]), NORTH, SOUTH, **UNCROSSED) == about(0.41)
    assert walk(crossroads("primary", y=["crossing=zebra"]), NORTH, SOUTH, **UNCROSSED) == about(1.01)
    by_way = crossroads("primary", "pyq highway=footway footway=crossing")
    assert walk(by_way, NORTH, SOUTH, **UNCROSSED) == about(1.01)
    for tags in (["highway=traffic_signals"], ["highway=crossing", "crossing=no"]):
        assert walk(crossroads("primary", x=tags), NORTH, SOUTH, **UNCROSSED) == about(2.41)


def test_a_home_keeps_to_its_side_past_junctions(crossroads):
    path = crossroads("primary", "pyq")
    assert walk(path, (0.5, 0.02), (0, 0.1), **UNCROSSED) == about(0.62)
    assert walk(path, (0.5, -0.02), (0, 0.1), **UNCROSSED) == about(1.62)
    assert walk(path, (0.5, -0.02), (0.5, 0.005), **UNCROSSED) == about(1.025)


def test_the_way_from_home_crosses_no_motorway(tmp_path):
    nodes = {"a": (-1, 0), "b": (1, 0), "c": (-1, 0.03), "d": (1, 0.03), "e": (-1, 0.2), "f": (1, 0.2)}
    for kind, expected in (
        ("motorway", {("s0", "c1"): about(0.15)}),
        ("motorway tunnel=yes", {("s0", "c0"): about(0.05)}),
    ):
        path = write_map(tmp_path / "map.osm", nodes, ["ab", f"cd highway={kind}", "ef"])
        assert walks(mapped(path, [(0, 0.05)], [(0, 0), (0, 0.2)])) == expected


def test_a_home_opposite_a_side_street_does_not_get_into_it(tmp_path):
    nodes = {"w": (-1, 0), "x": (0, 0), "e": (1, 0), "s": (0, -0.5)}
    path = write_map(tmp_path / "map.osm", nodes, ["wxe highway=trunk", "xs"])
    assert walks(mapped(path, [(0, 0.02), (0.01, 0.02), (0.02, -0.01)], [SOUTH])).keys() == {("s2", "c0")}


def test_doubtful_homes_and_stops_are_named(crossroads):
    found = mapped(crossroads("trunk"), [(0.4, 0.01), (0.25, 0.45), (0, 9), NORTH], [(0, 0.3)])
    assert said(found, "trunk road").endswith(": s0, s2")
    assert said(found, "far from").endswith(": s1 (250 m)")
    assert said(found, "no footpaths")
    found = mapped(
        crossroads("primary", "np highway=path"), [NORTH, (0, -0.2), (0.5, 0)], [(0, 0)], **UNCROSSED
    )
    assert [walks(found)[student, "c0"] for student in ("s0", "s1")] == [about(0.21), about(0.2)]
    assert said(found, "both sides").endswith(": c0")
    assert said(found, "home lies in the middle").endswith(": s2")
    assert said(found, "no crossings")
    assert not said(found, "no footpaths")


@pytest.mark.parametrize(
    ("way", "node", "open_to"),
    [
        ("footway", "", "all"),
        ("steps", "", "walkers"),
        ("path foot=no", "", "nobody"),
        ("service access=private", "", "nobody"),
        ("service access=private foot=yes", "", "all"),
        ("footway", "barrier=bollard", "all"),
        ("footway", "barrier=gate locked=yes", "nobody"),
    ],
)
def test_a_short_cut_is_taken_if_it_is_open(tmp_path, way, node, open_to):
    nodes = {"a": (0, 0), "b": (1, 0), "c": (1, 0.2), "d": (0, 0.2), "g": (0, 0.1, *node.split())}
    path = write_map(tmp_path / "map.osm", nodes, ["abcd", f"agd highway={way}"])
    for wheelchair, is_open in ((False, open_to != "nobody"), (True, open_to == "all")):
        found = walk(path, (0.1, 0), (0.1, 0.2), students={"wheelchair": wheelchair})
        assert found == about(0.4 if is_open else 2.0)


def test_tags_of_ways_and_barriers():
    settings = RoadSettings()
    for tags in (
        {"foot": "use_sidepath"},
        {"foot:conditional": "no @ (Mo-Fr 07:00-09:00)"},
        {"highway": "busway"},
    ):
        assert not footing({"highway": "primary", **tags}, settings).walkable
    assert footing({"highway": "primary", "foot:conditional": "no @ (Sa,Su)"}, settings).walkable
    assert blocks_walkers({"barrier": "fence"}, settings)
    assert blocks_walkers({"barrier": "gate", "access": "private"}, settings)
    assert not blocks_walkers({"barrier": "gate", "access": "private", "foot": "yes"}, settings)
    assert RoadSettings(no_crossing="Secondary; primary").no_crossing == ("primary", "secondary")
    with pytest.raises(InputError, match=r"no_crossing must be one of .* not 'busy'"):
        RoadSettings(no_crossing="busy")


def test_a_path_that_leads_nowhere_strands_nobody(tmp_path):
    nodes = {"a": (0, 0), "b": (1, 0), "c": (0.4, 0.1), "d": (0.6, 0.1)}
    path = write_map(tmp_path / "map.osm", nodes, ["ab", "cd highway=footway"])
    assert walk(path, (0.5, 0.11), (0.3, 0)) == about(0.31)


def test_the_stop_that_a_student_has_is_measured_beyond_the_limit(crossroads):
    far, near, door = (
        Stop(id=name, school="S0", students=1, **at(place))
        for name, place in (("far", (0.9, 0)), ("near", (0, 0.3)), ("door", NORTH))
    )
    options = {"max_walk": 0.15, "stops": (far, near, door)}
    found = mapped(crossroads("primary"), [NORTH], students={"stop": "far"}, **options)
    assert walks(found) == {
        ("s0", "far"): about(1.11),
        ("s0", "near"): about(0.11),
        ("s0", "door"): about(0.02),
    }
    for nearest, listed in ((False, {"near"}), (True, {"near", "door"})):
        found = mapped(
            crossroads("primary"), [NORTH], students={"stop": "door"}, nearest_stop=nearest, **options
        )
        assert {candidate for _, candidate in walks(found)} == listed
    corner = mapped(crossroads("primary"), [NORTH], students={"stop": "n2"}, max_walk=0.1)
    assert walks(corner) == {("s0", "n2"): about(0.21)}
    cut_off = mapped(crossroads("trunk"), [NORTH], [SOUTH], students={"stop": "c0"})
    assert said(cut_off, "no safe walk").endswith(": s0")
    moved = mapped(crossroads("primary"), [NORTH], stops=(replace(near, candidate="n2"),))
    assert said(moved, "away from their candidate").endswith(": near")


def test_chosen_stops_pass_the_check_when_read_again(crossroads):
    """The door of one who may not walk is no nearest stop for a neighbour."""
    found = mapped(crossroads("primary"), [NORTH, (0.01, 0.25), (0.5, -0.02)], nearest_stop=True, **UNCROSSED)
    first, *others = found.roster.students
    roster = replace(found.roster, students=(replace(first, max_walk=0), *others), max_walk=0.6)
    choice = sbrp.choose_stops(replace(found, roster=roster), iterations=20, workers=1)
    chosen, plan = choice.instance, choice.plan
    unmeasured = replace(chosen, roster=replace(chosen.roster, candidates=(), walks=None))
    again = replace(chosen, roster=roster_on_map(unmeasured, [], Watch()))
    assert sorted(stop.id[:2] for stop in again.stops) == ["ho", "n2", "n2"]
    assert not sbrp.validate(again, plan).violations


def test_the_walk_to_school_is_given_within_the_zone(crossroads):
    found = mapped(crossroads("primary"), [NORTH, (0.3, 0.02), (0, 0)], walk_zone=0.3)
    assert found.roster.walks.to_school.tolist() == [about(0.21), math.inf, 0]


def test_a_table_of_walks_is_left_alone(crossroads):
    table = WalkTable(np.zeros(1, np.int32), np.zeros(1, np.int32), np.array([0.7]))
    assert mapped(crossroads("primary"), [NORTH], [SOUTH], walks=table).roster.walks is table


def test_corners_are_named_and_only_where_a_bus_can_stop(tmp_path):
    nodes = {name: (0.2 * n, 0) for n, name in enumerate("abcdef")}
    nodes |= {name: (0.2 * n, 0.2) for n, name in enumerate("ghijkl")}
    nodes |= {name: (0.2 * n, 0.4) for n, name in enumerate("mnopqr")}
    ways = [
        "abcdef name=Walnut_Street highway=tertiary",
        "bh name=North_3rd_Street",
        "ci highway=service",
        "dj",
    ]
    ways += [
        "hn access=private",
        "hg access=private",
        "ek oneway=yes name=Trap",
        "kq oneway=yes",
        "kl oneway=yes",
    ]
    path = write_map(tmp_path / "map.osm", nodes, [*ways, "mno access=private"])
    path.write_text(path.read_text().replace("_", " "))

    def names(homes, **options):
        return {corner.id: corner.name for corner in mapped(path, homes, **options).roster.candidates}

    assert names([(0, 0.01)]) == {
        "n2": "Walnut St & N 3rd St",
        "n4": "Walnut St & unnamed street",
        "n5": "Walnut St & Trap",
        "n8": "N 3rd St & unnamed street",  # A bus can turn where the private streets begin.
    }
    assert names([(0.6, 0.01)], max_walk=0.1).keys() == {"n4"}
    assert "n8" not in names([(0, 0.01)], settings={"closed": (("N 3rd St", None),)})


@pytest.mark.parametrize("side", ["right", "left"])
def test_corners_on_dangerous_roads_are_set_back(crossroads, side):
    homes = [NORTH, (0.01, -0.2)]
    found = mapped(crossroads("trunk"), homes)
    assert walks(found) == {("s0", "n2_0"): about(0.19), ("s1", "n2_180"): about(0.19)}
    assert found.roster.candidates[0].name == "Elm & Main, south of the corner"
    found = mapped(
        crossroads("tertiary"),
        homes,
        max_walk=0.4,
        settings={"no_crossing": "tertiary", "driving_side": side},
    )
    kerb = "n2_90" if side == "right" else "n2_270"
    assert {corner for student, corner in walks(found) if student == "s0"} == {"n2_0", kerb}
    corner = next(corner for corner in found.roster.candidates if corner.id == kerb)
    travel = with_stops(
        found, [Stop(id="p", school="S0", students=1, x=corner.x, y=corner.y)], Watch()
    ).travel
    assert travel.headings[travel.berths_of(2)].tolist() == [270 if side == "right" else 90]


def test_graphml_has_sides_too(tmp_path):
    graph = nx.MultiDiGraph()
    for name, place in {"w": (-1, 0), "x": (0, 0), "e": (1, 0), "s": (0, -0.5), "n": (0, 0.5)}.items():
        graph.add_node(name, **at(place))
    for tip, kind in zip(
        "wesn", ["primary", "['primary', 'tertiary']", "residential", "residential"], strict=True
    ):
        graph.add_edges_from([("x", tip), (tip, "x")], highway=kind, name=f"{kind[0]} Road")
    nx.write_graphml(graph, path := tmp_path / "map.graphml")
    assert walk(path, NORTH, SOUTH, **UNCROSSED) == about(2.41)
    found = mapped(path, [NORTH])
    assert walks(found) == {("s0", "nx"): about(0.21)}
    assert said(found, "no footpaths")


def test_new_stops_keep_the_map_and_replace_the_warnings(crossroads, monkeypatch):
    instance = mapped(crossroads("primary"), [NORTH, (0.9, 0.01)], settings={"top_speed": 20})
    far, near = ([Stop(id="p", school="S0", students=1, **at((0.6, y)))] for y in (0.3, -0.01))
    fresh = on_roads(replace(district((0, 0), [(0, 0)], []), stops=near), instance.travel.file, top_speed=20)
    monkeypatch.delattr(street_travel, "load_network")
    instance = with_stops(with_stops(instance, far, Watch()), far, Watch())
    assert said(instance, "far from any road").count("stop p") == 1
    instance = with_stops(instance, near, Watch())
    assert not said(instance, "far from any road")
    assert said(instance, "no footpaths")
    assert instance.legs(2, 1) == fresh.legs(2, 1)
    plain = district((0, 0), [(0, 0)], [])
    assert with_stops(plain, near, Watch()).stops == tuple(near)
    with pytest.raises(InputError, match="matrix has no times for new stops"):
        with_stops(
            replace(plain, travel=MatrixTravel(times=np.zeros((2, 2)), distances=np.zeros((2, 2)))),
            near,
            Watch(),
        )


def plain_walks(nodes, kinds, crossings, places):
    """Km between places, each given as (way, share, side, km from it). A walker stands at (node, towards,
    side), and may step round the node to any other such spot that no dangerous road parts from it.
    """
    graph = nx.Graph()

    def angle(node, towards, side=0):
        east, north = np.subtract(nodes[towards], nodes[node])
        return (math.atan2(north, east) + side * 1e-6) % math.tau

    for node in nodes:
        arms = {way.replace(node, ""): kind for way, kind in kinds.items() if node in way}
        dangerous = ["trunk"] if node in crossings else ["trunk", "primary"]
        walls = [angle(node, towards) for towards, kind in arms.items() if kind in dangerous]
        for spots in combinations(product([node], arms, (1, -1)), 2):
            low, high = sorted(angle(*spot) for spot in spots)
            if sum(low < wall < high for wall in walls) in (0, len(walls)):
                graph.add_edge(*spots, weight=0)
    for (way, kind), side in product(kinds.items(), (1, -1)):
        on = {(*way, side): 0, (*way[::-1], -side): 1}
        on |= {n: p[1] for n, p in enumerate(places) if p[0] == way and (kind != "primary" or p[2] == side)}
        for one, other in combinations(on, 2) if kind != "trunk" else ():
            graph.add_edge(one, other, weight=abs(on[one] - on[other]) * math.dist(*map(nodes.get, way)))
    return {
        (n, m): places[n][3] + km + places[m][3]
        for n in range(len(places))
        for m, km in nx.single_source_dijkstra_path_length(graph, n).items()
        if isinstance(m, int)
    }


@pytest.mark.parametrize("seed", range(8))
def test_walks_in_a_random_town_are_the_shortest_safe_ones(tmp_path, seed):
    rng = np.random.default_rng(seed)
    name = {cell: chr(0x100 + index) for index, cell in enumerate(product(range(7), repeat=2))}
    nodes = {
        letter: tuple(0.3 * np.array(cell) + rng.uniform(-0.05, 0.05, 2)) for cell, letter in name.items()
    }
    kinds = {
        name[x, y] + name[x + east, y + north]: rng.choice(
            ["residential", "primary", "trunk"], p=[0.5, 0.35, 0.15]
        )
        for (x, y), (east, north) in product(name, [(0, 1), (1, 0)])
        if (x + east, y + north) in name and rng.random() > 0.1
    }
    crossings = {node for node in nodes if rng.random() < 0.15}
    tagged = {node: (*place, *["highway=crossing"] * (node in crossings)) for node, place in nodes.items()}
    path = write_map(tmp_path / "map.osm", tagged, [f"{way} highway={kind}" for way, kind in kinds.items()])
    walkable = [way for way, kind in kinds.items() if kind != "trunk"]
    places = [
        (str(rng.choice(walkable)), rng.uniform(0.3, 0.7), int(rng.choice([1, -1])), rng.uniform(0.004, 0.02))
        for _ in range(70)
    ]
    spots = []
    for way, share, side, away in places:
        start, end = (complex(*nodes[node]) for node in way)
        spot = start + (end - start) * (share + 1j * side * away / abs(end - start))
        spots.append((spot.real, spot.imag))
    limit = rng.choice([0.45, 0.9, 3])
    found = mapped(path, spots[:40], spots[40:], max_walk=limit, students={"stop": "c0"}, **UNCROSSED)
    expected = {
        (f"s{home}", f"c{stop - 40}"): about(km)
        for (home, stop), km in plain_walks(nodes, kinds, crossings, places).items()
        if home < 40 <= stop and (km <= limit or stop == 40)
    }
    assert len(expected) > 30
    assert walks(found) == expected


def test_no_crossing_is_recorded_worded_and_written(crossroads, tmp_path):
    path = crossroads("primary")
    lon, lat = degrees(*NORTH)
    tables = {"depots": f"id,lat,lon\nY,{lat},{lon}\n", "schools": f"id,lat,lon,bell\nS,{lat},{lon},8:00\n"}
    folder = write_roster(tmp_path / "in", students=tables["depots"], **tables)
    instance = sbrp.read_instance(folder, roads=path, settings={"no_crossing": "secondary,primary"})
    assert json.loads(json.dumps(record := record_rules(instance))) == record
    assert "cross primary and secondary roads only" in describe_rules(instance)["Roads"]
    assert "walks along the map" in describe_rules(instance)["Roster"]
    sbrp.write_district(instance, tmp_path / "out")
    assert sbrp.read_instance(tmp_path / "out").record["road_settings"] == record["road_settings"]
