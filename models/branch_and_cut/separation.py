"""Find rows that every plan keeps and a fractional plan breaks."""

from collections.abc import Iterator

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.branch_and_cut.arc_lp import ArcRow, arc_row
from sbrp.models.branch_and_cut.arcs import has_stop_windows
from sbrp.models.branch_and_cut.late_paths import late_path_rows
from sbrp.models.branch_and_cut.set_rows import FractionalPlan, distinct, entries_row, largest, resource_row
from sbrp.models.branch_and_cut.set_search import cheapest_sets
from sbrp.models.model_network import Flags

LEAST_VIOLATION = 0.01
"""In buses. A route that breaks a rule by less is left to the validator."""
MOST_CUTS = 8
"""Of one kind in one round."""


def violated_rows(plan: FractionalPlan, cliques: Flags) -> list[ArcRow]:
    """If the plan is whole and there are none, it has no subtour. `cliques` are sets of stops in conflict."""
    arcs, rows = plan.arcs, list[ArcRow]()
    if has_stop_windows(arcs.network):
        rows += late_path_rows(plan, LEAST_VIOLATION, MOST_CUTS)
    found = [_least_entered(plan, np.concatenate([plan.singles, cliques]))]
    for bus_type in arcs.types:
        own = arcs.bus_type == bus_type
        part = plan if own.all() else FractionalPlan(arcs, plan.x * own)
        if part is not plan:
            rows += _subtours_of_type(part, own)
        for resource in arcs.resources:
            sets, shortage = part.tightest_sets(resource)
            worst = largest(shortage, LEAST_VIOLATION / 3, MOST_CUTS)
            rows += [resource_row(arcs, resource, sets[at], own) for at in worst]
            found.append(sets)
    if any(resource.name in ("seats", "wheelchairs") for resource in arcs.resources):
        sets, entering = plan.grown()
        found.append(sets[largest(_fewest_buses(plan, sets, cliques) - entering, -0.5, 20 * MOST_CUTS)])
        if len(arcs.types) > 1:
            rows += _rounded_by_type(plan, distinct(np.concatenate(found)))
    sets = distinct(np.concatenate(found))
    fewest = _fewest_buses(plan, sets, cliques)
    worst = largest(fewest - plan.entries(sets), LEAST_VIOLATION, MOST_CUTS)
    return rows + [entries_row(arcs, sets[at], fewest[at]) for at in worst]


def _least_entered(plan: FractionalPlan, seeds: Flags) -> Flags:
    return cheapest_sets(plan.flow, np.zeros(len(plan.flow)), seeds)


def _fewest_buses(plan: FractionalPlan, sets: Flags, cliques: Flags) -> Floats:
    network, members = plan.arcs.network, sets.astype(float)
    room = np.maximum(1, network.room[:, plan.arcs.types].max(axis=1))
    by_room = np.ceil(members[:, :-1] @ network.room_taken.T / room).max(axis=1)
    return np.maximum(by_room, (members @ cliques.T).max(axis=1, initial=1))


def _subtours_of_type(part: FractionalPlan, own: Flags) -> Iterator[ArcRow]:
    """A type that serves a stop enters every set around it."""
    arcs, sets = part.arcs, _least_entered(part, part.singles)
    violations = part.entries(part.singles) - part.entries(sets)
    worst = largest(violations, LEAST_VIOLATION, len(sets))
    for stop in list({sets[stop].tobytes(): stop for stop in reversed(worst)}.values())[-MOST_CUTS:]:
        entering = sets[stop, arcs.head] & ~sets[stop, arcs.tail]
        yield arc_row((1.0 * entering - (arcs.head == stop)) * own, lower=0)


def _rounded_by_type(plan: FractionalPlan, sets: Flags) -> Iterator[ArcRow]:
    """The buses that enter a set have room for it: that row, under mixed-integer rounding by each size."""
    arcs, network = plan.arcs, plan.arcs.network
    by_type = [plan.between(1.0 * (arcs.bus_type == m)) for m in range(len(network.fleet))]
    entries = np.transpose([((~sets @ flow) * sets).sum(axis=1) for flow in by_type])
    for taken, room in zip(network.room_taken, network.room, strict=True):
        needed = (sets[:, :-1] @ taken)[:, None]
        useful = np.minimum(room, needed)
        for size in np.unique(room[room > 0]).tolist():
            rest = (needed - 1) % size + 1
            worth, fewest = useful // size + np.minimum(useful % size, rest) / rest, -(-needed[:, 0] // size)
            for at in largest(fewest - (worth * entries).sum(axis=1), LEAST_VIOLATION, MOST_CUTS // 2):
                entering = sets[at, arcs.head] & ~sets[at, arcs.tail]
                yield arc_row(entering * worth[at, arcs.bus_type], lower=fewest[at] - 1e-9)
