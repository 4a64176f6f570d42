"""How much an update changes: `python benchmarks/updates.py SECONDS SEED INSTANCE[:MAP]...`.

The running plan is the instance's record for cost, or else is searched for first. It is updated twice: for 1%
more stops, and for a breakdown with a like spare.
"""

import statistics
import sys
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import sbrp

RECORDS = Path(__file__).parent / "records"


def with_new_stops(instance: sbrp.Instance, seed: int) -> sbrp.Instance:
    """Each lies between a random stop and one of its five nearest, with the first one's school and the
    students of a third.
    """
    random, stops, added = np.random.default_rng(seed), instance.stops, []
    points = np.array([(stop.x, stop.y) for stop in stops])
    for number in range(max(1, round(len(stops) / 100))):
        own, third = random.integers(len(stops), size=2)
        apart = np.linalg.norm(points - points[own], axis=1)
        near = random.choice(np.argsort(np.where(apart > 0, apart, np.inf))[:5])
        x, y = (points[own] + random.uniform(0.25, 0.75) * (points[near] - points[own])).tolist()
        added.append(
            sbrp.Stop(id=f"new{number}", x=x, y=y, school=stops[own].school, students=stops[third].students)
        )
    return replace(instance, stops=(*stops, *added))


def calls(plan: sbrp.Plan) -> dict[str, tuple[str, float]]:
    return {
        visit.id: (route.label or str(position), visit.time)
        for position, route in enumerate(plan.routes, 1)
        for visit in route.visits
        if visit.kind == "stop"
    }


def survives_a_breakdown(instance: sbrp.Instance, plan: sbrp.Plan) -> bool:
    """With the fleet listed as vehicles, whether a spare takes the first route and nothing else changes."""
    kinds = {kind.name: kind for kind in instance.fleet}
    fleet = [replace(kinds[r.bus_type], name=str(n), count=1) for n, r in enumerate(plan.routes, 101)]
    routes = [
        replace(r, bus_type=bus.name, label=bus.name) for r, bus in zip(plan.routes, fleet, strict=True)
    ]
    today = replace(instance, fleet=(replace(fleet[0], count=0), *fleet[1:], replace(fleet[0], name="900")))
    updated = sbrp.update_plan(today, sbrp.Plan(routes=tuple(routes)))
    return updated.routes == (replace(routes[0], bus_type="900", label="900"), *routes[1:])


def measure(name: str, seconds: float, seed: int) -> tuple[float, ...]:
    path, _, roads = name.partition(":")
    instance = sbrp.read_instance(path, roads=roads or None)
    record = RECORDS / f"{Path(path).name}-2700-mixed-cost.sol"
    plan = sbrp.read_plan(record, instance) if record.exists() else sbrp.solve(instance, time_limit=seconds)
    plan = sbrp.validate(instance, plan).plan
    if roads:
        with TemporaryDirectory() as folder:
            file = Path(folder, "today.txt")
            sbrp.write_instance(with_new_stops(sbrp.read_instance(path), seed), file)
            today = sbrp.read_instance(file, roads=roads)
    else:
        today = with_new_stops(instance, seed)
    began = time.monotonic()
    updated = sbrp.update_plan(today, plan, time_limit=seconds, seed=seed)
    taken = time.monotonic() - began
    before, after = calls(plan), calls(updated)
    return (
        statistics.mean(after[stop][0] != bus for stop, (bus, _) in before.items()),
        statistics.mean(abs(after[stop][1] - then) > 300 for stop, (_, then) in before.items()),
        updated.buses - plan.buses,
        updated.cost / plan.cost - 1,
        taken,
        survives_a_breakdown(instance, plan),
    )


def show(name: str, figures: tuple[float, ...]) -> None:
    words = (
        "{}: {:.1%} change bus, {:.1%} move over 5 min, buses {:+.2g}, cost {:+.1%}, {:.1f} s; "
        "breakdowns that change nothing else: {:.0%}"
    )
    print(words.format(name, *figures), flush=True)


if __name__ == "__main__":
    rows = []
    for name in sys.argv[3:]:
        rows.append(measure(name, float(sys.argv[1]), int(sys.argv[2])))
        show(name, rows[-1])
    show("mean", tuple(map(statistics.mean, zip(*rows, strict=True))))
