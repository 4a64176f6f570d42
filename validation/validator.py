"""Judge a plan by every rule, and fill in its types, timetable and costs."""

import dataclasses
import math
from collections.abc import Callable, Iterable
from typing import Literal, cast, get_args

from sbrp.core import BusType, Instance, Plan, Route, Visit
from sbrp.core.clock import TIME_SLACK
from sbrp.core.errors import require_amount, require_choice
from sbrp.core.road_travel import RoadTravel
from sbrp.core.wording import Caution
from sbrp.validation import fleet, stated, students
from sbrp.validation.claims import Claims
from sbrp.validation.headings import QUICKEST, SHORTEST, SHORTEST_RIDES, heading_of
from sbrp.validation.timetable import Timetables
from sbrp.validation.timing import check_timing
from sbrp.validation.trace import Trace, measure_legs, trace_routes
from sbrp.validation.verdict import Verdict, Violation

RideFrom = Literal["arrival", "departure"]

NEAR_MISS = 60
"""The largest tolerance, in seconds, that is worth suggesting."""


def validate(
    instance: Instance, plan: Plan, *, tolerance: float = 0.0, ride_from: RideFrom = "arrival"
) -> Verdict:
    """Find every violation in `plan`. A route keeps its windows and ride limits if any timetable does.

    `tolerance` extends ride limits and the late end of windows, in seconds. With `ride_from="departure"`,
    a ride starts when the bus leaves the stop. A partial plan is never valid.
    """
    require_amount("the tolerance", tolerance)
    require_choice("the start of a ride", ride_from, get_args(RideFrom))
    return _judge(instance, plan, tolerance, ride_from, whole=True)


def validate_routes(instance: Instance, routes: Iterable[Route]) -> Verdict:
    """As `validate`, for a part of a plan: stops that it leaves out are no fault."""
    return _judge(instance, Plan(routes=tuple(routes)), 0.0, "arrival", whole=False)


def _judge(instance: Instance, plan: Plan, tolerance: float, ride_from: RideFrom, whole: bool) -> Verdict:
    def timetables(trace: Trace, lead: float) -> Timetables:
        return Timetables(trace.calls, lead, tolerance, ride_from == "departure")

    on_roads = isinstance(instance.travel, RoadTravel)
    if on_roads and "roads" in plan.rules and "road_settings" not in plan.rules:
        return _on_corrected_roads(instance, plan, tolerance, ride_from)
    traces = trace_routes(instance, plan.routes)
    claims = Claims(instance, plan, traces)
    types = fleet.assign_types(
        instance,
        traces,
        claims.types,
        lambda trace: timetables(trace, 0.0).greatest()[0] if trace.calls else math.inf,
    )
    claims.name_buses(types)
    violations = list(students.check_coverage(instance, plan, traces)) if whole else []
    missed = {violation.ids[0] for violation in violations if violation.kind == "missed_stop"}
    routes = []
    for position, (trace, bus_type) in enumerate(zip(traces, types, strict=True), 1):
        if on_roads:
            _head_for_the_times(instance, trace, bus_type, timetables)
        violations += _check_order(instance, trace, bus_type)
        times, faults = _check_times(trace, trace.outbound[bus_type.depot][0], timetables)
        routes.append(_filled(instance, trace, bus_type, times, position))
        violations += [*faults, *stated.check_stated_route(trace, routes[-1])]
    cost = math.fsum(map(fleet.route_cost, traces, types))
    violations += [*claims.violations(), *fleet.check_counts(types, claims.vehicles)]
    violations += stated.check_stated_totals(plan, cost, len(routes))
    violations += stated.check_stated_unserved(plan, missed)
    notes = (*plan.notes, *(note for note in claims.cautions(types) if note not in plan.notes))
    filled = dataclasses.replace(
        plan, routes=tuple(routes), notes=notes, cost=_finite(cost), buses=len(routes)
    )
    return Verdict(cost=cost, buses=len(routes), violations=tuple(violations), plan=filled)


def passing_tolerance(
    instance: Instance, plan: Plan, verdict: Verdict, ride_from: RideFrom = "arrival"
) -> int | None:
    """The fewest whole seconds of tolerance that pass a rejected plan, if it is a near miss."""
    if verdict.valid or any(violation.kind not in ("ride", "window") for violation in verdict.violations):
        return None
    enough = math.ceil(max(violation.excess or 0.0 for violation in verdict.violations) - TIME_SLACK)

    def passes(tolerance: int) -> bool:
        return validate(instance, plan, tolerance=tolerance, ride_from=ride_from).valid

    if enough > NEAR_MISS or not passes(enough):
        return None
    # Looser ride limits let a bus start sooner, so less than the largest excess may do.
    while enough > 1 and passes(enough - 1):
        enough -= 1
    return enough


