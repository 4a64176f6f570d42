"""Instances that a known plan meets with no time to spare, and the methods that must not deny that plan.

`python -m tests.models.tight COUNT LOG` tries the seeds below COUNT that LOG does not hold yet.
"""

import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from sbrp.api.lower_bound import lower_bound
from sbrp.core import MatrixTravel, NoPlanError, Plan, Route, Visit
from sbrp.validation import validate
from tests.builders import FEATURES, random_instance
from tests.models.answers import proven


def _random_visits(rng, stops, load):
    """Any order that keeps the rules on schools and load."""
    visits = []
    for school in rng.permutation(sorted({stop.school for stop in stops})).tolist():
        first = len(visits) if load == "single" else 0
        for stop in stops:
            if stop.school == school:
                visits.insert(rng.integers(first, len(visits) + 1), Visit("stop", stop.id))
        visits.append(Visit("school", school))
    return tuple(visits)


def _timetable(rng, instance, visits):
    """The start of each visit, with a wait now and then."""
    nodes = [(instance.stop_node if v.kind == "stop" else instance.school_node)[v.id] for v in visits]
    stops = [instance.nodes[node] for node, visit in zip(nodes, visits, strict=True) if visit.kind == "stop"]
    time, times = rng.uniform(24000, 27000), {}
    for visit, before, node in zip(visits, [nodes[0], *nodes], nodes, strict=False):
        time += float(instance.legs(before, node)[0]) + (rng.uniform(0, 300) if rng.random() < 0.05 else 0)
        times[visit] = time
        if visit.kind == "stop":
            time += instance.rules.boarding(instance.nodes[node].students)
        else:
            time += instance.rules.unloading(sum(stop.students for stop in stops if stop.school == visit.id))
    return times


def _tightened(rng, instance, timetables, short):
    """Most windows and ride limits end exactly at the timetables' times, less `short` seconds."""

    def window(times, exact):
        earliest = min(times) - (0 if rng.random() < exact else rng.uniform(0, 2000))
        latest = max(times) + (0 if rng.random() < exact else rng.uniform(0, 2000)) - short
        return {"earliest": min(earliest, latest), "latest": latest}

    def tight_stop(stop):
        visit = Visit("stop", stop.id)
        times = next(times for times in timetables if visit in times)
        ride = times[Visit("school", stop.school)] - times[visit]
        limit = max(0.0, ride - short) if rng.random() < 0.8 else ride + 1000
        return replace(stop, ride_limit=limit, **window([times[visit]], 0.4) if rng.random() < 0.8 else {})

    def tight_school(school):
        calls = [times[visit] for times in timetables if (visit := Visit("school", school.id)) in times]
        return replace(school, **window(calls, 0.95)) if calls else school

    stops, schools = list(map(tight_stop, instance.stops)), list(map(tight_school, instance.schools))
    return replace(instance, stops=stops, schools=schools)


def tight_instance(seed, short=0.0):
    """An instance of 3 to 5 stops and a plan for it, which is valid unless `short` takes seconds away."""
    rng = np.random.default_rng([seed, 1])
    features = [name for name in FEATURES if name not in ("windows", "own_limits") and rng.random() < 0.4]
    instance = random_instance(seed, int(rng.integers(3, 6)), int(rng.choice([1, 1, 2, 3])), features)
    if isinstance(travel := instance.travel, MatrixTravel):
        times, distances = (np.nan_to_num(t, posinf=3000.0) for t in (travel.times, travel.distances))
        instance = replace(instance, travel=MatrixTravel(times=times, distances=distances))
    bus_of = rng.integers(rng.integers(1, 3), size=len(instance.stops))
    fleet, routes = list(instance.fleet), []
    for bus in np.unique(bus_of):
        stops = [stop for stop, own in zip(instance.stops, bus_of, strict=True) if own == bus]
        kind = rng.integers(len(fleet))
        fleet[kind] = replace(fleet[kind], seats=max(fleet[kind].seats, sum(s.students for s in stops)))
        routes.append(
            Route(visits=_random_visits(rng, stops, instance.rules.load), bus_type=fleet[kind].name)
        )
    if "counted" in features:
        fleet = [replace(bus, count=sum(route.bus_type == bus.name for route in routes)) for bus in fleet]
    timetables = [_timetable(rng, instance, route.visits) for route in routes]
    return _tightened(rng, replace(instance, fleet=fleet), timetables, short), Plan(routes=tuple(routes))


def _optimum(formulation, instance, objective):
    plan = proven(instance, formulation, objective)
    return plan.lower_bound if plan else np.inf


def _bound(instance, objective):
    try:
        return lower_bound(instance, objective=objective, time_limit=None).value
    except NoPlanError:
        return np.inf


EXACT = {"paper": partial(_optimum, "paper"), "routes": partial(_optimum, "routes")}
CLAIMS = EXACT | {"bound": _bound}
"""By method: the value that it proves no plan can beat, which is infinite for "no plan exists"."""


def denials(seed):
    """The claims that the known plan, or a proven optimum, shows to be false."""
    instance, plan = tight_instance(seed)
    verdict = validate(instance, plan)
    assert verdict.valid, verdict.violations
    objective = "buses" if seed % 4 == 3 else "cost"
    claims = {name: claim(instance, objective) for name, claim in CLAIMS.items()}
    reached = min(verdict.buses if objective == "buses" else verdict.cost, *(claims[name] for name in EXACT))
    return {name: (value, reached) for name, value in claims.items() if value > reached * (1 + 1e-8)}


if __name__ == "__main__":
    with Path(sys.argv[2]).open("a+") as log:
        log.seek(0)
        for number in sorted(set(range(int(sys.argv[1]))) - {int(line.split()[0]) for line in log}):
            print(number, denials(number) or "ok", file=log, flush=True)
