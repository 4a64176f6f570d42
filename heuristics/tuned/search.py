"""The tuned search from start to finish."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from sbrp.core import Instance
from sbrp.core.compiled import warm_up
from sbrp.core.progress import Watch
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.solution import Solution, solution_of
from sbrp.heuristics.tuned.budget import Budget
from sbrp.heuristics.tuned.cycle import run_cycle
from sbrp.heuristics.tuned.worker import load_kernels
from sbrp.heuristics.tuned.worker_pool import WorkerPool

_CYCLE_ITERATIONS = 250
"""Times the stops to the power 1.5. After that many, starting again gains more than going on."""


def tuned_search(
    instance: Instance,
    problem: Problem,
    *,
    seed: int,
    iterations: int | None,
    workers: int,
    start: Solution | None,
    skipped: list[int],
    watch: Watch,
) -> tuple[Solution, int]:
    """The best plan found, and the iterations that each worker ran. Stop nodes in `skipped` are not tried."""
    warm_up(watch, lambda: load_kernels(problem))
    nothing = solution_of([], [], list(instance.stop_node.values()))
    start, nothing = (
        replace(solution, unplaced=solution.unplaced[~np.isin(solution.unplaced, skipped)])
        for solution in (start or nothing, nothing)
    )
    longest_cycle = math.ceil(_CYCLE_ITERATIONS * len(instance.stops) ** 1.5)
    total, done = math.inf if iterations is None else iterations, 0
    with ThreadPoolExecutor(workers) as threads:
        pool = WorkerPool(instance, problem, seed, workers, threads, watch)
        try:
            while pool.best is None or not (watch.over or done >= total):
                pool.budget = Budget(
                    watch, min(longest_cycle, total - done), repeatable=iterations is not None
                )
                run_cycle(pool, start if pool.best is None else nothing)
                done += pool.budget.done
        finally:
            watch.time_limit = 0.0  # After an exception, the threads must not run to the end of their round.
    return pool.best, done
