import itertools
from dataclasses import replace

import numpy as np
import pytest

from sbrp.core import BusType, Depot, InputError, MatrixTravel, Plan, Route, Unserved, Visit
from sbrp.validation import passing_tolerance, validate
from tests.builders import line_instance, random_instance, route
from tests.validation.plans import bare, random_route, valid_plan, with_rules


def judge(instance, *routes, **plan):
    return validate(instance, Plan(routes=tuple(route(instance, ids) for ids in routes), **plan))


def kinds(verdict):
    return sorted(violation.kind for violation in verdict.violations)


def test_totals_include_the_depot_legs_and_the_cheapest_type_that_fits():
    verdict = judge(line_instance(), "a b North", "c South", "")
    assert (verdict.valid, verdict.cost, verdict.buses) == (True, 150 + 6 + 100 + 10, 2)
    assert [bus.bus_type for bus in verdict.plan.routes] == ["large", "small"]
    assert [visit.load for visit in verdict.plan.routes[0].visits] == [6, 12, 0]


def test_an_empty_plan_serves_an_empty_instance():
    assert judge(line_instance(stops=[])).valid


def test_every_violation_is_reported():
    verdict = judge(line_instance(), "North a nowhere", "a c North North", cost=1.0, buses=5)
    assert kinds(verdict) == sorted([
        "needless_school", "school_before_stop", "unknown_school", "repeated_stop", "repeated_school",
        "missed_school", "missed_stop", "stated_cost", "stated_total",
    ])  # fmt: skip


def test_a_bus_with_only_unknown_visits_is_reported_under_its_label():
    bus = Route(visits=(Visit("stop", "x"),), label="7A", bus_type="tram")
    verdict = validate(line_instance(stops=[]), Plan(routes=(bus,)))
    assert [(v.rule, v.bus, v.ids) for v in verdict.violations] == [(1, "7A", ("x",)), (8, "7A", ("tram",))]


def test_rules_go_by_stops_aboard_even_with_no_students():
    stops = [replace(stop, students=0) for stop in line_instance().stops]
    instance = with_rules(line_instance(stops=stops), load="single", ride_limit=5000)
    assert judge(instance, "a b North c South").valid
    assert kinds(judge(instance, "a b c North South")) == ["mixed_load"]
    assert kinds(judge(instance, "a b North c")) == ["missed_school"]


def test_an_unreachable_pair_is_never_driven():
    table = np.ones((6, 6))
    table[3, 4] = table[2, 0] = np.inf
    verdict = judge(line_instance(travel=MatrixTravel(times=table, distances=table)), "a b North c South")
    assert (kinds(verdict), verdict.cost, verdict.plan.cost) == (["no_depot_route", "no_route"], np.inf, None)


def test_a_partial_plan_is_never_valid():
    verdict = judge(line_instance(), "a b North", status="partial", unserved=(Unserved("c", "no bus left"),))
    assert kinds(verdict) == ["missed_stop"]
    assert "the plan is partial: no bus left" in verdict.violations[0].message
    assert not judge(line_instance(), "a b North c South", status="partial").valid
    assert not judge(line_instance(), "a b North c South", unserved=(Unserved("c", ""),)).valid


def test_a_bound_above_the_plan_is_false():
    assert judge(line_instance(), "a b North c South", lower_bound=160.0).valid
    assert not judge(line_instance(), "a b North c South", lower_bound=2, objective="buses").valid


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ((700, 900, 1050), []),
        ((None, 900, None), []),
        ((850, 900, 1000), ["stated_time"]),
        ((700, 800, 900), ["early"]),
        ((900, 1000, 1101), ["window"]),
        ((399, 900, 1000), ["ride"]),
        ((None, 1001, None), ["stated_time"]),
    ],
)
def test_stated_times_are_checked_and_kept(times, expected):
    instance = line_instance(stops=line_instance().stops[:2])
    visits = [replace(v, time=t) for v, t in zip(route(instance, "a b North").visits, times, strict=True)]
    verdict = validate(instance, Plan(routes=(Route(visits=tuple(visits)),)))
    assert kinds(verdict) == expected
    if not expected and None not in times:
        assert tuple(visit.time for visit in verdict.plan.routes[0].visits) == times


def test_a_dearer_depot_is_chosen_when_the_cheaper_one_is_too_far_to_be_on_time():
    depots = [Depot(id="far", x=-20, y=0), Depot(id="near", x=0, y=0)]
    fleet = [
        BusType(name=depot.id, seats=20, fixed_cost=cost, cost_per_distance=0, depot=depot.id)
        for depot, cost in zip(depots, (1, 50), strict=True)
    ]
    verdict = judge(line_instance(depots=depots, fleet=fleet), "a b North c South")
    assert (verdict.valid, verdict.cost) == (True, 50)


