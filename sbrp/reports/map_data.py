"""What the report's scripts draw, as JSON values."""

import math
from collections.abc import Callable
from typing import Any

from sbrp.core import Instance, Travel
from sbrp.core.travel import EARTH_RADIUS_KM
from sbrp.reports.figures import Bus
from sbrp.reports.geometry import Point, nodes_of, road_points
from sbrp.reports.timeline import Axis
from sbrp.validation import Verdict

# The map is this many whole units across, which keeps the file small and a city sharp at any zoom.
MAP_SIZE = 1_000_000


def map_data(instance: Instance, verdict: Verdict, buses: list[Bus], axis: Axis) -> dict[str, Any]:
    """Places by node number, and for each bus its nodes, times, rides and the roads of its legs."""
    project, length = _projection(instance)
    faulty = {(fault.bus, fault.ids[0]) for fault in verdict.violations if fault.ids}
    served = {call.node for bus in buses for call in bus.calls}
    return {
        "size": MAP_SIZE,
        "length": length,
        "unit": "km" if instance.travel.geographic else instance.travel.unit,
        "rideLimit": instance.rules.ride_limit,
        "firstSchool": len(instance.depots),
        "firstStop": len(instance.depots) + len(instance.schools),
        "ids": [node.id for node in instance.nodes],
        "names": [getattr(node, "name", "") for node in instance.nodes],
        "points": [project((node.x, node.y)) for node in instance.nodes],
        "windows": [axis.place(school.earliest, school.latest) for school in instance.schools],
        "schoolOf": [instance.school_node[stop.school] for stop in instance.stops],
        "students": [int(stop.students) for stop in instance.stops],
        "unserved": [node for node in instance.stop_node.values() if node not in served],
        "faulty": [
            [call.node for call in bus.calls if (bus.label, call.place.id) in faulty] for bus in buses
        ],
        "buses": [_bus_data(instance, bus, project) for bus in buses],
    }


def _bus_data(instance: Instance, bus: Bus, project: Callable[[Point], list[int]]) -> dict[str, Any]:
    roads = road_points(instance, bus)
    return {
        "label": bus.label,
        "nodes": nodes_of(instance, bus),
        "times": [round(time) for time in (bus.leaves, *bus.times, bus.returns)],
        "orders": [order for order, visit in enumerate(bus.trace.route.visits, 1) if visit.time is not None],
        "loaded": [0, *(int(not call.empty) for call in bus.calls)],
        "rides": [[bus.calls[stop].node, round(ride)] for stop, ride in bus.rides.items()],
        "roads": [list(map(project, leg)) for leg in roads] if any(roads) else None,
    }


def _projection(instance: Instance) -> tuple[Callable[[Point], list[int]], float | None]:
    """A function to map units, north up, and one map unit's length in the instance's unit, if known."""
    (west, south), (east, north) = instance.coordinates.min(axis=0), instance.coordinates.max(axis=0)
    travel = instance.travel
    narrowing = math.cos(math.radians((south + north) / 2)) if travel.geographic else 1.0
    step = (float(max((east - west) * narrowing, north - south)) or 1.0) / MAP_SIZE

    def project(point: Point) -> list[int]:
        return [round((point[0] - west) * narrowing / step), round((north - point[1]) / step)]

    if travel.geographic:
        return project, step * math.radians(EARTH_RADIUS_KM)
    return project, step * travel.scale if isinstance(travel, Travel) else None
