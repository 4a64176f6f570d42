"""Follow the programme's buses at their true times, to see where rounding lets one catch a trip."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbrp.core.travel import Floats
from sbrp.models.bound.time_grid import TimeGrid
from sbrp.models.pricing.demand import Ints

FINEST_STEP = 3.0
LEAST_FLOW = 1e-3


class _Buses(NamedTuple):
    """A share of a bus, free at a node and truly at `ready`. Rounding at the nodes `gained` favours it."""

    ready: float
    node: int
    flow: float
    gained: tuple[int, ...]


def too_coarse_nodes(
    grid: TimeGrid, trips: NDArray[np.void], flows: Floats, tails: Ints, heads: Ints
) -> Ints:
    """The nodes to blame where a bus is too late for its next trip. A tail of -1 is the depot."""
    free: dict[int, list[_Buses]] = defaultdict(list)
    blamed: dict[int, float] = defaultdict(float)
    for trip in np.argsort(np.where(tails < 0, -1.0, grid.times[tails]), kind="stable").tolist():
        tail, head, wanted = int(tails[trip]), int(heads[trip]), float(flows[trip])
        opens, span, deadline = (float(trips[field][trip]) for field in ("opens", "span", "deadline"))
        waiting = free[grid.places[tail]] if tail >= 0 else [_Buses(0.0, tail, wanted, ())]
        waiting.sort(reverse=True)
        while wanted > LEAST_FLOW and waiting and waiting[-1].node <= tail:
            bus = waiting.pop()
            taken = min(wanted, bus.flow)
            wanted -= taken
            if bus.flow - taken > LEAST_FLOW:
                waiting.append(bus._replace(flow=bus.flow - taken))
            leaves, gained = bus.ready, bus.gained
            if leaves > deadline + FINEST_STEP:
                for node in gained:
                    blamed[node] += taken
                leaves, gained = deadline, ()
            ready = max(opens, leaves + span)
            if ready == opens or leaves <= grid.times[tail]:
                gained = ()
            late = (head,) if ready - grid.times[head] > FINEST_STEP else ()
            free[grid.places[head]].append(_Buses(ready, head, taken, gained + late))
    nodes = np.array([node for node, flow in blamed.items() if flow > 10 * LEAST_FLOW], dtype=np.int64)
    return nodes[grid.following(nodes) - grid.times[nodes] > FINEST_STEP]
