"""The stress test's findings: who is late, by school, by bus and by run."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

from sbrp.core import Instance, Plan
from sbrp.core.rules import Half
from sbrp.core.wording import counted
from sbrp.reports.bus_runs import runs_of
from sbrp.reports.figures import Bus, buses_of, days_of, percent
from sbrp.validation.stress import DAYS, StressedCall, drive_buses, late_share


@dataclass(frozen=True, kw_only=True)
class Lateness:
    """How some students fare. In a whole day, each counts once for each ride.

    `share` of them are late on an average day, by a mean of `seconds`: None if a leg has no route.
    """

    students: int
    share: float
    seconds: float | None

    @property
    def late(self) -> float:
        """Students, on an average day."""
        return self.students * self.share


@dataclass(frozen=True, kw_only=True)
class RunAtRisk:
    """A run that was late on some day. `number` is as on its route sheet, and `start` its first time."""

    bus: str
    number: int
    when: Half
    start: float
    schools: tuple[str, ...]
    lateness: Lateness


@dataclass(frozen=True, kw_only=True)
class StressResult:
    """Schools and buses come by id, the largest share late first; runs with the most late students first.

    The spreads that it rests on are assumptions, for the user to replace.
    """

    overall: Lateness
    by_half: dict[Half, Lateness]
    by_school: dict[str, Lateness]
    by_bus: dict[str, Lateness]
    runs_at_risk: tuple[RunAtRisk, ...]
    days: int
    seed: int
    leg_spread: float
    day_spread: float

    @property
    def on_time(self) -> float:
        """The share of the students who are not late."""
        return 1 - self.overall.share

    @property
    def counting(self) -> str:
        """What to call `Lateness.students`."""
        return "rides" if len(self.by_half) > 1 else "students"

    @property
    def assumptions(self) -> str:
        """To be shown with any of its figures."""
        return (
            f"{counted(self.days, 'simulated day')} with leg_spread {percent(self.leg_spread)} and "
            f"day_spread {percent(self.day_spread)}. The spreads are assumptions: replace them with your own"
        )


def stress_result(instance: Instance, plan: Plan, days: int = DAYS, seed: int = 0) -> StressResult:
    """Of a filled-in plan."""
    return stress_buses(instance, buses_of(instance, plan), days, seed)


def stress_buses(instance: Instance, buses: list[Bus], days: int = DAYS, seed: int = 0) -> StressResult:
    calls = [c for c in drive_buses(instance.rules, [bus.trace for bus in buses], days, seed) if c.students]
    halves: dict[Half, list[StressedCall]] = {half: [] for half in instance.rules.halves}
    schools, labels = defaultdict(list), defaultdict(list)
    for call in calls:
        halves.setdefault(call.trace.half, []).append(call)
        schools[call.trace.calls[call.position].place.id].append(call)
        labels[call.trace.bus].append(call)
    return StressResult(
        overall=_lateness(calls),
        by_half={half: _lateness(own) for half, own in halves.items()},
        by_school=_worst_first(schools),
        by_bus=_worst_first(labels),
        runs_at_risk=tuple(sorted(_runs_at_risk(buses, calls), key=lambda run: -run.lateness.late)),
        days=days,
        seed=seed,
        leg_spread=instance.rules.leg_spread,
        day_spread=instance.rules.day_spread,
    )


def describe_punctuality(instance: Instance, stress: StressResult) -> str | None:
    """The share that `on_time` asks and the share reached, if it is in force."""
    if not (asked := instance.rules.on_time):
        return None
    missed = misses_on_time(instance, stress)
    # A near miss must not be rounded into the share asked.
    digits = next((n for n in range(1, 6) if not missed or round(stress.on_time, n + 2) < asked), 6)
    return f"{percent(asked)} asked, {stress.on_time:.{digits}%} reached" + (": missed" if missed else "")


def misses_on_time(instance: Instance, stress: StressResult) -> bool:
    return stress.on_time < (instance.rules.on_time or 0.0)


def _lateness(calls: list[StressedCall]) -> Lateness:
    students, share = sum(call.students for call in calls), late_share(calls)
    total = sum(call.students * float(call.lateness.mean()) for call in calls)
    seconds = total / (students * share) if share else 0.0
    return Lateness(students=students, share=share, seconds=seconds if seconds < math.inf else None)


def _worst_first(groups: dict[str, list[StressedCall]]) -> dict[str, Lateness]:
    found = ((name, _lateness(calls)) for name, calls in groups.items())
    return dict(sorted(found, key=lambda item: -item[1].share))


def _runs_at_risk(buses: list[Bus], calls: list[StressedCall]) -> Iterable[RunAtRisk]:
    placed = {(id(call.trace), call.position): call for call in calls}
    for day in days_of(buses):
        runs = chain.from_iterable(((bus, run) for run in runs_of(bus)) for bus in day)
        for number, (bus, run) in enumerate(runs, 1):
            lateness = _lateness([own for at in run.positions if (own := placed.get((id(bus.trace), at)))])
            if lateness.share:
                yield RunAtRisk(
                    bus=bus.label,
                    number=number,
                    when=bus.half,
                    start=bus.times[run.positions.start],
                    schools=tuple(school.id for school in run.schools),
                    lateness=lateness,
                )
