"""Rules 5, 6 and 17: windows, ride limits and layovers, with the chain of visits behind each fault."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from sbrp.core.clock import TIME_SLACK, clock
from sbrp.core.wording import seconds
from sbrp.validation.timetable import Timetables
from sbrp.validation.trace import Call, Trace
from sbrp.validation.verdict import Violation, called

LONGEST_LIST = 8


def check_timing(trace: Trace, timetables: Timetables) -> Iterator[Violation]:
    """What no timetable can mend. Each excess is counted from the limit itself, without the tolerance."""
    bus, calls = trace.bus, trace.calls
    for before, call in pairwise(calls):
        if call.drive == math.inf:
            message = f"bus {bus} drives from {called(before.place)} to {called(call.place)}, with no route"
            yield Violation("no_route", bus, message, _ids([before, call]))
    for ride in timetables.rides:
        if ride.spare < -TIME_SLACK:
            yield _long_ride(trace, calls[ride.on : ride.off + 1], ride.shortest)
    if late := _late_positions(timetables):
        late_anyway = _late_positions(timetables.without_layovers())
        for position in late:
            yield _late_call(trace, timetables, position, position not in late_anyway)


def _late_positions(timetables: Timetables) -> list[int]:
    return [at for at, wait in enumerate(timetables.least) if wait > timetables.ceilings[at] + TIME_SLACK]


def _ids(calls: Sequence[Call]) -> tuple[str, ...]:
    return tuple(call.place.id for call in calls)


def _by_way_of(calls: Sequence[Call]) -> str:
    ids = _ids(calls)
    if len(ids) > LONGEST_LIST:
        ids = (*ids[:3], f"{len(ids) - 6} more", *ids[-3:])
    return f"by way of {', '.join(ids)}" if ids else "directly"


def _long_ride(trace: Trace, calls: Sequence[Call], shortest: float) -> Violation:
    morning = trace.half == "morning"
    stop, school = (calls[0], calls[-1]) if morning else (calls[-1], calls[0])
    excess = shortest - stop.ride_limit
    message = (
        f"bus {trace.bus} carries the students of {called(stop.place)} for {seconds(shortest)} at the least, "
        f"{seconds(excess)} over their limit of {seconds(stop.ride_limit)}: "
        f"it {'goes to' if morning else 'comes from'} {called(school.place)} {_by_way_of(calls[1:-1])}"
    )
    return Violation("ride", trace.bus, message, _ids([stop, school]), excess, _ids(calls))


def _earliest(timetables: Timetables, position: int) -> float:
    """Of reaching a call in the morning, and of leaving it in the afternoon."""
    return timetables.offsets[position] + timetables.least[position] + timetables.calls[position].mark


def _late_call(trace: Trace, timetables: Timetables, position: int, by_layover: bool) -> Violation:
    calls, time = trace.calls, _earliest(timetables, position)
    call = calls[position]
    excess = time - (call.window[1] or 0.0)
    chain = [position]
    while (cause := timetables.causes[chain[-1]]) is not None and cause not in chain:
        chain.append(cause)
    chain.reverse()
    message = (
        f"bus {trace.bus} {'reaches' if trace.half == 'morning' else 'leaves'} {called(call.place)} "
        f"at {clock(time)} at the earliest, {seconds(excess)} after its window closes: "
        + "; ".join(_explain(trace, timetables, chain))
    )
    if by_layover:
        message += f"; without the layover of {seconds(max(c.layover for c in calls))} it would be on time"
    kind = "layover" if by_layover else "window"
    return Violation(kind, trace.bus, message, _ids([call]), excess, _ids([calls[at] for at in chain]))


def _explain(trace: Trace, timetables: Timetables, chain: list[int]) -> Iterator[str]:
    """The chain in words: what holds the bus back first, then each drive and each ride limit in turn."""
    calls, morning = trace.calls, trace.half == "morning"

    def time(position: int) -> str:
        return clock(_earliest(timetables, position))

    def way(first: int, last: int) -> str:
        rest = sum(call.layover for call in calls[first:last])
        return _by_way_of(calls[first + 1 : last]) + (f", with {seconds(rest)} of layover," if rest else "")

    origin = chain[0]
    if not morning:
        yield f"it cannot leave {called(calls[origin].place)} before {time(origin)}"
    elif timetables.least[origin] > timetables.floors[origin]:
        start = "starting" if trace.kind and trace.kind.start is None else "leaving its depot"
        yield f"{start} at 00:00:00, it is at {called(calls[origin].place)} at {time(origin)}"
    else:
        yield f"{called(calls[origin].place)} opens at {time(origin)}"
    for before, after in pairwise(chain):
        if after < before:
            if origin < before:
                yield f"it goes on {way(origin, before)} to {called(calls[before].place)} at {time(before)}"
            place = called(calls[after].place)
            held = f"{place} from boarding" if morning else f"it from leaving {place}"
            yield f"so the ride limit keeps {held} before {time(after)}"
            origin = after
    if origin < chain[-1]:
        yield f"it goes on {way(origin, chain[-1])}".removesuffix(",")
