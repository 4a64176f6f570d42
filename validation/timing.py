"""Rules 5 and 6: windows and ride limits, with the chain of visits behind each fault."""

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
            yield _long_ride(bus, calls[ride.stop : ride.school + 1], ride.shortest)
    for position, wait in enumerate(timetables.least):
        if wait > timetables.ceilings[position] + TIME_SLACK:
            yield _late_call(bus, timetables, position)


def _ids(calls: Sequence[Call]) -> tuple[str, ...]:
    return tuple(call.place.id for call in calls)


def _by_way_of(calls: Sequence[Call]) -> str:
    ids = _ids(calls)
    if len(ids) > LONGEST_LIST:
        ids = (*ids[:3], f"{len(ids) - 6} more", *ids[-3:])
    return f"by way of {', '.join(ids)}" if ids else "directly"


def _long_ride(bus: str, calls: Sequence[Call], shortest: float) -> Violation:
    stop, school = calls[0], calls[-1]
    excess = shortest - stop.ride_limit
    message = (
        f"bus {bus} carries the students of {called(stop.place)} for {seconds(shortest)} at the least, "
        f"{seconds(excess)} over their limit of {seconds(stop.ride_limit)}: "
        f"it goes to {called(school.place)} {_by_way_of(calls[1:-1])}"
    )
    return Violation("ride", bus, message, _ids([stop, school]), excess, _ids(calls))


def _late_call(bus: str, timetables: Timetables, position: int) -> Violation:
    call = timetables.calls[position]
    time = timetables.offsets[position] + timetables.least[position]
    excess = time - (call.place.latest or 0.0)
    chain = [position]
    while (cause := timetables.causes[chain[-1]]) is not None and cause not in chain:
        chain.append(cause)
    chain.reverse()
    message = (
        f"bus {bus} reaches {called(call.place)} at {clock(time)} at the earliest, "
        f"{seconds(excess)} after its window closes: {'; '.join(_explain(timetables, chain))}"
    )
    return Violation(
        "window", bus, message, _ids([call]), excess, _ids([timetables.calls[at] for at in chain])
    )


def _explain(timetables: Timetables, chain: list[int]) -> Iterator[str]:
    """The chain in words: what holds the bus back first, then each drive and each ride limit in turn."""
    calls = timetables.calls

    def time(position: int) -> str:
        return clock(timetables.offsets[position] + timetables.least[position])

    origin = chain[0]
    if timetables.least[origin] > timetables.floors[origin]:
        yield f"leaving its depot at 00:00:00, it is at {called(calls[origin].place)} at {time(origin)}"
    else:
        yield f"{called(calls[origin].place)} opens at {time(origin)}"
    for before, after in pairwise(chain):
        if after < before:
            if origin < before:
                way = _by_way_of(calls[origin + 1 : before])
                yield f"it goes on {way} to {called(calls[before].place)} at {time(before)}"
            yield f"so the ride limit keeps {called(calls[after].place)} from boarding before {time(after)}"
            origin = after
    if origin < chain[-1]:
        yield f"it goes on {_by_way_of(calls[origin + 1 : chain[-1]])}"
