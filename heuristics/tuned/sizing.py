"""Choose bus types: force routes onto smaller buses, and make room for their stops as a fleet cut does."""

from dataclasses import replace

import numpy as np

from sbrp.heuristics.kernel.draft import Draft
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.fleet import held_to, squeezing
from sbrp.heuristics.tuned.prices import first_penalties, mileage_per_visit
from sbrp.heuristics.tuned.rounds import advance, advance_regions, round_ends, side_by_side
from sbrp.heuristics.tuned.worker import Policy
from sbrp.heuristics.tuned.workspace import SHRINK

_RIVAL_MARGINS = {-1: 3.0, 0: 0.0, 1: 0.4}
"""How far, in buses' cost, a plan with fewer, as many or more buses may trail when choosing types begins.
A tight fleet is slow to shrink, but mostly wins in the end."""


def shrink_buses(crew: Crew, drafts: list[Draft], until: float) -> list[Draft]:
    """Lower the fixed cost by changes of type. Returns the best plans."""
    return (_shrink_by_region if crew.by_region else _shrink_side_by_side)(crew, drafts, until)


def _shrink_side_by_side(crew: Crew, drafts: list[Draft], until: float) -> list[Draft]:
    """More buses, but smaller ones, may be cheaper, so the drafts compete until one has all the workers."""
    problem, start = crew.problem, crew.pace.fraction()
    unit = mileage_per_visit(problem, drafts[0])

    def keeps_up(rival: Draft, leader: Draft, patience: float) -> bool:
        margin = _RIVAL_MARGINS[int(np.sign(rival.buses - leader.buses))] * leader.cost / leader.buses
        fixed = problem.types["fixed"]
        return bool(fixed[rival.types].sum() <= fixed[leader.types].sum() + patience * margin)

    attempts = [
        held_to(problem, draft, first_penalties(problem, unit)) for draft in side_by_side(crew, drafts)
    ]
    for end in round_ends(crew, until):
        attempts = advance(crew, attempts, _shrinking(problem, unit), end)
        leader = min(attempts, key=lambda attempt: crew.rank(attempt.best))
        crew.show("choosing bus types", leader.best)
        patience = max(0.0, 1 - 1.5 * (end - start) / (until - start)) ** 2
        attempts = [attempt for attempt in attempts if keeps_up(attempt.best, leader.best, patience)]
        while len(attempts) < len(crew.workers):
            attempts.append(replace(leader, penalties=leader.penalties.copy()))
    return [attempt.best for attempt in attempts]


def _shrink_by_region(crew: Crew, drafts: list[Draft], until: float) -> list[Draft]:
    """Only the first draft is searched. What a region has not finished in its round is dropped."""
    draft, unit = drafts[0], mileage_per_visit(crew.problem, drafts[0])
    penalties, policy = first_penalties(crew.problem, unit), _shrinking(crew.problem, unit)
    for end in round_ends(crew, until, stretch=4):
        attempt = advance_regions(crew, held_to(crew.problem, draft, penalties), policy, end)
        draft = crew.show("choosing bus types", attempt.best)
    return [draft]


def _shrinking(problem: Problem, unit: float) -> Policy:
    """Smaller buses are rewarded, unless buses count first: no penalty could then buy a lost one back."""
    fixed_share = 0.0 if problem.rules["bus_weight"][0] else 1.0
    return replace(squeezing(unit), fixed_share=fixed_share, when_placed=SHRINK)
