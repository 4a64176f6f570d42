"""Where the buses drive."""

import math
from itertools import islice, pairwise

import numpy as np

from sbrp.core import Instance, MatrixTravel
from sbrp.core.drives import Drive
from sbrp.core.road_travel import RoadTravel
from sbrp.reports.figures import Bus


def nodes_of(instance: Instance, bus: Bus) -> list[int]:
    """The nodes that a bus passes, from depot to depot. At an open end, the call there is repeated."""
    calls = [call.node for call in bus.calls]
    first, last = (calls[0], calls[-1]) if calls else [instance.depot_node[bus.type.depot]] * 2
    depot = instance.depot_node
    return [depot.get(bus.type.start or "", first), *calls, depot.get(bus.type.end or "", last)]


def drives_of(instance: Instance, buses: list[Bus]) -> list[list[Drive]]:
    """For each bus, the drive to each call and then the one home. With no known way it is a straight line."""
    legs = [leg for bus in buses for leg in pairwise(nodes_of(instance, bus))]
    if isinstance(travel := instance.travel, RoadTravel) and legs:
        pairs = [pair for bus in buses for pair in pairwise(_berths(instance, travel, bus))]
        found = travel.drives([start for start, _ in pairs], [end for _, end in pairs])
        drives = (
            drive if len(drive.points) else Drive(instance.coordinates[list(leg)])
            for leg, drive in zip(legs, found, strict=True)
        )
    else:
        drives = (_line(instance, *leg) for leg in legs)
    return [list(islice(drives, len(bus.calls) + 1)) for bus in buses]


def _berths(instance: Instance, travel: RoadTravel, bus: Bus) -> list[int]:
    chosen = [None, *(call.berth for call in bus.calls), None]
    chosen[0], chosen[-1] = None if bus.type.start else chosen[1], None if bus.type.end else chosen[-2]
    return [
        travel.berths_of(node)[0] if berth is None else berth
        for node, berth in zip(nodes_of(instance, bus), chosen, strict=True)
    ]


def _line(instance: Instance, start: int, end: int) -> Drive:
    """From place to place, by way of a matrix's own path if it has one."""
    travel, points = instance.travel, instance.coordinates[[start, end]]
    if isinstance(travel, MatrixTravel) and travel.path is not None:
        rows = instance.matrix_rows[[start, end]].tolist()
        if travel.times[rows[0], rows[1]] < math.inf:
            points = np.array([points[0], *travel.path(*rows), points[1]])
    return Drive(points)
