"""Every drawn route can be driven, by the word of a walker that reads the map for itself."""

from itertools import product

import numpy as np
import pytest

import sbrp
from tests.roads.sketches import degrees, district, on_roads, random_district, random_town, write_map
from tests.roads.walker import Walker, drawn_lines, km_of

#  g - h - i
#  |   |   |
#  d - e - f
#  |   |   |
#  a - b - c
GRID = {name: (index % 3, index // 3) for index, name in enumerate("abcdefghi")}
STREETS = ["ab", "bc", "de", "ef", "gh", "hi", "ad", "dg", "be", "eh", "cf", "fi"]


def streets(*changed):
    return list({way.split()[0]: way for way in (*STREETS, *changed)}.values())


def walked(instance, walker, **options):
    """The lines of a plan, which have no fault and are as long as the plan says."""
    plan = sbrp.solve(instance, iterations=200, workers=1, **options)
    lines = list(drawn_lines(instance, plan))
    assert [fault for line in lines for fault in walker.faults(line)] == []
    stated = sum(route.distance for route in plan.routes)
    assert sum(map(km_of, lines)) == pytest.approx(stated, rel=0.002, abs=0.02)
    return lines


def way_to_school(path, depot, stop, school, nodes=GRID, door_side=None, **settings):
    """The nodes that the bus passes from its depot to its school, and the instance."""
    instance = on_roads(district(depot, [school], [stop], door_side=door_side), path, **settings)
    names = {degrees(*node[:2]): name for name, node in nodes.items()}
    return "".join(
        names.get((round(x, 7), round(y, 7)), "") for x, y in walked(instance, Walker(path))[0]
    ), instance


def test_harrisburg(shared):
    path = shared / "data/roads/harrisburg.osm.pbf"
    assert len(walked(sbrp.read_instance(shared / "data/harrisburg", roads=path), Walker(path))) > 20


def test_baltimore(shared):
    path = shared / "data/roads/baltimore.osm.pbf"
    walker, rng = Walker(path), np.random.default_rng(0)
    # Half of the stops are where turns are restricted.
    anywhere = sorted(walker.open)
    restricted = [segment for segment in anywhere if segment[0] in walker.rules]
    nodes = [*rng.choice(anywhere, 104)[:, 1], *rng.choice(restricted, 100)[:, 1]]
    depot, *places = np.array([walker.where[node] for node in nodes]) + rng.normal(0, 1e-4, (204, 2))
    instance = on_roads(district(depot, places[:3], places[3:], locate=lambda *place: place), path)
    lines = walked(instance, walker, allow_unserved=True)
    assert len(lines) > 15


@pytest.mark.parametrize("seed", range(12))
def test_random_towns(tmp_path, seed):
    path = random_town(tmp_path / "town.osm", seed)
    instance, walker = on_roads(random_district(seed, 14, schools=2), path), Walker(path)
    walked(instance, walker, allow_unserved=True)
    pairs = list(product(range(len(instance.travel.headings)), repeat=2))[::7]
    for drive in instance.travel.drives(*zip(*pairs, strict=True)):
        assert walker.faults(drive.points) == []


@pytest.mark.parametrize(
    ("changes", "rule", "fault"),
    [
        ([], "no_left_turn ab b be", "no_left_turn"),
        ([], "only_straight_on ab b bc", "only_straight_on"),
        ([], "no_right_turn ab be ef", "no_right_turn"),
        ([], "only_straight_on ab be eh", "only_straight_on"),
        (["be oneway=-1"], None, "wrong way or closed"),
        (["be maxheight=3"], None, "wrong way or closed"),
    ],
)
@pytest.mark.parametrize("stop", [(0.7, 0), (1, 0), (1, 0.5), (1, 1), (1.2, 1)], ids=str)
def test_a_rule_holds_wherever_the_stop_lies(tmp_path, changes, rule, fault, stop):
    places = (0.5, 0), stop, (1.5, 1)
    free = write_map(tmp_path / "free.osm", GRID, STREETS)
    ruled = write_map(tmp_path / "ruled.osm", GRID, streets(*changes), [rule] if rule else [])
    assert way_to_school(ruled, *places)[0] != way_to_school(free, *places)[0]
    unruly = walked(on_roads(district(places[0], places[2:], [stop]), free), Walker(free))[0]
    assert {name for name, _ in Walker(ruled).faults(unruly)} == {fault}


def test_a_rule_by_way_of_two_ways_binds_only_those_who_drive_it_all(tmp_path):
    path = write_map(tmp_path / "map.osm", GRID, STREETS, ["no_right_turn ab be eh hi"])
    assert way_to_school(path, (0.9, 0), (1, 1.5), (1.2, 2))[0] != "beh"
    assert way_to_school(path, (1.1, 0), (1, 1.5), (1.2, 2))[0] == "beh"


def test_the_only_turn_may_be_a_hairpin(tmp_path):
    nodes = GRID | {"j": (0.5, 0.1)}
    path = write_map(tmp_path / "map.osm", nodes, streets("bjd"), ["only_left_turn ab b bjd"])
    assert way_to_school(path, (0.8, 0), (0.9, 0), (1.5, 0), nodes)[0].startswith(("bj", "ad"))


@pytest.mark.parametrize(
    ("line", "fault"),
    [("abe", None), ("aba", "U-turn"), ("def", None), ("ghi", "barrier"), ("ae", "off the streets")],
)
def test_the_walker_catches_a_damaged_line(tmp_path, line, fault):
    walker = Walker(write_map(tmp_path / "map.osm", GRID | {"h": (1, 2, "barrier=bollard")}, STREETS))
    assert [name for name, _ in walker.faults([degrees(*GRID[node]) for node in line])] == [fault] * bool(
        fault
    )


def test_the_walker_catches_a_bus_that_turns_round_at_a_stop(tmp_path):
    path = write_map(tmp_path / "map.osm", GRID, STREETS)
    travel = on_roads(district((0.2, 0), [(0.3, 0)], [(0.6, 0)]), path).travel
    (home,), (school,), (east, west) = map(travel.berths_of, range(3))
    line = np.concatenate([drive.points for drive in travel.drives([home, west], [east, school])])
    assert [name for name, _ in Walker(path).faults(line)] == ["U-turn"]


def test_a_bus_drives_on_from_a_stop_and_round_the_block(tmp_path):
    path = write_map(tmp_path / "map.osm", GRID, STREETS)
    assert way_to_school(path, (0.2, 0), (0.6, 0), (0.3, 0))[0] in ("beda", "adeb")


@pytest.mark.parametrize(("tags", "ways"), [((), ["bj"]), (("barrier=bollard",), ["bj", "jc"])])
def test_a_bus_turns_round_at_the_very_end_of_a_dead_end(tmp_path, tags, ways):
    nodes = GRID | {"j": (1, -0.5, *tags)}
    path = write_map(tmp_path / "map.osm", nodes, streets(*ways))
    assert way_to_school(path, (0.5, 0), (1, -0.1), (1.5, 0), nodes)[0] == "bjb"


@pytest.mark.parametrize(("median", "way"), [(0.015, "bcgfe"), (0.2, "be")])
def test_a_bus_does_not_turn_through_a_narrow_median(tmp_path, median, way):
    nodes = {"a": (0, 0), "b": (1, 0), "c": (2, 0), "g": (2.2, 0.1), "h": (-0.2, 0.1)}
    nodes |= {"d": (0, median), "e": (1, median), "f": (2, median)}
    path = write_map(tmp_path / "map.osm", nodes, ["abc oneway=yes", "fed oneway=yes", "be", "cgf", "dha"])
    assert way_to_school(path, (0.3, 0), (0.6, 0), (0.5, median), nodes)[0] == way


def test_a_street_of_no_length_is_no_turn(tmp_path):
    ways = [way for way in streets("ej", "bj") if way != "be"]
    nodes = GRID | {"j": GRID["e"]}
    instance = on_roads(
        district((1, 1.5), [(1, 0.5)], [(0.5, 0)]), write_map(tmp_path / "map.osm", nodes, ways)
    )
    assert np.ravel(instance.legs([0], [1])) == pytest.approx([120, 1], abs=0.26)


def test_a_stop_moves_off_a_street_that_restrictions_make_a_trap(tmp_path):
    rules = ["no_left_turn be e de", "no_right_turn be e ef", "no_straight_on be e eh"]
    rules += ["no_left_turn be b bc", "no_right_turn be b ab"]
    path = write_map(tmp_path / "map.osm", GRID, STREETS, rules)
    assert set(way_to_school(path, (0.5, 0), (1, 0.1), (1.5, 0))[0]) == {"b"}


def test_a_bus_goes_round_a_roundabout_to_come_back(tmp_path):
    nodes = {"a": (0, 0), "w": (1, 0), "s": (1.02, -0.02), "e": (1.04, 0), "n": (1.02, 0.02), "b": (2, 0)}
    path = write_map(tmp_path / "map.osm", nodes, ["aw", "wsenw junction=roundabout", "eb"])
    assert way_to_school(path, (0.7, 0), (0.9, 0), (0.8, 0), nodes)[0] == "wsenw"


@pytest.mark.parametrize("driving_side", ["right", "left"])
@pytest.mark.parametrize("north", [True, False])
@pytest.mark.parametrize(
    ("kind", "door_side", "binds"),
    [
        ("primary", None, True),
        ("residential", None, False),
        ("residential", True, True),
        ("primary", False, False),
    ],
)
def test_the_door_side(tmp_path, kind, door_side, binds, north, driving_side):
    path = write_map(tmp_path / "map.osm", GRID, streets(f"ab highway={kind}"))
    places = (0.2, 0), (0.5, 0.01 if north else -0.01), (0.8, 0)
    way, _ = way_to_school(path, *places, door_side=door_side, driving_side=driving_side)
    assert bool(way) == (binds and north == (driving_side == "right"))


def test_a_door_side_that_no_bus_can_have_is_named(tmp_path):
    path = write_map(tmp_path / "map.osm", GRID, streets("ab highway=primary oneway=yes"))
    _, instance = way_to_school(path, (0.2, 0), (0.5, 0.01), (0.8, 0))
    assert "must cross the road: stop p0" in instance.notes[-1]


@pytest.mark.parametrize(("driving_side", "right", "left"), [("right", 5, 10), ("left", 10, 5)])
@pytest.mark.parametrize("signal", [0, 10])
def test_turns_and_signals_cost_time(tmp_path, driving_side, right, left, signal):
    nodes = GRID | ({"e": (1, 1, "highway=traffic_signals")} if signal else {})
    path = write_map(tmp_path / "map.osm", nodes, STREETS)
    places = district((1, 0.5), [(1.5, 1), (1, 1.5), (0.5, 1)], [(0.5, 0)] * 3)
    seconds, km = on_roads(places, path, driving_side=driving_side).legs([0] * 3, [1, 2, 3])
    assert km == pytest.approx([1, 1, 1])
    assert seconds == pytest.approx(120 + signal + np.array([right, 0, left]), abs=0.26)
