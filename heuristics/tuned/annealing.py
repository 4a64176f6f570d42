"""The compiled loop: change the plan, and keep the change or undo it."""

import math

from sbrp.core.compiled import inline_subroutine, kernel, subroutine
from sbrp.heuristics.kernel.chance import below, uniform
from sbrp.heuristics.kernel.insertion import place_stop
from sbrp.heuristics.kernel.journal import commit, roll_back
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.reference import by_reference
from sbrp.heuristics.kernel.state import UNPLACED, State
from sbrp.heuristics.tuned.recreate import change, recreate
from sbrp.heuristics.tuned.ruin import loosen, ruin
from sbrp.heuristics.tuned.shrink import shrink_a_route
from sbrp.heuristics.tuned.tails import best_partner, random_cut, swap_tails
from sbrp.heuristics.tuned.workspace import PAUSE, SHRINK, Workspace


@kernel
def place_waiting(problem: Problem, state: State, work: Workspace) -> None:
    """Place as many of the waiting stops as will fit, in their order."""
    problem, state, work = by_reference(problem), by_reference(state), by_reference(work)
    control = work.control[0]
    for index in range(control.waiting):
        place_stop(problem, state, work.waiting[index], math.inf, work.place[0])
        commit(state)
    control.loose = 0
    _update_waiting(state, work)
    _keep_if_best(problem, state, work)


@kernel
def anneal(problem: Problem, state: State, work: Workspace, iterations: int) -> int:
    """Run up to `iterations` steps, and return how many were run."""
    problem, state, work = by_reference(problem), by_reference(state), by_reference(work)
    control = work.control[0]
    K = work.knobs
    for iteration in range(iterations):
        if control.waiting == 0 and control.when_placed == PAUSE:
            return iteration
        if control.waiting == 0 and control.when_placed == SHRINK:
            _lower_fixed_limit(problem, state, work)
        allowance = -control.temperature * math.log(1.0 - uniform(state))
        control.loose = 0
        seed = work.members[below(state, len(work.members))]
        if uniform(state) < K[7] and state.route_of[seed] >= 0:
            swapped = _swap_some_tails(problem, state, work, state.route_of[seed], control.temperature * K[8])
            accepted = swapped and change(problem, state, work) <= allowance
        else:
            accepted = _ruin_and_recreate(problem, state, work, seed, allowance)
        if accepted:
            commit(state)
            _update_waiting(state, work)
            _keep_if_best(problem, state, work)
        else:
            roll_back(state)
    return iterations


@inline_subroutine
def _lower_fixed_limit(problem: Problem, state: State, work: Workspace) -> None:
    """Shrink a route whatever the price, and from now on allow only fleets cheaper than the present one."""
    totals = state.totals[0]
    limit = totals.fixed * (1.0 - 1e-9)
    work.control[0].loose = 0
    if shrink_a_route(problem, state, work, int(work.knobs[14])) >= 0:
        totals.fixed_limit = limit
    commit(state)
    _update_waiting(state, work)
    _keep_if_best(problem, state, work)


@inline_subroutine
def _swap_some_tails(problem: Problem, state: State, work: Workspace, route: int, noise: float) -> bool:
    if work.control[0].counted and uniform(state) < 0.3:
        # With empty tails nothing moves, but the two routes choose their types again.
        other = below(state, state.totals[0].extent)
        cut, other_cut = state.routes[route].size, state.routes[other].size
        other = other if other != route and other_cut > 0 else -1
    else:
        cut = random_cut(state, route)
        other, other_cut, _ = best_partner(problem, state, route, cut, noise)
    return other >= 0 and swap_tails(problem, state, route, cut, other, other_cut)


@inline_subroutine
def _ruin_and_recreate(problem: Problem, state: State, work: Workspace, seed: int, allowance: float) -> bool:
    control = work.control[0]
    K = work.knobs
    for index in range(min(control.waiting, int(K[9]))):
        pick = index + below(state, control.waiting - index)
        stop = work.waiting[pick]
        work.waiting[pick], work.waiting[index] = work.waiting[index], stop
        work.penalties[stop] += control.growth
        allowance += work.penalties[stop]
        loosen(work, stop)
    if control.waiting > 0 and uniform(state) < K[10]:
        seed = work.waiting[0]
    if control.when_placed == SHRINK and uniform(state) < K[13]:
        shed = shrink_a_route(problem, state, work, int(K[15]))
        if shed >= 0:
            seed = shed
    ruin(problem, state, work, seed)
    if uniform(state) < K[11] and state.totals[0].touched > 0:
        route = state.journal[below(state, state.totals[0].touched)]
        if state.routes[route].size > 0:
            cut = random_cut(state, route)
            other, other_cut, _ = best_partner(problem, state, route, cut, control.temperature * K[12])
            if other >= 0 and not swap_tails(problem, state, route, cut, other, other_cut):
                return False
    return recreate(problem, state, work, allowance)


@subroutine
def _update_waiting(state: State, work: Workspace) -> None:
    """Those tried last are at the front of `waiting` and in `loose`."""
    control = work.control[0]
    count = 0
    for index in range(control.waiting):
        stop = work.waiting[index]
        if state.route_of[stop] == UNPLACED:
            work.waiting[count] = stop
            state.route_of[stop] = -3
            count += 1
    for index in range(control.loose):
        stop = work.loose[index]
        if state.route_of[stop] == UNPLACED:
            work.waiting[count] = stop
            count += 1
    for index in range(count):
        state.route_of[work.waiting[index]] = UNPLACED
    control.waiting = count


@subroutine
def _keep_if_best(problem: Problem, state: State, work: Workspace) -> None:
    control, totals = work.control[0], state.totals[0]
    missed = 0.0
    for index in range(control.waiting):
        missed += problem.nodes[work.waiting[index]].students + 1e-6
    worth = totals.cost + problem.rules[0].bus_weight * totals.buses
    if missed > control.best_missed + 1e-7 or (
        missed > control.best_missed - 1e-7 and worth >= control.best_value
    ):
        return
    control.best_missed, control.best_value = missed, worth
    for route in range(totals.extent):
        if work.best_routes[route].version != state.routes[route].version:
            work.best_routes[route] = state.routes[route]
            for position in range(1, state.routes[route].size + 1):
                work.best_nodes[route, position] = state.visits[route, position].node
