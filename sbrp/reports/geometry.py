"""Where the buses drive."""

import math
from itertools import pairwise

from sbrp.core import Instance, MatrixTravel
from sbrp.reports.figures import Bus

Point = tuple[float, float]


def nodes_of(instance: Instance, bus: Bus) -> list[int]:
    """The nodes that a bus passes, from its depot and back."""
    depot = instance.depot_node[bus.type.depot]
    return [depot, *(call.node for call in bus.calls), depot]


def road_points(instance: Instance, bus: Bus) -> list[list[Point]]:
    """For each leg, the points of the roads between its ends; none where roads are not known."""
    nodes, travel = nodes_of(instance, bus), instance.travel
    if not isinstance(travel, MatrixTravel) or travel.path is None:
        return [[] for _ in nodes[1:]]
    return [
        list(travel.path(start, end)) if travel.times[start, end] < math.inf else []
        for start, end in pairwise(instance.matrix_rows[nodes].tolist())
    ]
