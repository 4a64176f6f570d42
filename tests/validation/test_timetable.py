"""The validator's timetables against a linear program that states rules 5 and 6 directly."""

import dataclasses

import numpy as np
import pytest
from scipy.optimize import linprog

from sbrp.core import Plan, School, Stop
from sbrp.validation import validate
from tests.builders import line_instance, random_instance, route
from tests.validation.plans import random_route, route_faults, with_rules


def least_student_seconds(instance, visits, tolerance, ride_from):
    """The least total ride time, or None if there is no timetable; and the weight of each visit's time."""
    nodes = [(instance.stop_node if v.kind == "stop" else instance.school_node)[v.id] for v in visits]
    places, rules = [instance.nodes[node] for node in nodes], instance.rules
    drives = instance.legs([0, *nodes[:-1]], nodes)[0]
    unit, rows, limits, weights = np.eye(len(nodes)), [], [], np.zeros(len(nodes))
    for at, place in enumerate(places):
        if isinstance(place, Stop):
            service = rules.boarding(place.students)
            ride = unit[nodes.index(instance.school_node[place.school])] - unit[at]
            rows.append(ride)
            limit = instance.ride_limits[instance.stops.index(place)] + tolerance
            limits.append(limit + (service if ride_from == "departure" else 0))
            weights += place.students * ride
        else:
            service = rules.unloading(sum(p.students for p in places if getattr(p, "school", 0) == place.id))
        if at + 1 < len(places):
            rows.append(unit[at] - unit[at + 1])
            limits.append(-service - drives[at + 1])
    if np.isinf(drives).any():
        return None, weights
    rows.append(-unit[0])
    limits.append(-drives[0])
    bounds = [(p.earliest or 0, None if p.latest is None else p.latest + tolerance) for p in places]
    result = linprog(weights, A_ub=np.array(rows), b_ub=limits, bounds=bounds)
    return (result.fun if result.status == 0 else None), weights


@pytest.mark.parametrize(
    "features", [(), ("windows", "own_limits"), ("non_metric", "shared_places", "windows")]
)
def test_a_timetable_is_found_exactly_when_one_exists_and_keeps_rides_shortest(features):
    rng, outcomes = np.random.default_rng(1), []
    for seed in range(200):
        instance = random_instance(seed, stops=int(rng.integers(2, 5)), schools=3, features=features)
        instance = with_rules(instance, ride_limit=rng.uniform(1200, 3500))
        options = {"tolerance": rng.choice([0, 200]), "ride_from": rng.choice(["arrival", "departure"])}
        bus = random_route(instance, instance.stops, rng)
        best, weights = least_student_seconds(instance, bus.visits, **options)
        verdict = validate(instance, Plan(routes=(bus,)), **options)
        faults = [v for v in verdict.violations if v.rule in (5, 6) or v.ids[0] == "d0"]
        assert (best is None) == bool(faults), seed
        outcomes.append(best is None)
        if verdict.valid:
            timetabled = verdict.plan.routes[0]
            assert not route_faults(instance, timetabled, **options)
            assert weights @ [visit.time for visit in timetabled.visits] == pytest.approx(best), seed
    assert 20 < sum(outcomes) < 180


def times(instance, ids):
    verdict = validate(instance, Plan(routes=(route(instance, ids),)))
    assert verdict.valid
    return [visit.time for visit in verdict.plan.routes[0].visits]


def test_a_bus_waits_empty():
    assert times(line_instance(), "a b North c South") == [800, 900, 1000, 1900, 2000]


def test_a_wait_that_cannot_be_avoided_falls_where_fewest_are_aboard():
    schools = [
        School(id="North", x=3, y=0, earliest=0, latest=2000),
        School(id="South", x=5, y=0, earliest=2000, latest=2100),
    ]
    a, b, c = line_instance().stops
    stops = [dataclasses.replace(a, latest=500), b, c]
    instance = with_rules(line_instance(schools=schools, stops=stops), ride_limit=2000)
    assert times(instance, "a b c North South") == [500, 600, 800, 900, 2000]


def test_a_late_school_is_explained_by_the_ride_limit_that_delays_the_pickup():
    instance = with_rules(line_instance(), ride_limit=700)
    (fault,) = route_faults(instance, route(instance, "c a b North South"))
    assert (fault.rule, fault.equation, fault.ids, fault.excess) == (5, "(12)", ("North",), 700)
    assert fault.chain == ("South", "c", "a", "b", "North")
    assert "bus 1 reaches school North at 00:30:00 at the earliest, 700 s after its window" in fault.message
    assert "the ride limit keeps stop c from boarding before 00:21:40" in fault.message


@pytest.mark.parametrize(("shortfall", "valid"), [(5e-7, True), (5e-6, False)])
def test_comparisons_allow_a_microsecond(shortfall, valid):
    instance = with_rules(line_instance(), ride_limit=200 - shortfall)
    assert (not route_faults(instance, route(instance, "a b North"))) == valid


def test_the_day_starts_at_midnight():
    instance = line_instance(
        schools=[School(id="North", x=3, y=0, earliest=0, latest=250)], stops=line_instance().stops[:1]
    )
    (fault,) = route_faults(instance, route(instance, "a North"))
    assert fault.excess == 50
    assert "leaving its depot at 00:00:00" in fault.message
