"""Rules 1 to 4 and 7: who is collected, who is delivered, and who is aboard."""

from collections.abc import Iterator
from itertools import groupby

from sbrp.core import BusType, Instance, Plan, School, Stop
from sbrp.core.wording import counted
from sbrp.validation.trace import Trace
from sbrp.validation.verdict import Violation, called


def check_coverage(instance: Instance, plan: Plan, traces: list[Trace]) -> Iterator[Violation]:
    """Rule 1: each stop is served exactly once."""
    served: dict[int, str] = {}
    for trace in traces:
        for call in trace.calls:
            if call.node in served:
                message = (
                    f"bus {trace.bus} serves {called(call.place)}, "
                    f"which bus {served[call.node]} has already served"
                )
                yield Violation("repeated_stop", trace.bus, message, (call.place.id,))
            elif call.visit.kind == "stop":
                served[call.node] = trace.bus
    reasons = {left.stop: f"; the plan is partial: {left.reason}" for left in plan.unserved}
    for stop, node in zip(instance.stops, instance.stop_node.values(), strict=True):
        if node not in served:
            message = (
                f"no bus serves {called(stop)}, with {counted(stop.students, 'student')} "
                f"for school {stop.school}{reasons.get(stop.id, '')}"
            )
            yield Violation("missed_stop", None, message, (stop.id,), stop.students)


def check_ids(trace: Trace) -> Iterator[Violation]:
    """Every visit is to a place of the instance."""
    for visit in trace.unknown:
        message = f"bus {trace.bus} visits {visit.kind} {visit.id}, but the instance has no such {visit.kind}"
        yield Violation(f"unknown_{visit.kind}", trace.bus, message, (visit.id,))


def check_deliveries(trace: Trace) -> Iterator[Violation]:
    """Rules 2 and 3: a stop's school comes after it, once, and no other school does."""
    bus, visited = trace.bus, set()
    for call in trace.calls:
        school = call.place
        if not isinstance(school, School):
            continue
        if school.id in visited:
            yield Violation("repeated_school", bus, f"bus {bus} visits {called(school)} again", (school.id,))
        elif not call.riders:
            message = f"bus {bus} visits {called(school)} with no students for it"
            yield Violation("needless_school", bus, message, (school.id,))
        visited.add(school.id)
    for position in trace.stranded:
        stop = trace.calls[position].place
        assert isinstance(stop, Stop)
        if stop.school in visited:
            kind, fault = "school_before_stop", f"after its visit to their school, {stop.school}"
        else:
            kind, fault = "missed_school", f"but never visits their school, {stop.school}"
        message = f"bus {bus} collects {counted(stop.students, 'student')} at {called(stop)} {fault}"
        yield Violation(kind, bus, message, (stop.id, stop.school), stop.students)


def check_seats(trace: Trace, bus_type: BusType) -> Iterator[Violation]:
    """Rule 4, reported once for each stretch over which the bus is too full, at its worst."""
    if trace.peak <= bus_type.seats:
        return
    owner = f"bus {trace.bus}" if trace.bus == bus_type.name else f"type {bus_type.name}"
    for too_full, stretch in groupby(trace.calls, key=lambda call: call.load > bus_type.seats):
        if too_full:
            worst = max(stretch, key=lambda call: call.load)
            excess = worst.load - bus_type.seats
            message = (
                f"bus {trace.bus} has {worst.load} students aboard after {called(worst.place)}, "
                f"{excess} more than the {bus_type.seats} seats of {owner}"
            )
            yield Violation("seats", trace.bus, message, (worst.place.id,), excess)


def check_single_load(trace: Trace) -> Iterator[Violation]:
    """Rule 7, reported wherever one more school's students join those aboard."""
    aboard: list[str] = []
    for call in trace.calls:
        place = call.place
        if isinstance(place, School):
            aboard = [school for school in aboard if school != place.id]
        elif place.school not in aboard:
            if aboard:
                message = (
                    f"bus {trace.bus} collects students for school {place.school} at {called(place)} "
                    f"while those for {', '.join(aboard)} are aboard, which single load forbids"
                )
                yield Violation("mixed_load", trace.bus, message, (place.id, place.school, *aboard))
            aboard.append(place.school)
