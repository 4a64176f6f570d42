"""When a route keeps its bus busy, and what that costs, on any type of bus."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

from sbrp.core import BusType
from sbrp.core.clock import TIME_SLACK
from sbrp.validation.timetable import Timetables, drivable
from sbrp.validation.trace import Trace


class BusDuty(NamedTuple):
    """The freedom that a route's calls leave: from the start of the first to the end of the last."""

    trace: Trace
    latest_start: float = math.inf
    earliest_end: float = 0.0
    busy: float = 0.0  # The seconds between them if the bus never waits.

    @classmethod
    def within(cls, trace: Trace, timetables: Timetables) -> Self:
        busy = timetables.offsets[-1] + trace.calls[-1].service
        return cls(trace, timetables.greatest()[0], timetables.least[-1] + busy, busy)

    @classmethod
    def at(cls, trace: Trace, times: Sequence[float]) -> Self:
        """On one timetable, which leaves no freedom."""
        if not times:
            return cls(trace)
        end = times[-1] + trace.calls[-1].service
        return cls(trace, times[0], end, end - times[0])

    def _out(self, kind: BusType) -> float:
        return drivable(self.trace.outbound[kind.start].seconds)

    def _home(self, kind: BusType) -> float:
        return drivable(self.trace.homebound[kind.end].seconds)

    def leaves_by(self, kind: BusType) -> float:
        return self.latest_start - self._out(kind)

    def back_at(self, kind: BusType) -> float:
        """At the earliest."""
        from_midnight = self._out(kind) + self.busy if self.trace.half == "morning" else -math.inf
        return max(self.earliest_end, from_midnight) + self._home(kind)

    def lateness(self, kind: BusType) -> float:
        """How long before 00:00 a morning bus would have to set off."""
        return max(0.0, -self.leaves_by(kind) - TIME_SLACK) if self.trace.half == "morning" else 0.0

    def hours(self, kind: BusType) -> float:
        """From leaving the start to reaching the end, at the least."""
        calling = max(self.busy, self.earliest_end - self.latest_start)
        return (self._out(kind) + calling + self._home(kind)) / 3600

    def running_cost(self, kind: BusType) -> float:
        """All but the fixed cost; infinite if a leg has no route."""
        distance = self.trace.distance_on(kind)
        if distance == math.inf:
            return math.inf
        return kind.cost_per_distance * distance + kind.cost_per_hour * self.hours(kind)
