"""Rows against paths that no bus can drive in time, whatever comes before and after them."""

from collections.abc import Iterator

import numpy as np

from sbrp.models.branch_and_cut.arc_lp import ArcRow, arc_row
from sbrp.models.branch_and_cut.set_rows import FractionalPlan

MOST_STEPS = 200
"""From one first stop."""


def _late_paths(plan: FractionalPlan, first: int, most_missing: float) -> Iterator[tuple[float, list[int]]]:
    """Paths from `first` that are late, each with how much of it the plan does not drive."""
    network, school, flow = plan.arcs.network, plan.arcs.stops, plan.flow
    opens, closes = network.earliest, network.latest
    # What is missing, the path, its seconds without waits, the earliest end and the latest start.
    paths = [(0.0, [first], 0.0, opens[first], closes[first])]
    for _ in range(MOST_STEPS):
        if not paths:
            return
        missing, path, seconds, end, start = paths.pop()
        last = path[-1]
        onward = network.service[last] + network.quickest[last, school]
        ride = max(seconds + onward, max(end + onward, opens[school]) - start)
        if end > closes[last] or ride > network.ride_limit[first]:
            yield missing, path
            continue
        for stop in np.flatnonzero(flow[last, :school]).tolist():
            if stop not in path and (lack := missing + 1 - flow[path, stop].sum()) < most_missing:
                step = network.service[last] + network.time[last, stop]
                times = max(end + step, opens[stop]), min(start, closes[stop] - seconds - step)
                paths.append((lack, [*path, stop], seconds + step, *times))


def late_path_rows(plan: FractionalPlan, least_violation: float, count: int) -> Iterator[ArcRow]:
    """Of the arcs that lead forward among a path's stops, only the path itself has one fewer than stops."""
    arcs = plan.arcs
    found = [late for first in range(arcs.stops) for late in _late_paths(plan, first, 1 - least_violation)]
    for _, path in sorted(found, key=lambda late: (round(late[0], 3), len(late[1])))[:count]:
        position = np.full(arcs.stops + 1, np.nan)
        position[path] = range(len(path))
        yield arc_row(position[arcs.tail] < position[arcs.head], upper=len(path) - 2)
