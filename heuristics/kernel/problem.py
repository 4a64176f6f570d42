"""An instance as the arrays that kernels read. Node numbers are the instance's."""

from typing import Any, NamedTuple

import numpy as np

from sbrp.core import Instance, MatrixTravel
from sbrp.core.clock import TIME_SLACK
from sbrp.core.plan import Objective
from sbrp.core.travel import EARTH_RADIUS_KM, Floats

Records = Any
"""A structured array, or one of its records. Kernels read the fields as attributes."""

MANHATTAN, EUCLIDEAN, SPHERE, MATRIX = range(4)
UNLIMITED = 1 << 30
LATENESS = TIME_SLACK / 2
"""Added to limits, so that a plan that is exactly on time passes here and in the validator too."""


def record_type(floats: str, integers: str) -> np.dtype[np.void]:
    """An aligned record with the named float64 and int64 fields."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()]
    return np.dtype(fields, align=True)


# `school` is -1 for depots and schools. `row` indexes the matrices. x, y and z are in distance units.
# A search may steer itself by scaling the distance to and from a node by `weight`, and by adding a `toll`
# on arrival.
NODE = record_type("x y z earliest latest boarding ride_limit weight toll", "school students row")
BUS_TYPE = record_type("fixed rate", "seats depot count")
RULES = record_type(
    "pace diameter unloading unloading_per_student bus_weight",
    "metric mixed shortcuts first_school first_stop most_seats",
)


class Problem(NamedTuple):
    """`rules` has one record. Its `pace` is seconds per distance unit, `diameter` is the sphere's,
    `bus_weight` is what the objective adds for each bus, and `shortcuts` says that a detour may save time
    or distance, which turns off the pruning that rests on the triangle inequality.
    """

    nodes: Records
    types: Records
    rules: Records
    times: Floats
    distances: Floats


def build_problem(instance: Instance, objective: Objective = "cost") -> Problem:
    """Lay an instance out for the kernels."""
    types = np.zeros(len(instance.fleet), BUS_TYPE)
    for index, bus in enumerate(instance.fleet):
        count = UNLIMITED if bus.count is None else min(bus.count, UNLIMITED)
        seats = min(bus.seats, UNLIMITED)
        types[index] = bus.fixed_cost, bus.cost_per_distance, seats, instance.depot_node[bus.depot], count

    rules = np.zeros(1, RULES)
    rules["unloading"] = instance.rules.unloading_time
    rules["unloading_per_student"] = instance.rules.unloading_per_student
    rules["mixed"] = instance.rules.load == "mixed"
    rules["first_school"] = len(instance.depots)
    rules["first_stop"] = len(instance.depots) + len(instance.schools)
    rules["most_seats"] = types["seats"][types["count"] > 0].max(initial=0)

    nodes = _nodes(instance)
    times, distances = _lay_out_travel(instance, nodes, rules)
    if objective == "buses":
        rules["bus_weight"] = cost_ceiling(instance)
    return Problem(nodes, types, rules, times, distances)


def cost_ceiling(instance: Instance) -> float:
    """More than any plan can cost."""
    if isinstance(instance.travel, MatrixTravel):
        distances = instance.travel.distances
        longest = distances.max(where=np.isfinite(distances), initial=0.0)
    else:
        longest = 2 * instance.legs(0, np.arange(len(instance.nodes)))[1].max()
    dearest = max(bus.fixed_cost + 3 * longest * bus.cost_per_distance for bus in instance.fleet)
    return float(len(instance.stops) * dearest) + 1.0


def _nodes(instance: Instance) -> Records:
    nodes = np.zeros(len(instance.nodes), NODE)
    nodes["school"], nodes["latest"], nodes["row"] = -1, np.inf, instance.matrix_rows
    nodes["weight"] = 1.0
    first_stop = len(instance.depots) + len(instance.schools)
    schools, stops = nodes[len(instance.depots) : first_stop], nodes[first_stop:]
    schools["earliest"] = [school.earliest for school in instance.schools]
    schools["latest"] = [school.latest + LATENESS for school in instance.schools]
    stops["school"] = [instance.school_node[stop.school] for stop in instance.stops]
    stops["students"] = [min(stop.students, UNLIMITED) for stop in instance.stops]
    stops["boarding"] = [instance.rules.boarding(stop.students) for stop in instance.stops]
    stops["ride_limit"] = np.array(instance.ride_limits) + LATENESS
    # A stop's window is narrowed to what its school's window and its ride limit allow.
    own_school = nodes[stops["school"]]
    opens = [stop.earliest or 0.0 for stop in instance.stops]
    closes = [np.inf if stop.latest is None else stop.latest + LATENESS for stop in instance.stops]
    stops["earliest"] = np.maximum(opens, own_school["earliest"] - stops["ride_limit"])
    stops["latest"] = np.minimum(closes, own_school["latest"] - stops["boarding"])
    return nodes


def _lay_out_travel(instance: Instance, nodes: Records, rules: Records) -> tuple[Floats, Floats]:
    travel = instance.travel
    if isinstance(travel, MatrixTravel):
        rules["metric"] = MATRIX
        rules["shortcuts"] = _has_shortcuts(travel.times) or _has_shortcuts(travel.distances)
        return travel.times, travel.distances
    rules["pace"] = 3600.0 / travel.speed
    if travel.geographic:
        longitude, latitude = np.radians(instance.coordinates).T
        radius = EARTH_RADIUS_KM * travel.scale
        rules["metric"], rules["diameter"] = SPHERE, 2 * radius
        nodes["x"] = radius * np.cos(latitude) * np.cos(longitude)
        nodes["y"] = radius * np.cos(latitude) * np.sin(longitude)
        nodes["z"] = radius * np.sin(latitude)
    else:
        rules["metric"] = MANHATTAN if travel.metric == "manhattan" else EUCLIDEAN
        nodes["x"], nodes["y"] = instance.coordinates.T * travel.scale
    unused = np.zeros((1, 1))
    unused.flags.writeable = False  # As a real matrix is, so that one compiled version serves both.
    return unused, unused


def _has_shortcuts(table: Floats) -> bool:
    """Whether a way through a third place ever beats the direct one; judged on a sample of a large table."""
    step = 1 + len(table) // 160
    if step > 1 and np.isinf(table).any():
        return True
    sample = table[::step, ::step]
    return any((sample[:, [via]] + sample[via] < sample * (1 - 1e-9)).any() for via in range(len(sample)))
