"""Instances that a known plan meets with no time to spare, and the methods that must not deny that plan.

`python -m tests.models.tight COUNT LOG` tries the seeds below COUNT that LOG does not hold yet. With a last
argument `district`, each seed draws some district rules too.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from sbrp.api.lower_bound import lower_bound
from sbrp.core import MatrixTravel, NoPlanError, Plan, Route, Visit
from sbrp.validation import validate
from tests.builders import DISTRICT_FEATURES, FEATURES, random_instance
from tests.models.answers import RULES_OF, formulations_for, proven


def _random_visits(rng, instance, stops, calls):
    """Any order that keeps the rules on schools, load and groups, with up to `calls` at each school."""
    if calls > 1:
        return _random_visits(rng, instance, stops[::2], 1) + _random_visits(rng, instance, stops[1::2], 1)
    visits, first, before = [], 0, None
    for school in rng.permutation(sorted({stop.school for stop in stops})).tolist():
        group = instance.nodes[instance.school_node[school]].mix_group
        if instance.rules.load == "single" or group != before:
            first, before = len(visits), group
        for stop in stops:
            if stop.school == school:
                visits.insert(rng.integers(first, len(visits) + 1), Visit("stop", stop.id))
        visits.append(Visit("school", school))
    return tuple(visits)


def _timetable(rng, instance, visits):
    """Each visit and its start, with a wait now and then."""
    nodes = [(instance.stop_node if v.kind == "stop" else instance.school_node)[v.id] for v in visits]
    time, times, aboard, rules = rng.uniform(24000, 27000), [], [], instance.rules
    for visit, before, node in zip(visits, [nodes[0], *nodes], nodes, strict=False):
        time += float(instance.legs(before, node)[0]) + (rng.uniform(0, 300) if rng.random() < 0.05 else 0)
        times.append((visit, time))
        if visit.kind == "stop":
            aboard.append(instance.nodes[node])
            time += rules.boarding(*aboard[-1].riders("morning"))
        else:
            leaving = [stop.riders("morning") for stop in aboard if stop.school == visit.id]
            aboard = [stop for stop in aboard if stop.school != visit.id]
            time += rules.unloading(*map(sum, zip(*leaving, strict=True))) + (0 if aboard else rules.layover)
    return times


def _tightened(rng, instance, timetables, short):
    """Most windows and ride limits end exactly at the timetables' times, less `short` seconds."""
    starts = [start for times in timetables for start in times]

    def window(times, exact):
        earliest = min(times) - (0 if rng.random() < exact else rng.uniform(0, 2000))
        latest = max(times) + (0 if rng.random() < exact else rng.uniform(0, 2000)) - short
        return {"earliest": min(earliest, latest), "latest": latest}

    def tight_stop(stop):
        at = [visit for visit, _ in starts].index(Visit("stop", stop.id))
        pickup = starts[at][1]
        ride = next(time for visit, time in starts[at:] if visit == Visit("school", stop.school)) - pickup
        limit = max(0.0, ride - short) if rng.random() < 0.8 else ride + 1000
        return replace(stop, ride_limit=limit, **window([pickup], 0.4) if rng.random() < 0.8 else {})

    def tight_school(school):
        calls = [time for visit, time in starts if visit == Visit("school", school.id)]
        return replace(school, **window(calls, 0.95)) if calls else school

    stops, schools = list(map(tight_stop, instance.stops)), list(map(tight_school, instance.schools))
    return replace(instance, stops=stops, schools=schools)


def _driven_home(instance, routes, when):
    """An afternoon that is as tight as the morning, alone or after it. Built apart from the core's mirror."""
    schools = [
        replace(school, earliest_departure=86_400 - school.latest, latest_departure=86_400 - school.earliest)
        for school in instance.schools
    ]
    travel = instance.travel
    if isinstance(travel, MatrixTravel):
        travel = MatrixTravel(times=travel.times.T, distances=travel.distances.T)
    out = [replace(route, label=str(bus)) for bus, route in enumerate(routes, 1)]
    home = [replace(route, visits=route.visits[::-1], when="afternoon") for route in out]
    instance = replace(instance, schools=schools, travel=travel, rules=replace(instance.rules, when=when))
    return instance, out + home if when == "day" else home