def test_counted_types_are_shared_out_as_brute_force_would():
    outcomes = set()
    for seed in range(40):
        instance = with_rules(random_instance(seed, 8, 1, ("counted", "depots")), ride_limit=9000)
        rng = np.random.default_rng(seed)
        buses = [random_route(instance, instance.stops[at : at + 2], rng) for at in range(0, 8, 2)]
        buses[0] = replace(buses[0], bus_type="t2")
        verdicts = (
            validate(
                instance, Plan(routes=(buses[0], *map(lambda b, t: replace(b, bus_type=t), buses[1:], names)))
            )
            for names in itertools.product(("t0", "t1", "t2"), repeat=3)
        )
        costs = [verdict.cost for verdict in verdicts if verdict.valid]
        verdict = validate(instance, Plan(routes=tuple(buses)))
        assert verdict.valid == bool(costs)
        assert verdict.cost == pytest.approx(min(costs)) if costs else kinds(verdict)[0] == "count"
        outcomes.add(verdict.valid)
    assert outcomes == {True, False}


def test_the_suggested_tolerance_is_the_least_that_passes():
    for limit, expected in [(195.5, 5), (100, None), (200, None)]:
        instance = with_rules(line_instance(), ride_limit=limit)
        plan = Plan(routes=(route(instance, "a b North c South"),))
        assert passing_tolerance(instance, plan, validate(instance, plan)) == expected


@pytest.mark.parametrize("options", [{"tolerance": -1}, {"tolerance": float("nan")}, {"ride_from": "home"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        validate(line_instance(), Plan(routes=()), **options)


def damaged(instance, plan, rng):
    """Each way to break a rule: the instance, one bus's new visits, and the kind and rule to expect."""
    visits = list(plan.routes[0].visits)
    at = rng.choice([at for at, visit in enumerate(visits) if visit.kind == "stop"])
    stop = instance.nodes[instance.stop_node[visits[at].id]]
    school, others = Visit("school", stop.school), visits[:at] + visits[at + 1 :]
    yield instance, others, "missed_stop", 1
    yield instance, [visits[at], *visits], "repeated_stop", 1
    yield instance, [Visit("stop", "?"), *visits], "unknown_stop", 1
    yield instance, [visit for visit in visits if visit != school], "missed_school", 2
    yield instance, [*others, visits[at]], "school_before_stop", 2
    yield instance, [*visits, school], "repeated_school", 3
    yield instance, [school, *visits], "needless_school", 3

    def changing(**changes):
        return replace(instance, stops=[replace(s, **changes) if s is stop else s for s in instance.stops])

    yield changing(students=25), visits, "seats", 4
    yield changing(earliest=9000, latest=None), visits, "window", 5
    yield changing(ride_limit=10), visits, "ride", 6
    stranger = Visit("stop", next(other.id for other in instance.stops if other.school != stop.school))
    yield with_rules(instance, load="single"), [*visits[:at], stranger, *visits[at:]], "mixed_load", 7
    yield replace(instance, fleet=[replace(kind, count=0) for kind in instance.fleet]), visits, "count", 8


@pytest.mark.parametrize("seed", range(12))
def test_random_damage_is_rejected_under_the_right_rule(seed):
    rng = np.random.default_rng(seed)
    instance = with_rules(random_instance(seed, stops=12, schools=3, features=("depots",)), ride_limit=2000)
    plan = bare(valid_plan(instance, seed))
    routes = [plan.routes[at] for at in rng.permutation(len(plan.routes))]
    for changed, visits, kind, rule in damaged(instance, Plan(routes=tuple(routes)), rng):
        broken = Plan(routes=(replace(routes[0], visits=tuple(visits)), *routes[1:]))
        found = {(v.kind, v.rule, v.bus) for v in validate(changed, broken).violations}
        assert (kind, rule, None if kind in ("missed_stop", "count") else "1") in found


@pytest.mark.parametrize("field", ["cost", "distance", "load"])
def test_wrong_figures_on_a_route_are_violations(field):
    instance = line_instance()
    plan = judge(instance, "a b North c South").plan
    (bus,) = plan.routes
    if field == "load":
        bus = replace(bus, visits=(replace(bus.visits[0], load=7), *bus.visits[1:]))
    else:
        bus = replace(bus, **{field: getattr(bus, field) + 1})
    assert [(v.rule, v.excess) for v in validate(instance, replace(plan, routes=(bus,))).violations] == [
        (9, 1)
    ]
