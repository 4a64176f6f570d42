"""Whatever a plan states beyond its visits must be true: times, loads, distances, costs and totals."""

import math
from collections.abc import Iterator, Sequence

from sbrp.core import BusType, Instance, Plan, Route
from sbrp.core.clock import TIME_SLACK, clock
from sbrp.core.rules import Half
from sbrp.core.wording import seconds
from sbrp.validation.duty import BusDuty
from sbrp.validation.halves import halves_left_out
from sbrp.validation.timetable import Timetables
from sbrp.validation.trace import Trace
from sbrp.validation.verdict import Violation, called

# Files may round times to the millisecond, and money and distances to two decimals.
ROUNDED_TIME = 1e-3 + TIME_SLACK
ROUNDED_AMOUNT = 0.0051


def _differs(stated: float, actual: float, paid_by_the_hour: Sequence[BusType] = ()) -> bool:
    slack = ROUNDED_AMOUNT + sum(kind.cost_per_hour for kind in paid_by_the_hour) * ROUNDED_TIME / 3600
    return actual < math.inf and not math.isclose(stated, actual, rel_tol=1e-9, abs_tol=slack)


def check_stated_times(trace: Trace, timetables: Timetables) -> Iterator[Violation]:
    """The stated times keep the rules, and leave room for the calls that state none."""
    faults = list(_check_each_time(trace, timetables)) + list(_check_rides(trace, timetables))
    yield from faults
    if faults or all(call.visit.time is not None for call in trace.calls):
        return
    floors, ceilings = list(timetables.floors), list(timetables.ceilings)
    for position, call in enumerate(trace.calls):
        if call.visit.time is not None:
            floors[position] = ceilings[position] = call.visit.time - timetables.offsets[position]
    for call, wait, ceiling in zip(trace.calls, timetables.raised(floors)[0], ceilings, strict=True):
        if wait > ceiling + ROUNDED_TIME:
            message = (
                f"the times stated for bus {trace.bus} leave no timetable for its other visits: "
                f"it would be {seconds(wait - ceiling)} late at {called(call.place)}"
            )
            yield Violation("stated_time", trace.bus, message, (call.place.id,), wait - ceiling)


def _check_each_time(trace: Trace, timetables: Timetables) -> Iterator[Violation]:
    bus, morning = trace.bus, trace.half == "morning"
    previous, origin, rest = timetables.start, "", 0.0
    for position, call in enumerate(trace.calls):
        place, time = call.place, call.visit.time
        if time is None:
            rest += call.layover
            continue
        wait = time - timetables.offsets[position]
        faults = []
        if (short := previous - wait) > ROUNDED_TIME:
            if short <= rest + ROUNDED_TIME:
                faults.append(("layover", short, f"too soon for a layover of {seconds(rest)}"))
            elif origin or morning:
                words = f"sooner than it can get there from {origin or 'its depot'}"
                faults.append(("stated_time", short, words))
            else:
                faults.append(("overlap", short, "sooner than it can get there after its morning"))
        if wait < timetables.floors[position] - ROUNDED_TIME:
            faults.append(("early", timetables.floors[position] - wait, "before its window opens"))
        if wait > timetables.ceilings[position] + ROUNDED_TIME:
            faults.append(("window", time + call.mark - (call.window[1] or 0.0), "after its window closes"))
        for kind, excess, words in faults:
            leaving = not morning and kind in ("early", "window")
            verb, moment = ("leave", time + call.mark) if leaving else ("serve", time)
            message = (
                f"bus {bus} is stated to {verb} {called(place)} at {clock(moment)}, {seconds(excess)} {words}"
            )
            yield Violation(kind, bus, message, (place.id,), excess)
        previous, origin, rest = wait, called(place), call.layover


def _check_rides(trace: Trace, timetables: Timetables) -> Iterator[Violation]:
    for ride in timetables.rides:
        on, off = trace.calls[ride.on], trace.calls[ride.off]
        if on.visit.time is None or off.visit.time is None:
            continue
        unhindered = timetables.offsets[ride.off] - timetables.offsets[ride.on]
        waiting = off.visit.time - on.visit.time - unhindered
        if waiting > ride.spare + ROUNDED_TIME:
            stop, school = (on, off) if ride.stop == ride.on else (off, on)
            excess = ride.shortest + waiting - stop.ride_limit
            message = (
                f"by its stated times, bus {trace.bus} carries the students of {called(stop.place)} "
                f"{seconds(excess)} longer than their limit of {seconds(stop.ride_limit)}"
            )
            yield Violation("ride", trace.bus, message, (stop.place.id, school.place.id), excess)


def check_stated_route(duty: BusDuty, kind: BusType, actual: Route) -> Iterator[Violation]:
    """The loads, distance and cost of one route."""
    trace, bus = duty.trace, duty.trace.bus
    for call in trace.calls:
        load = call.visit.load
        if load is not None and load != call.load:
            message = f"bus {bus} states a load of {load} after {called(call.place)}, but it is {call.load}"
            yield Violation("stated_load", bus, message, (call.place.id,), abs(load - call.load))
    for what in ("distance", "cost"):
        stated, true = getattr(trace.route, what), getattr(actual, what)
        hourly = [kind] if what == "cost" and kind.cost_per_hour else []
        if stated is not None and true is not None and _differs(stated, true, hourly):
            message = f"bus {bus} states a {what} of {stated:,.2f}, but it is {true:,.2f}"
            if hourly:
                hours = duty.hours(kind)
                message += (
                    f", of which {hours * kind.cost_per_hour:,.2f} is for the {seconds(hours * 3600)} "
                    f"from its start to its end, at {kind.cost_per_hour:,.2f} an hour"
                )
            fault = "cost_per_hour" if hourly else "stated_cost"
            yield Violation(fault, bus, message, excess=abs(stated - true))


def check_stated_totals(plan: Plan, cost: float, buses: int, kinds: list[BusType]) -> Iterator[Violation]:
    """The cost, the number of buses, the bound and the status. `kinds` has each route's type."""
    if plan.cost is not None and _differs(plan.cost, cost, kinds):
        message = f"the plan states a cost of {plan.cost:,.2f}, but it costs {cost:,.2f}"
        yield Violation("stated_cost", None, message, excess=abs(plan.cost - cost))
    if plan.buses is not None and plan.buses != buses:
        message = f"the plan states {plan.buses} as its number of buses, but it uses {buses}"
        yield Violation("stated_total", None, message, excess=abs(plan.buses - buses))
    if plan.status == "partial" and not plan.unserved:
        yield Violation("stated_total", None, "the plan is marked partial, but lists no unserved stop")
    reached, bound = buses if plan.objective == "buses" else cost, plan.lower_bound
    if bound is not None and not plan.unserved and bound > reached and _differs(bound, reached, kinds):
        message = f"the plan states a lower bound of {bound:,.2f}, above its own {reached:,.2f}"
        yield Violation("stated_total", None, message, excess=bound - reached)


def check_stated_unserved(
    instance: Instance, plan: Plan, missed: set[tuple[Half, str]]
) -> Iterator[Violation]:
    """Each stop that is listed as unserved is one that no bus serves."""
    for left in plan.unserved:
        halves = halves_left_out(instance, left)
        if not any((half, left.stop) in missed for half in halves):
            when = f" in the {halves[0]}" if halves != instance.rules.halves else ""
            message = f"the plan lists stop {left.stop} as unserved{when}, but no such stop is left out"
            yield Violation("stated_total", None, message, (left.stop,))
