"""Require the stops a batch at a time, from the morning's peak outwards, with a valid bound after each.

The peak sets the size of the fleet, so a large instance has a useful bound long before all its stops are in.
"""

from collections.abc import Iterator

import numpy as np

from sbrp.models.bound.column_generation import ColumnGeneration
from sbrp.models.bound.master import Master
from sbrp.models.pricing.kernels.label_room import Pickup

BATCH = 200
ALL_AT_ONCE = 600
REFINEMENTS = 0
ROUGHLY = 0.01
"""Within this share of the programme's value, the next batch comes in."""


def _from_the_peak(master: Master) -> list[slice]:
    """Each school's stops, nearest in time to the busiest moment first."""
    areas = master.graph.areas
    middles = np.array([(area.opens + area.closes) / 2 for area in areas])
    trips = np.array(master.side_rows.lower)[master.side_rows.trips]
    apart = np.abs(middles[:, None] - middles)
    ride = np.median([area.pickups.stops[Pickup.ride_limit].max() for area in areas])
    peak = np.argmax(np.exp(-apart / ride) @ trips)
    return [areas[school].rows for school in np.argsort(apart[peak], kind="stable")]


def roughly(bound: float, value: float) -> bool:
    return value - bound < ROUGHLY * value


def widen(generation: ColumnGeneration) -> Iterator[float]:
    """Yield valid bounds, in the objective's unit, until the last batch is required but not yet solved."""
    master = generation.master
    stops, added = master.graph.stops, 0
    due = 0 if stops > ALL_AT_ONCE else stops
    for rows in _from_the_peak(master):
        if added >= due and stops - added > BATCH / 2:
            yield from map(master.graph.in_units, generation.bounds(roughly, REFINEMENTS))
            due = added + BATCH
        master.require(rows)
        added += rows.stop - rows.start
