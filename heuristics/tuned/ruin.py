"""Ruin: take strings of visits out of related routes (after Christiaens and Vanden Berghe, 2020)."""

from sbrp.core.compiled import spliced, subroutine
from sbrp.heuristics.kernel.edits import drop_unplaced, position_of
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.rng import below
from sbrp.heuristics.kernel.state import UNPLACED, State
from sbrp.heuristics.tuned.workspace import Workspace, loosen

MOST_ROUTES = 4
LONGEST_STRING = 11
"""Long enough to span two trips of the benchmark, which lets them be chained anew."""


@spliced
def ruin(problem: Problem, state: State, work: Workspace, seed: int) -> None:
    """Cut one string from each of a few routes near the stop `seed`, and list their stops as loose."""
    routes_left = 1 + below(state, MOST_ROUTES)
    related = work.related[below(state, 2), seed]
    for index in range(-1, len(related)):
        stop = seed if index < 0 else related[index]
        route: int = state.route_of[stop]
        if routes_left == 0:
            break
        if route >= 0 and not state.routes[route].saved:
            size, position = state.routes[route].size, position_of(state, route, stop)
            length = 1 + below(state, min(LONGEST_STRING, size))
            lowest, highest = max(1, position - length + 1), min(position, size - length + 1)
            start = lowest + below(state, highest - lowest + 1)
            take_off(problem, state, work, route, start, start + length)
            routes_left -= 1


@subroutine
def take_off(problem: Problem, state: State, work: Workspace, route: int, start: int, end: int) -> None:
    """Loosen the stops from position `start` to before `end`."""
    while True:
        for position in range(start, end):
            node = state.visits[route, position].node
            if problem.nodes[node].school >= 0:
                state.route_of[node] = UNPLACED
                loosen(work, node)
        if drop_unplaced(problem, state, route):
            return
        # Without the triangle inequality, what is left may be infeasible. Then it goes too.
        start, end = 1, state.routes[route].size
