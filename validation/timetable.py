"""The timetables of one route, as a system of difference constraints.

The unknown for each call is its *wait*: all the time since 00:00 that the bus has not spent on earlier
calls and the drives between them. A call starts at its offset plus its wait, so the rules become:

- waits never fall along the route;
- each wait lies between the bounds that its window gives;
- the wait grows between a stop and its school by at most the ride's spare time.

With no negative spare time, the solutions have a least and a greatest member, and both are found by
tightening bounds until nothing moves. A timetable exists exactly when the least one closes no window late.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from sbrp.validation.trace import Call


class Ride(NamedTuple):
    """The ride between two positions: its seconds if the bus never waits, and what its limit leaves over."""

    stop: int
    school: int
    shortest: float
    spare: float


class Timetables:
    """The constraints of a route. A ride that is too long even so is allowed no waiting.

    `lead` is the drive from the depot. A leg with no route counts as instant here; it is reported elsewhere.
    """

    def __init__(self, calls: list[Call], lead: float, tolerance: float, from_departure: bool) -> None:
        self.calls = calls
        self.offsets: list[float] = []
        self.floors: list[float] = []
        self.ceilings: list[float] = []
        self.rides: list[Ride] = []
        offset = 0.0
        for position, call in enumerate(calls):
            offset += call.drive if call.drive < math.inf else 0.0
            self.offsets.append(offset)
            opens, closes = call.place.earliest, call.place.latest
            self.floors.append(-math.inf if opens is None else opens - offset)
            self.ceilings.append(math.inf if closes is None else closes + tolerance - offset)
            for stop in call.riders:
                shortest = offset - self.offsets[stop] - (calls[stop].service if from_departure else 0.0)
                self.rides.append(
                    Ride(stop, position, shortest, calls[stop].ride_limit + tolerance - shortest)
                )
            offset += call.service
        self.lead = lead if lead < math.inf else 0.0
        self.least, self.causes = self.raised(self.floors)

    def raised(self, floors: list[float]) -> tuple[list[float], list[int | None]]:
        """The least waits above `floors`, and for each the position that forces it up, if any."""
        waits = list(floors)
        causes: list[int | None] = [None] * len(waits)
        waits[0] = max(waits[0], self.lead)
        moved = True
        while moved:
            for position in range(1, len(waits)):
                if waits[position] < waits[position - 1]:
                    waits[position], causes[position] = waits[position - 1], position - 1
            moved = False
            for stop, school, _, spare in reversed(self.rides):
                needed = waits[school] - spare if spare > 0 else waits[school]
                if waits[stop] < needed:
                    waits[stop], causes[stop], moved = needed, school, True
        return waits, causes

    def greatest(self) -> list[float]:
        """The greatest waits. A window that cannot be met counts as closing when the bus can be there."""
        waits = list(map(max, self.ceilings, self.least))
        moved = True
        while moved:
            for position in range(len(waits) - 1, 0, -1):
                if waits[position - 1] > waits[position]:
                    waits[position - 1] = waits[position]
            moved = False
            for stop, school, _, spare in self.rides:
                allowed = waits[stop] + spare if spare > 0 else waits[stop]
                if waits[school] > allowed:
                    waits[school], moved = allowed, True
        return waits

    def kindest(self) -> list[float]:
        """Start times with the least waiting while anyone is aboard, and as early as that allows."""
        greatest = self.greatest()
        waits: list[float] = []
        for position, call in enumerate(self.calls):
            if call.empty or position == len(self.calls) - 1:
                waits += self._trip_waits(len(waits), position, greatest)
        waits, _ = self.raised(list(map(max, waits, self.least)))
        return [offset + wait for offset, wait in zip(self.offsets, waits, strict=True)]

    def _trip_waits(self, first: int, last: int, greatest: list[float]) -> list[float]:
        """Waits from one empty moment to the next. Each forced second goes where fewest are aboard."""
        least = self.least
        start, end = greatest[first], least[last]
        waits = [min(start, end)] * (last + 1 - first)
        if end <= start:
            return waits
        bounds = {*least[first : last + 1], *greatest[first : last + 1]}
        for low, high in pairwise(sorted(level for level in bounds if start <= level <= end)):
            gaps = (gap for gap in range(first, last) if least[gap] <= low and high <= greatest[gap + 1])
            gap = min(gaps, key=lambda gap: self.calls[gap].load, default=first)
            waits[gap + 1 - first :] = [high] * (last - gap)
        return waits
