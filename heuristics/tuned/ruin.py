"""Ruin: take strings of stops out of related routes (after Christiaens and Vanden Berghe, 2020)."""

from sbrp.core.compiled import inline_subroutine, subroutine
from sbrp.heuristics.kernel.chance import below, uniform
from sbrp.heuristics.kernel.edits import drop_unplaced, position_of
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.state import UNPLACED, State
from sbrp.heuristics.tuned.workspace import Workspace


@inline_subroutine
def loosen(work: Workspace, stop: int) -> None:
    """List a stop for the next recreate step."""
    control = work.control[0]
    work.loose[control.loose] = stop
    control.loose += 1


@subroutine
def ruin(problem: Problem, state: State, work: Workspace, seed: int) -> None:
    """Cut one string from each of a few routes near `seed`, and list their stops as loose."""
    K = work.knobs
    routes_left = 1 + below(state, int(K[0]))
    related = work.related[1 if uniform(state) < K[2] else 0, seed]
    for index in range(-1, len(related)):
        stop = seed if index < 0 else related[index]
        route = state.route_of[stop]
        if route >= 0 and not state.routes[route].saved:
            _cut_string(problem, state, work, route, position_of(state, route, stop))
            routes_left -= 1
            if routes_left == 0:
                return


@subroutine
def _cut_string(problem: Problem, state: State, work: Workspace, route: int, position: int) -> None:
    K = work.knobs
    size = state.routes[route].size
    length = 1 + below(state, min(int(K[1]), size))
    kept = 0
    if length > 1 and uniform(state) < K[3]:
        kept = min(1 + below(state, 3), size - length)
    span = length + kept
    lowest, highest = max(1, position - span + 1), min(position, size - span + 1)
    start = lowest + below(state, highest - lowest + 1)
    kept_from = start + 1 + below(state, length - 1)
    _loosen_visits(problem, state, work, route, start, kept_from)
    _loosen_visits(problem, state, work, route, kept_from + kept, start + span)
    close_gaps(problem, state, work, route)


@subroutine
def close_gaps(problem: Problem, state: State, work: Workspace, route: int) -> None:
    """Drop a route's loose stops. Without the triangle inequality the rest may be infeasible; then it goes too."""
    while not drop_unplaced(problem, state, route):
        _loosen_visits(problem, state, work, route, 1, state.routes[route].size)


@subroutine
def _loosen_visits(problem: Problem, state: State, work: Workspace, route: int, start: int, end: int) -> None:
    for position in range(start, end):
        node = state.visits[route, position].node
        if problem.nodes[node].school >= 0:
            state.route_of[node] = UNPLACED
            loosen(work, node)
