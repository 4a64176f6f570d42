"""Estimate the buses by how high the schools' work piles up. This suits a city whose runs mix schools."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sbrp.core import Instance, Route
from sbrp.core.travel import Floats
from sbrp.heuristics.bells.fixed_runs import FixedRuns
from sbrp.heuristics.bells.shift_space import Shifts, ShiftSpace

_SLOT = 300.0
_LEADS, _POWERS = (0.7, 1.3), (3.0, 6.0)
"""Ranges for how early a school's work begins, in typical runs; and for how much the peaks count."""


class SchoolWork(NamedTuple):
    """One half of the day, as its morning."""

    morning: Instance
    direction: float
    seconds: Floats  # By school: the time that buses spend on it.
    typical_run: float


def school_work(morning: Instance, routes: Sequence[Route], runs: FixedRuns) -> SchoolWork:
    """Each call's time, and half of each leg, goes to the school that the call is for."""
    rules, seconds = morning.rules, np.zeros(len(morning.nodes))
    calls = [
        [
            (morning.stop_node if visit.kind == "stop" else morning.school_node)[visit.id]
            for visit in route.visits
        ]
        for route in routes
    ]
    ends = np.array([leg for nodes in calls for leg in pairwise(nodes)]).T
    np.add.at(seconds, ends.ravel(), np.tile(morning.legs(*ends)[0] / 2, 2))
    for stop, node in zip(morning.stops, morning.stop_node.values(), strict=True):
        seconds[morning.school_node[stop.school]] += seconds[node] + rules.boarding(*stop.riders("morning"))
    unloadings = np.bincount(np.concatenate(calls), minlength=len(seconds)) * rules.unloading_time
    typical = float(np.average(runs.length, weights=runs.length + 1)) + 1
    return SchoolWork(
        morning, runs.direction, (seconds + unloadings)[list(morning.school_node.values())], typical
    )


class WorkLevelling:
    """Spreads each school's work evenly up to the close of its window. Each estimate guesses anew."""

    hot, cold = 0.1, 0.003

    def __init__(self, halves: Sequence[SchoolWork], space: ShiftSpace, random: np.random.Generator) -> None:
        lead, self._power = random.uniform(*_LEADS), random.uniform(*_POWERS)
        reach = max(abs(shift) for group in space.groups for shift in group.shifts)
        self._halves = []
        for work in halves:
            busy = np.flatnonzero(work.seconds)
            schools = [work.morning.schools[at] for at in busy]
            opens = np.array([school.earliest for school in schools]) - lead * work.typical_run
            closes = np.array([school.latest for school in schools])
            edges = np.arange(opens.min() - reach, closes.max() + reach + _SLOT, _SLOT)
            groups = np.array([space.group_of[school.id] for school in schools])
            rates = work.seconds[busy] / (closes - opens) / _SLOT
            self._halves.append((work.direction, edges, groups, opens, closes, rates))
        self._loads: dict[tuple[int, float], Floats] = {}
        self._shifts = space.home
        self._total = np.sum([self._load(group, shift) for group, shift in enumerate(space.home)], axis=0)
        # So that the estimate begins as the buses at the peak.
        self._scale = self._total.max() / np.linalg.norm(self._total, self._power)

    def _load(self, group: int, shift: float) -> Floats:
        """The buses at work for one group in each slot of the day."""
        if (group, shift) not in self._loads:
            slots = []
            for direction, edges, groups, opens, closes, rates in self._halves:
                own = groups == group
                done = np.clip(edges[:, None] - direction * shift, opens[own], closes[own]) @ rates[own]
                slots.append(np.diff(done))
            self._loads[group, shift] = np.concatenate(slots)
        return self._loads[group, shift]

    def buses(self, shifts: Shifts) -> float:
        for group, (was, shift) in enumerate(zip(self._shifts, shifts, strict=True)):
            if was != shift:
                self._total += self._load(group, shift) - self._load(group, was)
        self._shifts = shifts
        return float(self._scale * (np.abs(self._total) ** self._power).sum() ** (1 / self._power))