def _on_corrected_roads(instance: Instance, plan: Plan, tolerance: float, ride_from: RideFrom) -> Verdict:
    """Judge a plan of sbrp 0.1 by its order of visits, since its figures came from simpler roads."""
    routes = tuple(
        Route(
            visits=tuple(Visit(v.kind, v.id) for v in route.visits),
            bus_type=route.bus_type,
            label=route.label,
        )
        for route in plan.routes
    )
    status = "feasible" if plan.status == "optimal" else plan.status
    rules = {**plan.rules, "road_settings": {}}
    bare = dataclasses.replace(plan, routes=routes, status=status, cost=None, lower_bound=None, rules=rules)
    verdict = validate(instance, bare, tolerance=tolerance, ride_from=ride_from)
    late = any(
        violation.kind in ("window", "ride", "no_route", "no_depot_route") for violation in verdict.violations
    )
    note = Caution(
        "this plan was made by sbrp 0.1, whose roads had no turns, signals, barriers or bus speeds. "
        + (
            "That is why it is late on the corrected roads; sbrp ils --start mends it"
            if late
            else "Its times and costs were worked out anew"
        )
    )
    return dataclasses.replace(
        verdict, plan=dataclasses.replace(verdict.plan, notes=(*verdict.plan.notes, note))
    )


def _head_for_the_times(
    instance: Instance, trace: Trace, bus_type: BusType, timetables_of: Callable[[Trace, float], Timetables]
) -> None:
    """Where the shortest headings make a bus late, take quicker ones if they help."""
    for aim in (QUICKEST, SHORTEST_RIDES, SHORTEST):
        if not trace.calls or not any(
            check_timing(trace, timetables_of(trace, trace.outbound[bus_type.depot][0]))
        ):
            return
        measure_legs(instance, [trace], aim)


def _check_order(instance: Instance, trace: Trace, bus_type: BusType) -> list[Violation]:
    return [
        *students.check_ids(trace),
        *students.check_deliveries(trace),
        *students.check_seats(trace, bus_type),
        *(students.check_single_load(trace) if instance.rules.load == "single" else ()),
        *fleet.check_depot_legs(trace, bus_type),
    ]


def _check_times(
    trace: Trace, lead: float, timetables_of: Callable[[Trace, float], Timetables]
) -> tuple[list[float], list[Violation]]:
    """The times to publish (the plan's own, if they are complete and right) and the timing faults."""
    if not trace.calls:
        return [], []
    timetables = timetables_of(trace, lead)
    faults = list(check_timing(trace, timetables))
    own_times = [call.visit.time for call in trace.calls if call.visit.time is not None]
    if own_times:
        # A fault that no timetable can mend need not be reported again for the stated one.
        known = {(fault.kind, fault.ids) for fault in faults}
        faults += [f for f in stated.check_stated_times(trace, timetables) if (f.kind, f.ids) not in known]
    if len(own_times) == len(trace.calls) and not faults:
        return own_times, faults
    return timetables.kindest(), faults


def _filled(instance: Instance, trace: Trace, bus_type: BusType, times: list[float], position: int) -> Route:
    def heading(berth: int | None) -> int | None:
        return None if berth is None else heading_of(cast(RoadTravel, instance.travel), berth)

    visits = [
        Visit(call.visit.kind, call.visit.id, time=time, load=call.load, heading=heading(call.berth))
        for call, time in zip(trace.calls, times, strict=True)
    ]
    if trace.unknown:
        known, unknown = iter(visits), set(trace.unknown)
        visits = [Visit(own.kind, own.id) if own in unknown else next(known) for own in trace.route.visits]
    unnamed = trace.route.label is None and trace.bus == str(position) != bus_type.name
    return Route(
        visits=tuple(visits),
        bus_type=bus_type.name,
        label=None if unnamed else trace.bus,
        distance=_finite(trace.distance(bus_type.depot)),
        cost=_finite(fleet.route_cost(trace, bus_type)),
    )


def _finite(amount: float) -> float | None:
    return amount if amount < math.inf else None
