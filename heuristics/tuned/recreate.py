"""Recreate: put the loose stops back, one by one, each at its cheapest place."""

import math

from sbrp.core.compiled import inline_subroutine, subroutine
from sbrp.heuristics.kernel.chance import uniform
from sbrp.heuristics.kernel.insertion import place_stop
from sbrp.heuristics.kernel.legs import leg
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.state import State
from sbrp.heuristics.tuned.workspace import Workspace


@inline_subroutine
def value(problem: Problem, state: State, work: Workspace, record: int) -> float:
    """What annealing minimises, without the penalties: now (`record` 0) or at the last commit (1)."""
    totals, share = state.totals[record], work.control[0].fixed_share
    return totals.cost - (1.0 - share) * totals.fixed


@inline_subroutine
def change(problem: Problem, state: State, work: Workspace) -> float:
    buses = state.totals[0].buses - state.totals[1].buses
    weight = problem.rules[0].bus_weight * work.control[0].fixed_share
    return value(problem, state, work, 0) - value(problem, state, work, 1) + weight * buses


@subroutine
def recreate(problem: Problem, state: State, work: Workspace, allowance: float) -> bool:
    """Place the loose stops. Returns False as soon as the plan has worsened by more than `allowance`."""
    control = work.control[0]
    _order_loose(problem, state, work)
    for index in range(control.loose):
        stop = work.loose[index]
        ceiling = math.inf
        if not problem.rules[0].shortcuts:
            room = allowance - change(problem, state, work)
            if room < 0:
                return False
            if control.fixed_share == 1.0 and room < work.penalties[stop]:
                ceiling = room
        if not place_stop(problem, state, stop, ceiling, work.place[0]):
            allowance -= work.penalties[stop]
    return change(problem, state, work) <= allowance


@subroutine
def _order_loose(problem: Problem, state: State, work: Workspace) -> None:
    """Sort at random, most students first, farthest from school first, or highest penalty first."""
    K = work.knobs
    rule = uniform(state)
    for index in range(work.control[0].loose):
        stop = work.loose[index]
        node = problem.nodes[stop]
        if rule < K[4]:
            key = uniform(state)
        elif rule < K[5]:
            key = node.students + uniform(state)
        elif rule < K[6] or work.control[0].growth == 0:
            key = leg(problem, stop, node.school)[0]
        else:
            key = work.penalties[stop] * (1 + 1e-6 * uniform(state))
        while index > 0 and work.keys[index - 1] < key:
            work.keys[index], work.loose[index] = work.keys[index - 1], work.loose[index - 1]
            index -= 1
        work.keys[index], work.loose[index] = key, stop
