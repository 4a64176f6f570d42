"""Estimate the buses by chaining fixed runs. This suits districts whose runs mostly serve one school."""

from collections.abc import Sequence

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.bells.fixed_runs import FixedRuns
from sbrp.heuristics.bells.run_matching import fewest_chains, new_matching
from sbrp.heuristics.bells.shift_space import Shifts

_STRETCHES = (0.6, 0.9), (0.9, 1.15)
"""Routing will reshape the runs, so they are chained twice, with their lengths scaled within these ranges."""
_SPREAD = 0.1
_LOOSER_HALF = 0.2
"""What a bus counts for in the half of a day that needs fewer."""


def spare_seconds(runs: FixedRuns, deadhead: Floats, stretch: float, random: np.random.Generator) -> Floats:
    """For each run and each that might follow it."""
    length = runs.length * stretch * random.lognormal(0, _SPREAD, len(runs.length))
    half_window = (runs.latest - runs.earliest) / 2
    # A run counts as early for the next and as late for the last, but never by so much that runs form a ring.
    give = np.minimum(half_window / 2, 0.45 * length)
    arrival = runs.earliest + half_window + (half_window - give) * random.uniform(-1, 1, len(length))
    free, due = arrival - give + runs.unloading, arrival + give - length
    return due - free[:, None] - deadhead


class RunChaining:
    """`halves` are runs with their deadheads. Each estimate makes its own guess at the runs' lengths."""

    hot, cold = 0.5, 0.05

    def __init__(
        self, halves: Sequence[tuple[FixedRuns, Floats]], groups: int, random: np.random.Generator
    ) -> None:
        stretches = [random.uniform(*limits) for limits in _STRETCHES]
        self._halves = [
            (
                runs.direction,
                [
                    new_matching(spare_seconds(runs, deadhead, s, random), runs.group, groups)
                    for s in stretches
                ],
            )
            for runs, deadhead in halves
        ]

    def buses(self, shifts: Shifts) -> float:
        seconds = np.array(shifts)
        needed = [
            sum(fewest_chains(matching, direction * seconds) for matching in matchings) / len(matchings)
            for direction, matchings in self._halves
        ]
        return (1 - _LOOSER_HALF) * max(needed) + _LOOSER_HALF * sum(needed)
