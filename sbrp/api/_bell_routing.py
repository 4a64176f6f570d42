"""Route a district at one set of bell times after another, within one budget."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from random import Random

from sbrp.api.solve import solve
from sbrp.core import Instance, Plan, Progress
from sbrp.core.progress import COMPILING, ProgressCallback, Watch
from sbrp.heuristics.tuned.budget import Budget

_TRIAL_ITERATIONS_PER_STOP, _SHORTEST_TRIAL = 12, 400
_TRIAL_SHARE = 1 / 120
"""The most of the budget that a trial may take."""
_MOST_ABREAST, _MOST_STOPS_ABREAST = 4, 10_000
_OFF_THE_CLOCK = (COMPILING, "measuring roads")


class BellRouting:
    """A *trial* is a short search, and `abreast` of them run at once. They call `report` as they go."""

    def __init__(
        self, instance: Instance, request: Plan, watch: Watch, random: Random, report: Callable[[], None]
    ) -> None:
        self._request, self._watch, self._random, self._report = request, watch, random, report
        self._total = math.inf if request.iterations is None else request.iterations
        self._budget = Budget(watch, self._total, repeatable=request.iterations is not None)
        self._workers, self._loaded = request.workers or 1, False
        self.abreast = min(self._workers, _MOST_ABREAST) if len(instance.stops) <= _MOST_STOPS_ABREAST else 1
        enough = max(_SHORTEST_TRIAL, _TRIAL_ITERATIONS_PER_STOP * len(instance.stops))
        self._trial_iterations = math.ceil(
            min(enough * len(instance.rules.halves), self._total * _TRIAL_SHARE * self.abreast)
        )
        self.overrun = 0.0  # The most seconds by which a search has passed its limit.

    @property
    def used(self) -> float:
        """The share of the budget. It is 1 once the caller has asked to stop."""
        return self._budget.fraction()

    def trials(self, instances: Sequence[Instance], start: Plan | None = None) -> list[Plan]:
        """One for each of at most `abreast` instances."""
        seconds = min(self._watch.time_limit * _TRIAL_SHARE * self.abreast, self._seconds_left())
        return self._search(instances, start, self._trial_iterations, seconds, self._workers // self.abreast)

    def equal_share(self, searches: int) -> tuple[int | None, float]:
        """The iterations and seconds for each of so many searches, if they are to use what is left."""
        iterations = max(0, self._total - self._budget.done) / searches
        seconds = max(0.0, self._seconds_left() / searches - self.overrun)
        return None if iterations == math.inf else int(iterations), seconds

    def full_search(self, instance: Instance, iterations: int | None, seconds: float) -> Plan:
        return self._search([instance], None, iterations, min(seconds, self._seconds_left()), self._workers)[
            0
        ]

    def _seconds_left(self) -> float:
        return max(0.0, self._watch.remaining - self.overrun)

    def _search(
        self,
        instances: Sequence[Instance],
        start: Plan | None,
        iterations: int | None,
        seconds: float,
        workers: int,
    ) -> list[Plan]:
        watch, began = self._watch, self._watch.elapsed
        seeds = [self._random.getrandbits(31) for _ in instances]

        def search(at: int, progress: ProgressCallback | None = None) -> Plan:
            return solve(
                instances[at],
                objective=self._request.objective or "cost",
                time_limit=seconds if seconds < math.inf else None,
                iterations=iterations,
                seed=seeds[at],
                workers=workers,
                start=start,
                allow_unserved=True,
                progress=progress,
                should_stop=lambda: watch.interrupted,
            )

        with ThreadPoolExecutor(self.abreast) as threads, ExitStack() as pause:

            def relay(state: Progress) -> None:
                pause.close()
                if state.stage in _OFF_THE_CLOCK:
                    watch.report(state.stage, fraction=state.fraction)
                    pause.enter_context(watch.paused())
                else:
                    self._report()

            if not self._loaded:  # Loading kernels from their cache is not announced.
                pause.enter_context(watch.paused())
            others = threads.map(search, range(1, len(instances)))
            plans = [search(0, relay), *others]  # The caller hears only from its own thread.
        self._loaded = True
        self._budget.done += iterations or 0 if self._total < math.inf else 0
        self.overrun = max(self.overrun, watch.elapsed - began - seconds)
        return plans