def district_rules(seed):
    """Some district rules: on even seeds, only those that the routes formulation takes."""
    rng = np.random.default_rng([seed, 3])
    names = DISTRICT_FEATURES if seed % 2 else ("afternoon", "wheelchairs", "groups", "open_ends")
    return [name for name in names if rng.random() < 0.5]


def tight_instance(seed, short=0.0, district=()):
    """An instance of 3 to 5 stops and a plan for it, which is valid unless `short` takes seconds away."""
    rng = np.random.default_rng([seed, 1])
    features = [name for name in FEATURES if name not in ("windows", "own_limits") and rng.random() < 0.4]
    features += [name for name in district if name not in ("afternoon", "day")]
    if "day" in district and "non_metric" in features:
        features.remove("non_metric")  # The way home must take as long as the way to school.
    instance = random_instance(seed, int(rng.integers(3, 6)), int(rng.choice([1, 1, 2, 3])), features)
    if isinstance(travel := instance.travel, MatrixTravel):
        times, distances = (np.nan_to_num(t, posinf=3000.0) for t in (travel.times, travel.distances))
        instance = replace(instance, travel=MatrixTravel(times=times, distances=distances))
    bus_of = rng.integers(rng.integers(1, 3), size=len(instance.stops))
    fleet, routes = list(instance.fleet), []
    for bus in np.unique(bus_of):
        stops = [stop for stop, own in zip(instance.stops, bus_of, strict=True) if own == bus]
        kind = rng.integers(len(fleet))
        students, wheelchairs = np.sum([stop.riders("morning") for stop in stops], axis=0).tolist()
        fleet[kind] = replace(
            fleet[kind],
            seats=max(fleet[kind].seats, students - wheelchairs),
            wheelchairs=max(fleet[kind].wheelchairs, wheelchairs),
        )
        visits = _random_visits(rng, instance, stops, instance.rules.calls_per_school)
        routes.append(Route(visits=visits, bus_type=fleet[kind].name))
    if "counted" in features:
        fleet = [replace(bus, count=sum(route.bus_type == bus.name for route in routes)) for bus in fleet]
    timetables = [_timetable(rng, instance, route.visits) for route in routes]
    instance = _tightened(rng, replace(instance, fleet=fleet), timetables, short)
    if {"afternoon", "day"} & set(district):
        instance, routes = _driven_home(instance, routes, "day" if "day" in district else "afternoon")
    return instance, Plan(routes=tuple(routes))


def _optimum(formulation, instance, objective):
    plan = proven(instance, formulation, objective)
    return plan.lower_bound if plan else np.inf


def _bound(instance, objective):
    try:
        return lower_bound(instance, objective=objective, time_limit=None).value
    except NoPlanError:
        return np.inf


EXACT = {name: partial(_optimum, name) for name in RULES_OF}
CLAIMS = EXACT | {"bound": _bound}
"""By method: the value that it proves no plan can beat, which is infinite for "no plan exists"."""


def denials(seed, district=()):
    """The claims that the known plan, or a proven optimum, shows to be false."""
    instance, plan = tight_instance(seed, district=district)
    verdict = validate(instance, plan)
    assert verdict.valid, verdict.violations
    objective = "buses" if seed % 4 == 3 else "cost"
    exact = formulations_for(instance)
    claims = {name: CLAIMS[name](instance, objective) for name in (*exact, "bound")}
    reached = min(
        [verdict.buses if objective == "buses" else verdict.cost, *(claims[name] for name in exact)]
    )
    return {name: (value, reached) for name, value in claims.items() if value > reached * (1 + 1e-8)}


if __name__ == "__main__":
    with Path(sys.argv[2]).open("a+") as log:
        log.seek(0)
        for number in sorted(set(range(int(sys.argv[1]))) - {int(line.split()[0]) for line in log}):
            rules = district_rules(number) if sys.argv[3:] == ["district"] else ()
            print(number, denials(number, rules) or "ok", file=log, flush=True)
