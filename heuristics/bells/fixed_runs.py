"""The runs of a single-load plan, as jobs that move with their schools' bells."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sbrp.core import Instance, Route
from sbrp.core.travel import Floats, Indices


class FixedRuns(NamedTuple):
    """The runs of one half of the day, in the order of their groups. Times are those of its morning."""

    direction: float  # -1 for an afternoon, whose time runs backwards.
    group: Indices
    school: Indices  # Nodes.
    first_stop: Indices
    length: Floats  # Seconds from the first stop to the school.
    unloading: Floats  # With the layover.
    earliest: Floats  # The school's window.
    latest: Floats


def fixed_runs(
    morning: Instance, routes: Sequence[Route], direction: float, group_of: Mapping[str, int]
) -> FixedRuns:
    """`routes` are timetabled."""
    rules, rows = morning.rules, []
    for route in routes:
        first = 0
        for at, visit in enumerate(route.visits):
            if visit.kind == "school":
                opener, node = route.visits[first], morning.school_node[visit.id]
                school = morning.schools[node - len(morning.depots)]
                length = (visit.time or 0.0) - (opener.time or 0.0)
                unloading = rules.unloading(route.visits[at - 1].load or 0) + rules.layover
                numbers = group_of[visit.id], node, morning.stop_node[opener.id]
                rows.append((*numbers, length, unloading, school.earliest, school.latest))
                first = at + 1
    table = np.array(sorted(rows)).reshape(-1, 7).T
    return FixedRuns(direction, *table[:3].astype(np.intp), *table[3:])


def deadheads(morning: Instance, runs: FixedRuns) -> Floats:
    """Seconds from each run's school to each one's first stop; infinite where it may not follow."""
    schools, own = np.unique(runs.school, return_inverse=True)
    seconds = morning.legs(schools[:, None], runs.first_stop)[0][own]
    np.fill_diagonal(seconds, np.inf)
    if morning.rules.calls_per_school == 1:
        seconds[np.equal.outer(own, own)] = np.inf
    return seconds
