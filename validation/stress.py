"""The stress test: drive a timetabled plan on many seeded days of random delays."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbrp.core import Instance, Plan, Rules, School
from sbrp.core.travel import Floats
from sbrp.validation.stated import ROUNDED_TIME
from sbrp.validation.trace import Trace, by_bus, trace_routes

DAYS = 1000


class StressedCall(NamedTuple):
    """How one call at a school fares."""

    trace: Trace
    position: int
    lateness: Floats  # By day: seconds after the window closed, or 0.

    @property
    def students(self) -> int:
        return self.trace.calls[self.position].students

    @property
    def chance(self) -> float:
        """Of being late."""
        return float(np.count_nonzero(self.lateness)) / len(self.lateness)


def drive_plan(instance: Instance, plan: Plan, days: int = DAYS, seed: int = 0) -> list[StressedCall]:
    """Every call at a school of a plan that the validator has filled in."""
    return drive_buses(instance.rules, trace_routes(instance, plan.routes), days, seed)


def drive_buses(rules: Rules, traces: list[Trace], days: int, seed: int) -> list[StressedCall]:
    """The same, for routes that are traced already."""
    calls: list[StressedCall] = []
    for index, bus in enumerate(by_bus(traces)):
        random = np.random.default_rng([seed, index])
        by_day = _factors(random, rules.day_spread, days)
        # The morning draws first, whichever half a file lists first.
        for trace in sorted(bus, key=lambda trace: trace.half != "morning"):
            calls += _drive(rules, trace, by_day, random)
    return calls


def late_share(calls: list[StressedCall]) -> float:
    """The share of the students who are late on an average day."""
    return sum(call.students * call.chance for call in calls) / max(1, sum(call.students for call in calls))


def _factors(random: np.random.Generator, spread: float, shape: int | tuple[int, int]) -> Floats:
    """Lognormal, with a mean of 1 and this coefficient of variation."""
    variance = math.log1p(spread**2)
    return np.exp(random.normal(-variance / 2, math.sqrt(variance), shape))


def _drive(rules: Rules, trace: Trace, by_day: Floats, random: np.random.Generator) -> Iterator[StressedCall]:
    factors = _factors(random, rules.leg_spread, (len(trace.calls), len(by_day))) * by_day
    ready = np.full(len(by_day), trace.calls[0].visit.time or 0.0) if trace.calls else by_day
    for position, call in enumerate(trace.calls):
        opens, closes = call.window
        unloads = isinstance(call.place, School) and trace.half == "morning"
        arrival = ready + call.drive * factors[position]
        start = np.maximum(arrival, (opens if unloads else call.visit.time) or 0.0)
        if isinstance(call.place, School) and closes is not None:
            over = start + call.mark - closes
            yield StressedCall(trace, position, np.where(over > ROUNDED_TIME, over, 0.0))
        ready = start + call.service + call.layover
