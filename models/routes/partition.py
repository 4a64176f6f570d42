"""The set partitioning model: one binary per route."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from sbrp.models.fleet_bounds import FleetBounds
from sbrp.models.routes.bitsets import membership
from sbrp.models.routes.listing import Columns


class FleetLimits(NamedTuple):
    """The fewest and most buses of each type and, in the last position, in all."""

    fewest: tuple[int, ...]
    most: tuple[int, ...]


def fleet_limits(fleet_bounds: FleetBounds, sizes: range) -> FleetLimits:
    """The limits that the fleet and a range of fleet sizes set."""
    return FleetLimits((0,) * len(fleet_bounds.available) + (sizes[0],), (*fleet_bounds.available, sizes[-1]))


def coefficients(columns: Columns, stops: int, limits: FleetLimits) -> np.ndarray:
    """The constraint matrix: a row per stop, a row per bus type, and a row for all buses."""
    of_type = columns.bus_type == np.arange(len(limits.most) - 1)[:, None]
    return np.vstack([membership(columns.stops, stops).T, of_type, np.ones((1, columns.size), dtype=bool)])


def partition_model(columns: Columns, stops: int, limits: FleetLimits) -> pyo.ConcreteModel:
    """Choose routes so that each stop is on exactly one, within the limits on the fleet."""
    matrix = coefficients(columns, stops, limits)
    model = pyo.ConcreteModel(name="routes")
    model.z = pyo.Var(range(columns.size), domain=pyo.Binary)
    z: Sequence[Any] = list(model.z.values())
    # Stands in for an empty sum, so that a row which no route enters is still a row.
    model.zero = pyo.Var(bounds=(0, 0))

    def row(number: int) -> Any:
        entered = np.flatnonzero(matrix[number]).tolist()
        return pyo.quicksum(z[r] for r in entered) if entered else model.zero

    def within_limits(position: int) -> Any:
        return (limits.fewest[position], row(stops + position), limits.most[position])

    types = len(limits.most) - 1
    costs = columns.cost.tolist()
    model.r1_cost = pyo.Objective(expr=pyo.quicksum(cost * z[r] for r, cost in enumerate(costs)))
    model.r2_served_once = pyo.Constraint(range(stops), rule=lambda _, i: row(i) == 1)
    model.r3_type_count = pyo.Constraint(range(types), rule=lambda _, m: within_limits(m))
    model.r4_fleet_size = pyo.Constraint(expr=within_limits(types))
    return model
