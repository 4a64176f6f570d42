"""What the report's scripts draw, as JSON values."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from sbrp.core import Instance, Travel
from sbrp.core.clock import TIME_SLACK
from sbrp.core.drives import Drive
from sbrp.core.road_travel import RoadTravel
from sbrp.core.travel import EARTH_RADIUS_KM, KM_PER_MILE, Floats
from sbrp.reports.bus_runs import runs_of
from sbrp.reports.distances import shown_distance
from sbrp.reports.figures import Bus
from sbrp.reports.geometry import nodes_of
from sbrp.reports.lines import packed
from sbrp.reports.street_layer import street_layer
from sbrp.reports.timeline import Axis
from sbrp.validation import Verdict

# The map is this many whole units across, which keeps the file small and a city sharp at any zoom.
MAP_SIZE = 100_000

Projection = Callable[[Floats], Floats]


def map_data(
    instance: Instance, verdict: Verdict, buses: list[Bus], drives: list[list[Drive]], axis: Axis
) -> dict[str, Any]:
    """Places by node number, the streets, and for each bus its nodes, times, rides, runs and legs."""
    project, length = _projection(instance)
    travel, points, streets = instance.travel, project(instance.coordinates), None
    if isinstance(travel, RoadTravel) and length:
        visited = np.concatenate([points, *(project(drive.points) for own in drives for drive in own)])
        streets = street_layer(travel.street_lines(), project, length, visited)
    if length and travel.geographic:
        length /= KM_PER_MILE if instance.shown_unit == "mi" else 1.0
    elif length:
        length = shown_distance(instance, length)
    faulty = {(fault.bus, fault.ids[0]) for fault in verdict.violations if fault.ids}
    served = {call.node for bus in buses for call in bus.calls}
    return {
        "size": MAP_SIZE,
        "length": length,
        "unit": "km" if travel.geographic and instance.shown_unit != "mi" else instance.shown_unit,
        "streets": streets,
        "drivesOnLeft": isinstance(travel, RoadTravel) and travel.drives_on_left,
        "rideLimit": instance.rules.ride_limit,
        "firstSchool": len(instance.depots),
        "firstStop": len(instance.depots) + len(instance.schools),
        "ids": [node.id for node in instance.nodes],
        "names": [getattr(node, "name", "") for node in instance.nodes],
        "points": np.rint(points).astype(int).tolist(),
        "windows": [axis.place(school.earliest, school.latest) for school in instance.schools],
        "schoolOf": [instance.school_node[stop.school] for stop in instance.stops],
        "students": [int(stop.students) for stop in instance.stops],
        "unserved": [node for node in instance.stop_node.values() if node not in served],
        "faulty": [
            [call.node for call in bus.calls if (bus.label, call.place.id) in faulty] for bus in buses
        ],
        "buses": [_bus_data(instance, bus, own, project) for bus, own in zip(buses, drives, strict=True)],
    }


def _bus_data(instance: Instance, bus: Bus, drives: list[Drive], project: Projection) -> dict[str, Any]:
    return {
        "label": bus.label,
        "nodes": nodes_of(instance, bus),
        "times": [math.floor(time + TIME_SLACK) for time in (bus.leaves, *bus.times, bus.returns)],
        "orders": [order for order, visit in enumerate(bus.trace.route.visits, 1) if visit.time is not None],
        "loaded": [0, *(int(not call.empty) for call in bus.calls)],
        "rides": [[bus.calls[stop].node, round(ride)] for stop, ride in bus.rides.items()],
        "runs": [[run.positions.start + 1, run.positions.stop] for run in runs_of(bus)],
        "legs": packed([project(drive.points) for drive in drives], 2.0),
        "deadEnds": [
            [leg, *map(round, project(np.array(point)))]
            for leg, drive in enumerate(drives)
            for point in drive.dead_ends
        ],
    }


def _projection(instance: Instance) -> tuple[Projection, float | None]:
    """A function to map units, north up, and one map unit's length if known: in km on the globe."""
    (west, south), (east, north) = instance.coordinates.min(axis=0), instance.coordinates.max(axis=0)
    travel = instance.travel
    narrowing = math.cos(math.radians((south + north) / 2)) if travel.geographic else 1.0
    step = (float(max((east - west) * narrowing, north - south)) or 1.0) / MAP_SIZE

    corner, stretch = np.array([west, north]), np.array([narrowing, -1.0]) / step

    def project(points: Floats) -> Floats:
        return (points - corner) * stretch

    if travel.geographic:
        return project, step * math.radians(EARTH_RADIUS_KM)
    return project, step * travel.scale if isinstance(travel, Travel) else None
