"""A plan as GeoJSON (RFC 7946): a line for each bus and a point for each place."""

import json
from itertools import groupby
from typing import Any

from sbrp.core import Depot, Instance, Plan, School, Stop
from sbrp.core.clock import clock
from sbrp.core.drives import Drive
from sbrp.formats.plans.plan_json import plain_number
from sbrp.reports.figures import Bus, buses_of
from sbrp.reports.geometry import drives_of
from sbrp.reports.rows import rows_of


def format_geojson(instance: Instance, plan: Plan) -> str:
    """The features of a filled-in plan. A stop that no bus serves has `served` false."""
    buses = buses_of(instance, plan)
    visits = {
        row.id: {"bus": bus.label, "order": row.order, "time": clock(row.time), "ride_seconds": row.ride}
        for bus in buses
        for row in rows_of(bus)
        if row.kind == "stop" and row.time is not None
    }
    reasons = {left.stop: {"reason": left.reason} for left in plan.unserved}
    features = [_line(instance, *each) for each in zip(buses, drives_of(instance, buses), strict=True)]
    features += [_point("depot", depot) for depot in instance.depots]
    for school in instance.schools:
        window = {"earliest": clock(school.earliest), "latest": clock(school.latest)}
        features.append(_point("school", school, name=school.name, **window))
    for stop in instance.stops:
        own = {
            "name": stop.name,
            "school": stop.school,
            "students": stop.students,
            "served": stop.id in visits,
        }
        features.append(_point("stop", stop, **own, **(visits.get(stop.id) or reasons.get(stop.id, {}))))
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False, default=plain_number) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "Feature",
        "geometry": {"type": shape, "coordinates": coordinates},
        "properties": properties,
    }


def _point(kind: str, place: Depot | School | Stop, **properties: Any) -> dict[str, Any]:
    return _feature("Point", [place.x, place.y], {"kind": kind, "id": place.id, **properties})


def _line(instance: Instance, bus: Bus, drives: list[Drive]) -> dict[str, Any]:
    points = [point for point, _ in groupby(p for drive in drives for p in drive.points.round(7).tolist())]
    if len(points) == 1:
        points *= 2  # A line needs two.
    route = bus.trace.route
    properties = {"kind": "route", "bus": bus.label, "bus_type": bus.type.name, "depot": bus.type.depot}
    totals = {"distance": route.distance, "unit": instance.travel.unit, "cost": route.cost}
    return _feature("LineString", points, properties | totals)
