"""The tuned search from start to finish: cycles of building, cutting the fleet and annealing."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from sbrp.core import Instance
from sbrp.core.compiled import warm_up
from sbrp.core.plan import Objective
from sbrp.core.progress import Watch
from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft, draft_of
from sbrp.heuristics.kernel.problem import build_problem, cost_ceiling
from sbrp.heuristics.tuned import fleet
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.knobs import K
from sbrp.heuristics.tuned.pace import Pace
from sbrp.heuristics.tuned.phases import construct, cooling, mileage_per_stop, search
from sbrp.heuristics.tuned.worker import Policy, load_kernels
from sbrp.heuristics.tuned.workspace import PAUSE


def tuned_search(
    instance: Instance,
    *,
    objective: Objective,
    seed: int,
    iterations: int | None,
    workers: int,
    start: Draft | None,
    skipped: list[int],
    watch: Watch,
) -> tuple[Draft, int]:
    """The best plan found, and the iterations that each worker ran. Stop nodes in `skipped` are not tried."""
    problem = build_problem(instance, objective)
    warm_up(watch, lambda: load_kernels(problem))
    watch.restart()
    ceiling = cost_ceiling(instance)
    # Where distance is free it must still guide the search, so it gets a price too small to matter.
    problem.types["rate"][problem.types["rate"] == 0] = 1e-12 * ceiling / len(instance.stops)
    nothing = draft_of([], [], sorted(set(instance.stop_node.values()) - set(skipped)))
    if start is not None:
        start = replace(start, unplaced=np.setdiff1d(start.unplaced, skipped).astype(np.int64))
    longest_cycle = K["cycle"] * len(instance.stops) ** 1.5
    done = 0
    with ThreadPoolExecutor(workers) as threads:
        crew = Crew(instance, problem, seed, workers, threads, watch)
        try:
            while crew.best is None or not (
                watch.over or done >= (math.inf if iterations is None else iterations)
            ):
                length = longest_cycle if iterations is None else min(longest_cycle, iterations - done)
                crew.pace = Pace(watch, length, repeatable=iterations is not None)
                _cycle(crew, start if start is not None and crew.best is None else nothing, ceiling)
                done += crew.pace.done
        finally:
            watch.time_limit = 0.0  # After an exception, the threads must not run to the end of the round.
    return crew.best, done


def _cycle(crew: Crew, draft: Draft, ceiling: float) -> None:
    problem = crew.problem
    draft = construct(crew, draft)
    # Above any change in cost, so that no student is left out to save money.
    strict = (ceiling + problem.rules["bus_weight"][0]) * (problem.nodes["students"] + 0.5)
    draft = _anneal(crew, [draft], strict, 0.02, hot=K["t0"] / 3)
    unit = mileage_per_stop(problem, draft)
    if len(draft.unplaced):
        draft = _serve_more(crew, draft, unit)
    drafts = [draft] if len(draft.unplaced) else _cut_fleet(crew, draft, unit)
    _anneal(crew, drafts, strict, 1.0, hot=K["t0"])


def _anneal(crew: Crew, drafts: list[Draft], penalties: Floats, until: float, hot: float) -> Draft:
    unit = mileage_per_stop(crew.problem, drafts[0])
    temperature = cooling(crew.pace.fraction(), until, hot * unit, K["t1"] * unit)
    return search(crew, "shortening routes", drafts, penalties, Policy(temperature), until)


def _serve_more(crew: Crew, draft: Draft, unit: float) -> Draft:
    """Find room for every stop; failing that, for as many students as possible."""
    problem, stage = crew.problem, "fitting the fleet"
    policy = fleet.squeezing(unit, PAUSE)
    draft = search(crew, stage, [draft], fleet.first_penalties(problem, unit), policy, 0.5)
    if not len(draft.unplaced):
        return draft
    per_student = 10 * unit
    temperature = cooling(crew.pace.fraction(), 0.9, 2 * per_student, 0.05 * per_student)
    policy = replace(policy, temperature=temperature, growth=0.0)
    return search(crew, stage, [draft], per_student * (problem.nodes["students"] + 0.1), policy, 0.9)


def _cut_fleet(crew: Crew, draft: Draft, unit: float) -> list[Draft]:
    """Run the fleet phases that can pay, and return the plans worth annealing, the best first."""
    problem, whole = crew.problem, crew.regions == 1
    fewest_buses = problem.rules["bus_weight"][0] > 0
    fixed = problem.types["fixed"][problem.types["count"] > 0]
    if not fewest_buses and fixed.max() < 2 * unit:
        return [draft]
    types_matter = np.ptp(fixed) > 2 * unit
    until = (0.8 if fewest_buses else K["cut"]) if types_matter else 0.9 if fewest_buses else 0.6
    ladder = (fleet.cut_buses if whole else fleet.cut_buses_by_region)(crew, draft, unit, until)
    drafts = [ladder[-1]] if fewest_buses else ladder[:-3:-1]
    if types_matter:
        drafts = (fleet.shrink_buses if whole else fleet.shrink_buses_by_region)(crew, drafts, unit, K["shr"])
    best = min(*drafts, *ladder, key=crew.rank)
    close = [
        other
        for other in drafts
        if other is not best and crew.rank(other)[2] < crew.rank(best)[2] + 0.1 * unit * len(best.nodes)
    ]
    return [best, *close]
