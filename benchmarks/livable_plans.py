"""Short rides and punctuality: `python benchmarks/livable_plans.py rides|on_time SECONDS INSTANCE[:MAP]...`.

Each instance is planned with and without the setting, for the same time.
"""

import statistics
import sys
from dataclasses import replace

import sbrp
from sbrp.validation.stress import drive_plan, late_share
from sbrp.validation.trace import trace_routes

SETTINGS = {"rides": {"ride_budget": 0.01}, "on_time": {"on_time": 0.95}}


def student_seconds(instance: sbrp.Instance, plan: sbrp.Plan) -> float:
    return sum(
        ride * trace.calls[stop].students
        for trace in trace_routes(instance, plan.routes)
        for stop, ride in trace.rides([call.visit.time for call in trace.calls]).items()
    )


def compare(name: str, setting: dict[str, float], seconds: float) -> tuple[float, ...]:
    path, _, roads = name.partition(":")
    instance = sbrp.read_instance(path, roads=roads or None)
    plain, asked = (
        sbrp.solve(replace(instance, rules=replace(instance.rules, **rules)), time_limit=seconds)
        for rules in ({}, setting)
    )
    rides = student_seconds(instance, asked) / student_seconds(instance, plain) - 1
    late = [late_share(drive_plan(instance, plan)) for plan in (plain, asked)]
    return asked.cost / plain.cost - 1, rides, *late, asked.buses - plain.buses


def show(name: str, figures: tuple[float, ...]) -> None:
    words = "{}: cost {:+.2%}, mean ride {:+.1%}, late from {:.1%} to {:.1%}, buses {:+.2g}"
    print(words.format(name, *figures), flush=True)


if __name__ == "__main__":
    rows = []
    for name in sys.argv[3:]:
        rows.append(compare(name, SETTINGS[sys.argv[1]], float(sys.argv[2])))
        show(name, rows[-1])
    show("mean", tuple(map(statistics.mean, zip(*rows, strict=True))))
