"""What the local search keeps beside the plan: neighbour lists, the record, and the move in hand."""

from typing import NamedTuple

import numpy as np

from sbrp.core.compiled import inline_subroutine, subroutine
from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.insertion import new_place
from sbrp.heuristics.kernel.neighbours import nearest_stops
from sbrp.heuristics.kernel.problem import Problem, Records, record_type
from sbrp.heuristics.kernel.state import ROUTE, Integers, State
from sbrp.heuristics.paper.parameters import PaperParameters

# The record is the best plan of this descent, with `record_cost` and `record_buses`; `records` counts how
# often it was beaten. `predicted` is what the last move was expected to add to the objective.
CONTROL = record_type("deviation record_cost predicted", "record_buses records first_acceptance searches")


class Workspace(NamedTuple):
    """`savings` is what taking each stop out would save. `seen` marks the routes that a search has tried."""

    control: Records
    neighbours: Integers
    savings: Floats
    seen: Integers
    place: Records
    record_nodes: Integers
    record_routes: Records


def neighbour_lists(problem: Problem, parameters: PaperParameters) -> Integers:
    """For each stop node, itself and the min(n/2, 150) stops nearest to it in travel time."""
    stops = len(problem.nodes) - int(problem.rules["first_stop"][0])
    count = max(1, min(parameters.neighbours, int(parameters.neighbour_share * stops)))
    return nearest_stops(problem, count + 1, np.zeros(stops))


def new_workspace(problem: Problem, state: State, parameters: PaperParameters) -> Workspace:
    """The workspace of a search on `state`."""
    control = np.zeros(1, CONTROL)
    control["deviation"] = parameters.deviation
    control["first_acceptance"] = parameters.acceptance == "first"
    return Workspace(
        control=control,
        neighbours=neighbour_lists(problem, parameters),
        savings=np.zeros(len(problem.nodes)),
        seen=np.zeros(len(state.routes), np.int64),
        place=new_place(),
        record_nodes=np.zeros(state.visits.shape, np.int64),
        record_routes=np.zeros(len(state.routes), ROUTE),
    )


@inline_subroutine
def change(problem: Problem, state: State) -> float:
    """What the edits since the last commit add to the objective."""
    now, before = state.totals[0], state.totals[1]
    return now.cost - before.cost + problem.rules[0].bus_weight * (now.buses - before.buses)


@inline_subroutine
def _above_record(problem: Problem, state: State, work: Workspace) -> float:
    control, totals = work.control[0], state.totals[0]
    return (
        totals.cost
        - control.record_cost
        + problem.rules[0].bus_weight * (totals.buses - control.record_buses)
    )


@inline_subroutine
def _rounding(state: State) -> float:
    return 1e-11 * abs(state.totals[0].cost) + 1e-12


@subroutine
def allowance(problem: Problem, state: State, work: Workspace) -> float:
    """A move must add less than this: it improves the plan, or ends within the deviation of the record."""
    margin = work.control[0].deviation * state.totals[0].cost
    return max(margin - _above_record(problem, state, work), 0.0) - _rounding(state)


@subroutine
def keep_record(problem: Problem, state: State, work: Workspace) -> None:
    """Copy the plan if it beats the record."""
    if _above_record(problem, state, work) >= -_rounding(state):
        return
    control, totals = work.control[0], state.totals[0]
    control.record_cost, control.record_buses = totals.cost, totals.buses
    control.records += 1
    for route in range(totals.extent):
        if work.record_routes[route].version != state.routes[route].version:
            work.record_routes[route] = state.routes[route]
            for position in range(1, state.routes[route].size + 1):
                work.record_nodes[route, position] = state.visits[route, position].node
