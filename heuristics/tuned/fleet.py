"""Cut the fleet. Fixed costs dwarf mileage, so annealing alone seldom frees a bus.

This phase takes the bus away first, lets its stops wait outside the plan, and raises the penalty of each
stop that stays out until the search finds room for it. The penalties outlast each success: by then they
price the places and times where buses are scarce, which is where the next bus must be won too.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.draft import Draft
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.tuned.building import complete
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.prices import cooling, first_penalties, has_long_trips, mileage_per_visit
from sbrp.heuristics.tuned.rounds import advance_regions, round_ends
from sbrp.heuristics.tuned.worker import Attempt, Policy, Worker, begin
from sbrp.heuristics.tuned.workspace import PAUSE

_TEMPERATURE, _GROWTH = 1.5, 0.7
_LAST_TEMPERATURE, _LAST_FOR_LONG_TRIPS = 0.4, 0.3
"""In units of mileage per visit. A large plan cools while it loses buses: it has no time to do both apart."""
_PATIENCE = 6
"""Rounds that a large plan gets to do without several buses at once."""


def squeezing(unit: float) -> Policy:
    """The policy that makes room for waiting stops, and pauses when none is left."""
    return Policy(lambda _: _TEMPERATURE * unit, 0.0, _GROWTH * unit, PAUSE)


def held_to(problem: Problem, draft: Draft, penalties: Floats) -> Attempt:
    """An attempt that may not add a bus."""
    return replace(begin(problem, draft, penalties), bus_limit=draft.buses)


def _without_buses(problem: Problem, draft: Draft, count: int, random: np.random.Generator) -> Draft:
    """The draft with `count` of its less busy routes emptied."""
    work = np.add.reduceat(problem.nodes["students"][draft.nodes] + 1, np.cumsum(draft.sizes) - draft.sizes)
    kept = np.ones(draft.buses, bool)
    kept[np.argsort(work * random.lognormal(0, 0.3, draft.buses))[:count]] = False
    freed = draft.nodes[np.repeat(~kept, draft.sizes)]
    return draft.part(kept, freed[freed >= problem.rules["first_stop"][0]])


def _fewest_conceivable(problem: Problem, draft: Draft) -> int:
    """A bus calls at a school once, so the largest school alone needs this many."""
    stops = problem.nodes[draft.nodes[draft.nodes >= problem.rules["first_stop"][0]]]
    largest = np.bincount(stops["school"], stops["students"]).max()
    return max(1, int(np.ceil(largest / problem.rules["most_seats"][0])))


def cut_buses(crew: Crew, priced: Problem, draft: Draft, until: float, patience: float = 1.0) -> list[Draft]:
    """Complete plans with ever fewer buses, beginning with `draft`. The search runs on `priced`.

    It ends before `until` if the share `patience` of the cycle passes without a bus being won.
    """
    ladder, won = [draft], crew.pace.fraction()
    for found in (_cut_by_region if crew.by_region else _cut_side_by_side)(crew, priced, draft, until):
        ladder += found
        crew.show("cutting buses", *ladder[-2:])
        if found:
            won = crew.pace.fraction()
        elif crew.pace.fraction() > won + patience:
            break
    return ladder


def _cut_side_by_side(crew: Crew, priced: Problem, draft: Draft, until: float) -> Iterator[list[Draft]]:
    """Yields the plans that each round finds."""
    floor, unit = _fewest_conceivable(priced, draft), mileage_per_visit(crew.problem, draft)
    penalties = {worker: first_penalties(priced, unit) for worker in crew.workers}

    def job(worker: Worker, attempt: Attempt | None, end: float) -> tuple[Attempt | None, list[Draft]]:
        found = [draft]
        while crew.pace.fraction(worker.extra) < end and found[-1].buses > floor:
            if attempt is None:
                fewer = _without_buses(priced, found[-1], 1, worker.random)
                attempt = held_to(priced, fewer, penalties[worker])
            attempt = worker.advance(attempt, squeezing(unit), crew.pace, end)
            if not len(attempt.draft.unplaced):
                found.append(worker.complete(replace(attempt, problem=crew.problem)))
                attempt = None
        return attempt, found[1:]

    attempts: list[Attempt | None] = [None] * len(crew.workers)
    for end in round_ends(crew, until):
        if draft.buses <= floor:
            return
        outcomes = crew.round(job, attempts, end)
        most = max((found for _, found in outcomes), key=len)
        draft = most[-1] if most else draft
        attempts = [held if held and (held.bus_limit or 0) < draft.buses else None for held, _ in outcomes]
        yield most


def _cut_by_region(crew: Crew, priced: Problem, draft: Draft, until: float) -> Iterator[list[Draft]]:
    """Yields the plan, if any, that each round finds."""
    start, penalties = crew.pace.fraction(), first_penalties(priced, mileage_per_visit(crew.problem, draft))
    long_trips = has_long_trips(priced)
    coldest = _LAST_FOR_LONG_TRIPS if long_trips else _LAST_TEMPERATURE
    attempt, count, rounds_taken = None, 1, 0
    for end in round_ends(crew, until):
        unit = mileage_per_visit(crew.problem, draft)
        if attempt is None:
            # Take more buses at once while they come easily.
            count = min(2 * count, 1 + draft.buses // 25) if rounds_taken <= 2 else max(1, count // 2)
            fewer = _without_buses(priced, draft, min(count, draft.buses - 1), crew.random)
            if long_trips:  # These win buses by saving distance, which old penalties would drown.
                penalties = first_penalties(priced, unit)
            attempt, rounds_taken = held_to(priced, fewer, penalties), 0
        temperature = cooling(start, until, _TEMPERATURE * unit, coldest * unit)
        attempt = advance_regions(crew, attempt, Policy(temperature, 0.0, _GROWTH * unit), end)
        rounds_taken += 1
        found = []
        if not len(attempt.best.unplaced):
            found, attempt = [complete(crew, crew.problem, attempt.best)], None
        elif count > 1 and rounds_taken >= _PATIENCE:
            # Too many at once: give back the buses that the waiting stops need.
            settled = complete(crew, crew.problem, attempt.draft)
            if not len(settled.unplaced) and settled.buses < draft.buses:
                found = [settled]
            attempt = None
        draft = found[-1] if found else draft
        yield found
