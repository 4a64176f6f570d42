"""Where a route calls at a school, or could. The answer is remembered until the route changes."""

import math

from sbrp.core.compiled import inline_subroutine, subroutine
from sbrp.heuristics.kernel.legs import leg
from sbrp.heuristics.kernel.problem import UNLIMITED, Problem, Records
from sbrp.heuristics.kernel.state import State

_LAST_BIT = 62


@inline_subroutine
def school_access(problem: Problem, state: State, route: int, school: int) -> Records:
    """The ACCESS record of a route that is not empty."""
    header = state.routes[route]
    # A route being edited has a record of its own, so that a roll-back finds the old one intact.
    access = state.access[header.saved, school, route]
    if access.version != header.version:
        _survey(problem, state, route, school, access)
    return access


@inline_subroutine
def anchor_bit(access: Records, position: int) -> int:
    """The bit for a position in `access.anchors`. The last bit stands for all later positions too."""
    return 1 << min(position - access.first, _LAST_BIT)


@subroutine
def _survey(problem: Problem, state: State, route: int, school: int, access: Records) -> None:
    header, visits = state.routes[route], state.visits[route]
    site, rules = problem.nodes[school], problem.rules[0]
    access.version, access.calls, access.anchors = header.version, 0, 0
    access.load, access.detour = UNLIMITED + 1, math.inf
    start = 0
    while visits[start + 1].latest < site.earliest:
        start += 1
    for position in range(start, header.size):
        if visits[position + 1].node == school:
            access.calls, access.anchors, access.first, access.last = 1, 1, position, position
            access.load, access.detour = visits[position].load, 0.0
            return
        if visits[position].earliest > site.latest:
            break

    for position in range(start, header.size + 1):
        visit, following = visits[position], visits[position + 1]
        if visit.riders > 0 and not rules.mixed:
            continue
        detour = 0.0
        if not rules.shortcuts:
            departure = visit.earliest + visit.service
            if departure > site.latest:
                break
            time_in, distance_in = leg(problem, visit.node, school)
            if departure + time_in > site.latest:
                continue
            time_out, distance_out = leg(problem, school, following.node)
            arrival = max(departure + time_in, site.earliest) + rules.unloading + time_out
            delay = time_in + rules.unloading + time_out - visit.leg_time
            if arrival > following.latest or delay > visit.ride_slack:
                continue
            detour = distance_in + distance_out - visit.leg_distance
        if access.anchors == 0:
            access.first = position
        access.anchors |= anchor_bit(access, position)
        access.last, access.load, access.detour = (
            position,
            min(access.load, visit.load),
            min(access.detour, detour),
        )
