"""Our problem as VROOM's pickup and delivery problem: a shipment from each stop to its school.

VROOM has no ride limit. Each school therefore gets a deadline within its window: unloading begins by then,
and no pickup is more than one ride limit before it. That keeps our rules, and is tighter than they are.
"""

import math
from datetime import timedelta

import numpy as np
import vroom

from sbrp.core import InputError, Instance, Plan, Route, Visit
from sbrp.core.extra_rules import require_honoured
from sbrp.core.travel import Floats

UNLOADING_GRACE = 159.0
"""VROOM holds each stop's unloading to the deadline, so a full bus must come about this much earlier."""
EXPLORATION_LEVEL = 5
_TICKS = 10  # VROOM counts in whole numbers; tenths of a second hold the benchmark's service times.
_NEVER = 48 * 3600
_LARGEST_COST = 1e9  # Its costs must add up within 32 bits.
_STOPS_PER_BUS = 6


def solve_with_vroom(instance: Instance, time_limit: float | None, threads: int, strict: bool) -> Plan:
    """VROOM's cheapest plan, unjudged. The deadline is the window's end or, if `strict`, near its middle."""
    if instance.rules.load == "single":
        raise InputError("VROOM cannot keep the students of two schools apart; use --load mixed")
    require_honoured(instance, "VROOM", ["calls_per_school"])
    problem = vroom.Input()
    types = _add_buses(problem, instance)
    _add_stops(problem, instance, strict)
    timeout = None if time_limit is None else timedelta(seconds=time_limit)
    steps = problem.solve(exploration_level=EXPLORATION_LEVEL, nb_threads=threads, timeout=timeout).routes
    visits: dict[int, list[Visit]] = {}
    for bus, kind, node in zip(steps["vehicle_id"], steps["type"], steps["location_index"], strict=True):
        if kind in ("pickup", "delivery"):
            visit = Visit("stop" if kind == "pickup" else "school", instance.nodes[node].id)
            if visits.setdefault(bus, [])[-1:] != [visit]:
                visits[bus].append(visit)
    routes = tuple(Route(visits=tuple(calls), bus_type=types[bus]) for bus, calls in visits.items())
    return Plan(routes=routes, method="vroom", objective="cost", workers=threads)


def _whole(table: Floats) -> np.ndarray:
    return np.ceil(table).astype(np.uint32)


def _add_buses(problem: vroom.Input, instance: Instance) -> list[str]:
    """Add the fleet with its travel, and return each vehicle's type. An unlimited type gets ample buses."""
    stops, nodes = len(instance.stops), np.arange(len(instance.nodes))
    ample = max(min(stops, 20), math.ceil(stops / _STOPS_PER_BUS))
    buses = [kind for kind in instance.fleet for _ in range(ample if kind.count is None else kind.count)]
    times, distances = instance.legs(nodes[:, None], nodes)
    distances = np.where(np.isfinite(distances), distances, 0.0)
    profiles = {rate: f"rate {rate}" for rate in {kind.cost_per_distance for kind in buses}}
    dearest = (
        sum(bus.fixed_cost for bus in buses) + 2 * (stops + len(buses)) * max(profiles) * distances.max()
    )
    scale = _LARGEST_COST / max(dearest, 1.0)
    for rate, profile in profiles.items():
        problem.set_durations_matrix(profile, _whole(np.minimum(times, _NEVER) * _TICKS))
        problem.set_costs_matrix(profile, _whole(distances * rate * scale))
    for number, bus in enumerate(buses):
        depot = instance.depot_node[bus.depot]
        vehicle = vroom.Vehicle(
            number,
            start=depot,
            end=depot,
            profile=profiles[bus.cost_per_distance],
            capacity=[bus.seats],
            costs=vroom.VehicleCosts(fixed=round(bus.fixed_cost * scale)),
            time_window=_window(0, _NEVER),
        )
        problem.add_vehicle(vehicle)
    return [bus.name for bus in buses]


def _window(opens: float, closes: float) -> vroom.TimeWindow:
    start = math.ceil(max(opens, 0) * _TICKS)
    return vroom.TimeWindow(start, max(start, math.floor(closes * _TICKS)))


def _add_stops(problem: vroom.Input, instance: Instance, strict: bool) -> None:
    rules, schools = instance.rules, {school.id: school for school in instance.schools}
    for number, (stop, ride_limit) in enumerate(zip(instance.stops, instance.ride_limits, strict=True)):
        school = schools[stop.school]
        middle = (school.earliest + school.latest) / 2
        deadline = min(middle + UNLOADING_GRACE, school.latest) if strict else school.latest
        opens = max(deadline - ride_limit, stop.earliest or 0)
        pickup = vroom.ShipmentStep(
            number,
            location=instance.stop_node[stop.id],
            default_service=round(rules.boarding(stop.students) * _TICKS),
            time_windows=[_window(opens, deadline if stop.latest is None else stop.latest)],
        )
        delivery = vroom.ShipmentStep(
            number,
            location=instance.school_node[school.id],
            default_setup=round(rules.unloading_time * _TICKS),
            default_service=round(rules.unloading_per_student * stop.students * _TICKS),
            time_windows=[_window(school.earliest, deadline)],
        )
        problem.add_shipment(pickup, delivery, amount=vroom.Amount([stop.students]))
