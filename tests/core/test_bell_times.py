from dataclasses import replace

import pytest

from sbrp.core import BusType, Depot, InputError, Instance, Rules, School, Stop, Travel
from sbrp.core.bell_times import BellGroup, bell_groups, with_shifts

EIGHT = 8 * 3600.0


def school(name, **fields):
    return School(id=name, x=0, y=1, **{"earliest": EIGHT - 1200, "latest": EIGHT, **fields})


def town(*schools, when="morning", **window):
    return Instance(
        depots=(Depot(id="yard", x=0, y=0),),
        fleet=(BusType(name="bus", seats=9, fixed_cost=1, cost_per_distance=1, depot="yard"),),
        schools=schools,
        stops=tuple(Stop(id=s.id, x=1, y=1, school=s.id, students=1, **window) for s in schools),
        travel=Travel(metric="euclidean", speed=30),
        rules=Rules(when=when),
    )


def test_groups_share_the_shifts_that_all_their_schools_allow():
    instance = town(
        school("a", bell_group="b", earliest_bell=EIGHT - 700),
        school("b"),
        school("c", bell_group="b", latest_bell=EIGHT + 900, bell_offset=300),
        school("d", earliest_bell=EIGHT + 1),
    )
    assert bell_groups(instance, 1500, 600) == (
        BellGroup(("a", "c"), (-600, 0, 600)),
        BellGroup(("b",), (-1200, -600, 0, 600, 1200)),
        BellGroup(("d",), (600, 1200)),
    )


def test_no_window_moves_before_midnight():
    assert bell_groups(town(school("a", earliest=600)), 1200, 600)[0].shifts[0] == -600
    assert bell_groups(town(school("a"), earliest=599), 1200, 600)[0].shifts[0] == 0
    assert bell_groups(town(school("a", earliest=600, latest=600)), 1200, 600)[0].shifts[0] == 0


def test_a_group_with_no_shift_is_named():
    early, late = (
        school("a", bell_group="G", latest_bell=EIGHT - 1),
        school("b", bell_group="G", earliest_bell=EIGHT),
    )
    with pytest.raises(InputError, match=r"bell_group G: .* a \(bell 08:00:00, latest_bell 07:59:59\), b"):
        bell_groups(town(early, late), 1800, 300)


@pytest.mark.parametrize(
    ("max_shift", "step", "name"),
    [(-1, 300, "max_shift"), (1e9, 300, "max_shift"), (600, 0, "step"), (600, None, "step")],
)
def test_bad_arguments_are_named(max_shift, step, name):
    with pytest.raises(InputError, match=name):
        bell_groups(town(school("a")), max_shift, step)


def test_everything_of_a_school_moves_but_its_limits():
    first = school("a", earliest_departure=50000, latest_departure=51000, latest_bell=40000, bell_offset=300)
    before = town(first, school("b"), latest=EIGHT - 900)
    after = with_shifts(before, {"a": -600})
    times = {"earliest": EIGHT - 1800, "latest": EIGHT - 600}
    assert after.schools[0] == replace(first, **times, earliest_departure=49400, latest_departure=50400)
    assert after.schools[0].bell == EIGHT - 300
    assert [(s.earliest, s.latest) for s in after.stops] == [(None, EIGHT - 1500), (None, EIGHT - 900)]
    assert after.travel is before.travel
    assert with_shifts(after, {"a": 600}) == before
    with pytest.raises(InputError, match="unknown school z"):
        with_shifts(before, {"z": 300})


def test_a_school_with_only_an_afternoon_gains_no_morning():
    only = school("a", earliest=0, latest=0, earliest_departure=50000, latest_departure=51000)
    instance = town(only, when="afternoon")
    assert bell_groups(instance, 300, 300)[0].shifts == (-300, 0, 300)
    moved = with_shifts(instance, {"a": 300}).schools[0]
    assert (moved.latest, moved.bell) == (0, 50300)
