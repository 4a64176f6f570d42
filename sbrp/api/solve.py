"""Plan an instance of any size with one of the heuristics."""

import os
from contextlib import nullcontext
from dataclasses import replace
from typing import Literal, get_args

from sbrp.api._certify import certify, on_pooled_fleet, require_servable, untimed_visits
from sbrp.api._headings import turned_for_their_routes
from sbrp.core import InputError, Instance, NoPlanError, Plan, Route, Unserved
from sbrp.core.errors import require_amount, require_choice
from sbrp.core.plan import Objective
from sbrp.core.progress import ProgressCallback, StopCallback, Watch
from sbrp.core.road_travel import RoadTravel
from sbrp.core.wording import counted
from sbrp.heuristics.paper.parameters import PaperParameters
from sbrp.validation import unservable_stops, validate

Method = Literal["tuned", "paper", "rlbh", "albh"]

MOST_WORKERS = 256
_TURNING_SHARE, _TURNING_SECONDS = 0.2, 0.0002
"""Kept back for choosing headings, where the search cannot: at most this share, and this much a stop."""


def usable_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@on_pooled_fleet
def solve(
    instance: Instance,
    *,
    method: Method = "tuned",
    objective: Objective = "cost",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    start: Plan | None = None,
    allow_unserved: bool = False,
    parameters: PaperParameters | None = None,
    progress: ProgressCallback | None = None,
    should_stop: StopCallback | None = None,
) -> Plan:
    """A validated plan with its timetable.

    The search ends after `time_limit` seconds, after `iterations` on each of the `workers`, or once
    `should_stop` returns true. With neither limit, `tuned` takes 1 s for every 50 stops, up to 60 s. The
    same seed, iterations and workers give the same plan. A `start` that breaks rules is repaired.
    `parameters` are those of the method `paper`.

    Raises NoPlanError if some stops are left out, unless `allow_unserved` asks for a partial plan.
    """
    require_choice("the method", method, get_args(Method))
    require_choice("the objective", objective, get_args(Objective))
    require_amount("the time limit", time_limit)
    require_amount("the number of iterations", iterations, whole=True)
    require_amount("the seed", seed, whole=True)
    require_amount("the number of workers", workers, least=1, whole=True)
    if workers is not None and workers > MOST_WORKERS:
        raise InputError(f"the number of workers must be at most {MOST_WORKERS}, not {workers}")
    if parameters is not None and method != "paper":
        raise InputError(
            f"the paper's parameters have no effect on the method {method}; use the method paper"
        )
    if method == "tuned" and time_limit is None and iterations is None:
        time_limit = min(60.0, max(1.0, len(instance.stops) / 50))

    watch = Watch(time_limit, progress, should_stop)
    with watch.paused() if isinstance(instance.travel, RoadTravel) else nullcontext():
        if not allow_unserved:
            require_servable(instance)
        unservable = unservable_stops(instance) if allow_unserved else ()
    plan = Plan(
        routes=(),
        objective=objective,
        method=method,
        seed=int(seed),
        iterations=None if iterations is None else int(iterations),
        workers=int(workers or min(usable_cores(), MOST_WORKERS)) if method == "tuned" else 1,
        unserved=unservable,
    )
    if start is not None:
        start, notes = _judged_start(instance, start)
        plan = replace(plan, notes=notes)
    if len(plan.unserved) < len(instance.stops):
        plan = _search(instance, plan, start, parameters or PaperParameters(), watch)
    if plan.unserved and not allow_unserved:
        raise _left_over(instance, plan, watch)
    return certify(instance, replace(plan, status="partial" if plan.unserved else "feasible"))


def _judged_start(instance: Instance, start: Plan) -> tuple[Plan, tuple[str, ...]]:
    """The start's visits with bus types filled in, and a note if it needs repair."""
    routes = tuple(
        Route(visits=untimed_visits(route), bus_type=route.bus_type, label=route.label)
        for route in start.routes
    )
    verdict = validate(instance, Plan(routes=routes, rules=start.rules))
    if verdict.valid:
        return verdict.plan, ()
    faults = counted(len(verdict.violations), "violation")
    return verdict.plan, (f"the start plan had {faults}; the stops concerned were planned anew",)


def _search(
    instance: Instance, plan: Plan, start: Plan | None, parameters: PaperParameters, watch: Watch
) -> Plan:
    """Fill in the routes of `plan`, which holds the settings and the stops known to be unservable."""
    with watch.paused():
        from sbrp.heuristics.dispatch import run_method
        from sbrp.heuristics.kernel.problem import road_table

        roads = road_table(instance, watch, choices=plan.method == "tuned")
    limit, turning = watch.time_limit, roads is not None and not roads.choices.any()
    if turning:
        watch.time_limit -= min(_TURNING_SHARE * limit, _TURNING_SECONDS * len(instance.stops))
    routes, left_over, iterations = run_method(instance, plan, start, parameters, roads, watch)
    watch.time_limit = limit
    reason = "no bus in the fleet had the seats and the time for it"
    unserved = (*plan.unserved, *(Unserved(stop, reason) for stop in left_over))
    plan = replace(plan, routes=routes, unserved=unserved, iterations=iterations)
    return turned_for_their_routes(instance, plan, watch) if turning else plan


def _left_over(instance: Instance, plan: Plan, watch: Watch) -> NoPlanError:
    stops = [left.stop for left in plan.unserved]
    if watch.interrupted:
        cause = "the search was interrupted"
    elif any(bus.count is not None for bus in instance.fleet):
        cause = "the fleet seems too small"
    else:
        cause = "no route to their schools was found for some stops"
    return NoPlanError(
        f"no plan was found, but it is not proven that none exists: {cause}. With "
        f"{counted(len(plan.routes), 'bus')}, {counted(len(stops), 'stop')} left over: {', '.join(stops)}\n"
        "Add buses, allow more time with --time-limit, or plan for the other stops with --allow-unserved.",
        stops=stops,
    )
