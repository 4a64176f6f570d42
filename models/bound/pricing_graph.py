"""The tables from which trips are priced: one set for each school, and none for all pairs of stops."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from sbrp.core import Instance
from sbrp.core.progress import Watch
from sbrp.core.travel import Floats
from sbrp.models.bound.demand import Demand, Ints, PricedFleet, whole_number
from sbrp.models.bound.kernels.joining import Approach
from sbrp.models.bound.kernels.ng_routes import Pickups

NEIGHBOURS = 8
"""How many stops each stop remembers. A run may repeat a stop only after leaving its neighbourhood."""
MEMORY_BITS = 63
MOST_LOADS = 1024
"""Beyond this many seats, students are counted in groups and rounded down."""
BUS_PRICE = 1000.0
"""Costs are scaled so that a dear bus has about this price, whatever the currency."""


@dataclass(frozen=True)
class Carried:
    """Those of a school's `stops` that can be aboard when the bus unloads at the school `origin`."""

    origin: int
    stops: Ints
    inward: Floats
    ride_limit: Floats
    opens: float
    closes: float

    def pickups(self, run: Pickups) -> Pickups:
        """The school's `run`, cut down to these stops and ending at the origin. Too large to keep for all."""
        stops = self.stops
        pairs = np.ix_(stops, np.append(stops, -1))
        seconds = run.seconds[pairs]
        seconds[:, -1] = self.inward
        return Pickups(
            seconds,
            np.zeros_like(seconds),
            run.load[stops],
            run.earliest[stops],
            run.latest[stops],
            self.ride_limit,
            run.bits[stops],
            run.shared[pairs],
            self.opens,
            self.closes,
        )


@dataclass(frozen=True)
class Area:
    """One school. `rows` numbers its stops among all stops; `carried` is empty under single load."""

    rows: slice
    run: Pickups
    approach: Approach
    carried: tuple[Carried, ...]


@dataclass(frozen=True)
class PricingGraph:
    """A whole instance. Prices are costs times `scale`; `home[type, school]` prices the drive back."""

    areas: tuple[Area, ...]
    fleet: PricedFleet
    scale: float
    home: Floats
    unloading: float
    unloading_per_load: float
    calls_per_school: int

    @property
    def stops(self) -> int:
        return self.areas[-1].rows.stop

    def in_units(self, price: float) -> float:
        """A bound on price as a bound on the objective."""
        return whole_number(price / self.scale) if self.fleet.whole else price / self.scale

    @property
    def mixed(self) -> bool:
        return any(area.carried for area in self.areas)


def _memories(seconds: Floats) -> tuple[Ints, Ints]:
    """Each stop's bit, and the bits that each pair remembers. No neighbourhood has a bit twice."""
    count = len(seconds)
    position = np.arange(count) % MEMORY_BITS
    bits = np.int64(1) << position
    apart = np.minimum(seconds, seconds.T)
    np.fill_diagonal(apart, -1.0)
    remembers = np.zeros((count, count), dtype=bool)
    for stop, nearest in enumerate(np.argsort(apart, axis=1, kind="stable")):
        _, distinct = np.unique(position[nearest], return_index=True)
        remembers[stop, nearest[np.sort(distinct)[:NEIGHBOURS]]] = True
    shared = np.zeros((count, count + 1), dtype=np.int64)
    for stop, column in enumerate(remembers.T):
        shared[np.ix_(np.flatnonzero(column), np.flatnonzero(column))] |= bits[stop]
    return bits, shared


def _pickups(instance: Instance, demand: Demand, group: int) -> Pickups:
    seconds, distance = instance.legs(demand.stops[:, None], np.append(demand.stops, demand.node))
    return Pickups(
        seconds + demand.boarding[:, None],
        distance,
        demand.students // group,
        demand.earliest,
        demand.latest,
        demand.ride_limit,
        *_memories(seconds[:, :-1]),
        demand.opens,
        demand.closes,
    )


def _carried(instance: Instance, demand: Demand, origin: int, via: Demand) -> Carried | None:
    onward = instance.rules.unloading_time + float(instance.legs(via.node, demand.node)[0])
    closes = min(via.closes, demand.closes - onward)
    if closes < via.opens:
        return None
    inward = instance.legs(demand.stops, via.node)[0] + demand.boarding
    limit = demand.ride_limit - onward
    stops = np.flatnonzero((inward <= limit) & (demand.earliest + inward <= closes))
    if not len(stops):
        return None
    return Carried(origin, stops, inward[stops], limit[stops], via.opens, closes)


def _area(instance: Instance, demands: list[Demand], school: int, group: int) -> Area:
    demand = demands[school]
    origins = np.array([*(other.node for other in demands), *range(len(instance.depots))])
    legs = instance.legs(origins[:, None], np.append(demand.stops, demand.node))
    approach = Approach(*(np.pad(table, ((0, 1), (0, 0))) for table in legs))  # The last row: an open start.
    carried = [
        _carried(instance, demand, origin, via)
        for origin, via in enumerate(demands)
        if origin != school and instance.rules.load == "mixed" and via.mix_group == demand.mix_group
    ]
    first = sum(len(other.stops) for other in demands[:school])
    run = _pickups(instance, demand, group)
    return Area(slice(first, first + len(demand.stops)), run, approach, tuple(filter(None, carried)))


def build_graph(
    instance: Instance, demands: list[Demand], fleet: PricedFleet, watch: Watch
) -> PricingGraph | None:
    """The graph, or None if the watch ends first. Mixed load needs travel with the triangle inequality."""
    group = -(-int(fleet.seats.max()) // MOST_LOADS)
    areas = []
    for school in range(len(demands)):
        if watch.over:
            return None
        areas.append(_area(instance, demands, school, group))
    farthest = max(np.nan_to_num(area.approach.distance, posinf=0.0).max() for area in areas)
    scale = BUS_PRICE / (float((fleet.fixed + 2 * farthest * fleet.rate).max()) or 1.0)
    priced = dataclasses.replace(
        fleet, seats=fleet.seats // group, fixed=fleet.fixed * scale, rate=fleet.rate * scale
    )
    _, to_depots = instance.legs(
        [demand.node for demand in demands], np.arange(len(instance.depots))[:, None]
    )
    back = np.pad(to_depots, ((0, 1), (0, 0)))[fleet.end]
    home = np.where(np.isinf(back), np.inf, priced.rate[:, None] * np.nan_to_num(back, posinf=0.0))
    rules = instance.rules
    return PricingGraph(
        tuple(areas),
        priced,
        scale,
        home,
        float(rules.unloading_time),
        float(rules.unloading_per_student * group),
        int(rules.calls_per_school),
    )
