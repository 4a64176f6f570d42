"""Choose a route's bus type, and keep the plan's totals in step."""

import math

from sbrp.core.compiled import inline_subroutine, subroutine
from sbrp.heuristics.kernel.legs import leg
from sbrp.heuristics.kernel.problem import Problem
from sbrp.heuristics.kernel.state import NO_TYPE, State


@inline_subroutine
def cost_on_type(
    problem: Problem, bus_type: int, inner: float, first: int, last: int, deadline: float
) -> float:
    """What a route from node `first` to node `last` costs on one type; infinite if its depot cannot
    reach `first` by `deadline`, or cannot be reached.
    """
    bus = problem.types[bus_type]
    time_out, distance_out = leg(problem, bus.depot, first)
    distance = distance_out + inner + leg(problem, last, bus.depot)[1]
    if time_out > deadline or distance == math.inf:
        return math.inf
    return bus.fixed + bus.rate * distance


@subroutine
def cheapest_type(
    problem: Problem, state: State, held: int, peak: int, inner: float, first: int, last: int, deadline: float
) -> tuple[int, float]:
    """The cheapest type, and its cost, for a route that now holds type `held` (or NO_TYPE).

    A type qualifies if it seats `peak`, a bus of it is free, and it keeps within the limit on fixed cost.
    """
    totals = state.totals[0]
    allowance = totals.fixed_limit - totals.fixed
    if held != NO_TYPE:
        allowance = problem.types[held].fixed + max(allowance, 0.0)
    best_type, best_cost = NO_TYPE, math.inf
    for bus_type in range(len(problem.types)):
        bus = problem.types[bus_type]
        free = state.spare[bus_type] > 0 or bus_type == held
        if free and bus.seats >= peak and bus.fixed <= allowance and bus.fixed < best_cost:
            cost = cost_on_type(problem, bus_type, inner, first, last, deadline)
            if cost < best_cost:
                best_type, best_cost = bus_type, cost
    return best_type, best_cost


@inline_subroutine
def release_bus(problem: Problem, state: State, route: int) -> None:
    """Take a route's bus, if it has one, out of the totals."""
    header, totals = state.routes[route], state.totals[0]
    if header.type != NO_TYPE:
        state.spare[header.type] += 1
        totals.buses -= 1
        totals.cost -= header.cost
        totals.fixed -= problem.types[header.type].fixed
        header.type, header.cost = NO_TYPE, 0.0


@subroutine
def assign_bus(problem: Problem, state: State, route: int, bus_type: int, cost: float) -> None:
    """Put a route on a bus of the given type, starting and ending at its depot."""
    release_bus(problem, state, route)
    header, totals, visits = state.routes[route], state.totals[0], state.visits[route]
    bus = problem.types[bus_type]
    header.type, header.cost = bus_type, cost
    state.spare[bus_type] -= 1
    totals.buses += 1
    totals.cost += cost
    totals.fixed += bus.fixed
    totals.extent = max(totals.extent, route + 1)

    start, first, last, end = visits[0], visits[1], visits[header.size], visits[header.size + 1]
    start.node = end.node = bus.depot
    start.leg_time, start.leg_distance = leg(problem, bus.depot, first.node)
    last.leg_time, last.leg_distance = leg(problem, last.node, bus.depot)
    start.clock, start.ride_slack, end.latest = -start.leg_time, math.inf, math.inf

    header.upgrade_floor = header.upgrade_fixed = math.inf
    for other in range(len(problem.types)):
        if problem.types[other].seats > bus.seats:
            dearer = cost_on_type(problem, other, header.inner, first.node, last.node, math.inf) - cost
            header.upgrade_floor = min(header.upgrade_floor, dearer if dearer < math.inf else 0.0)
            header.upgrade_fixed = min(header.upgrade_fixed, problem.types[other].fixed - bus.fixed)
