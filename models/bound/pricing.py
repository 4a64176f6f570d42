"""Find each school's trips of least reduced cost."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbrp.core.progress import Watch
from sbrp.core.travel import Floats
from sbrp.models.bound.kernels.joining import (
    OFFER_FIELDS,
    Offers,
    PricedBus,
    Riders,
    Sources,
    choice_room,
    make_offers,
    tabulate_riders,
)
from sbrp.models.bound.kernels.ng_routes import NgLabels, label_room, label_runs
from sbrp.models.bound.pricing_graph import Carried, PricingGraph
from sbrp.models.bound.time_grid import TimeGrid

TRIP = np.dtype(
    [(name, np.int64) for name in ("type", "school", "origin", "load", "carried")]
    + [(name, float) for name in ("price", "span", "opens", "deadline", "distance", "leaves")]
)
"""`origin` is a school, or the number of schools for the depot. `leaves` is when the bus sets off from it."""

NEGLIGIBLE = 1e-6
TRIPS_PER_SCHOOL = 30
"""In one round. Larger schools get more, since their labelling is dear beside the programme."""
RIDE_STEPS = 64
MOST_LABELS = 600_000
LARGEST_FRONT = 2048


@dataclass(frozen=True)
class Duals:
    """Prices for serving a stop, a bus at a node, a seat by type and school, and a link.

    A *link* is a trip's type, origin and school; its price includes the fixed cost where it leaves the depot.
    `constant` is what the right-hand sides are worth at these prices.
    """

    stops: Floats
    nodes: Floats
    seats: Floats
    links: Floats
    constant: float


@dataclass(frozen=True)
class Priced:
    """Good trips, their visits to each stop, and each school's least reduced cost (at most 0).

    `least` is a proof only if pricing was exact and no school `overflowed` the room for labels.
    """

    trips: NDArray[np.void]
    visits: sparse.csr_array
    least: Floats
    overflowed: NDArray[np.bool_]


def room_for(graph: PricingGraph) -> NgLabels:
    """Room to label any one school."""
    stops = max(len(area.run.load) for area in graph.areas)
    return label_room(MOST_LABELS, stops, LARGEST_FRONT, int(graph.fleet.seats.max()))


class Pricer:
    def __init__(self, graph: PricingGraph, grid: TimeGrid, watch: Watch) -> None:
        self.graph, self.grid, self.watch = graph, grid, watch
        self._room, self._rider_room = room_for(graph), room_for(graph)
        shape = (int(graph.fleet.seats.max()) + 1, RIDE_STEPS)
        self._no_riders = Riders(np.empty(shape), np.zeros(shape, np.int64), np.empty(0, np.int64), 0.0, 1.0)

    def price(self, duals: Duals, exact: bool) -> Priced | None:
        """Price every school, or return None if the watch ends first."""
        areas = self.graph.areas
        sources = [self._sources(duals, kind) for kind in range(len(self.graph.fleet.seats))]
        self._choices = choice_room(len(self._room.front_size), max(len(some.time) for some in sources))
        self._overflowed = np.zeros(len(areas), dtype=bool)
        trips, visits, least = [], [], np.zeros(len(areas))
        for school in range(len(areas)):
            offers = self._offers(duals, sources, school, exact)
            if self.watch.over:
                return None
            least[school] = offers.fields[..., 0].min()
            found, calls = self._best(offers, school)
            trips.append(found)
            visits.append(calls)
        matrix = sparse.csr_array(sparse.block_diag([sparse.coo_array(calls) for calls in visits]))
        return Priced(np.concatenate(trips), matrix, least, self._overflowed)

    def _sources(self, duals: Duals, kind: int) -> Sources:
        """The depot, and the nodes at which a bus of this type is cheaper than at any earlier one."""
        grid, schools = self.grid, len(self.graph.areas)
        cheaper = np.append(True, np.diff(duals.nodes) < 0)
        cheaper[grid.starts[:-1]] = True
        nodes = np.flatnonzero(cheaper & (grid.places // schools == kind))
        return Sources(
            np.append(grid.places[nodes] % schools, schools + self.graph.fleet.depot[kind]),
            np.append(grid.times[nodes], 0.0),
            np.append(duals.nodes[nodes], 0.0),
        )

    def _offers(self, duals: Duals, sources: list[Sources], school: int, exact: bool) -> Offers:
        """The best trip for each type and first stop, where it has a negative reduced cost."""
        area, fleet = self.graph.areas[school], self.graph.fleet
        shape = (len(fleet.seats), len(area.run.load) + 1)
        offers = Offers(np.zeros((*shape, len(OFFER_FIELDS))), np.zeros((*shape, shape[1] - 1), np.int64))
        prizes = duals.stops[area.rows]
        for rate in np.unique(fleet.rate):
            if self.watch.over or self._overflowed[school]:
                break
            kinds = np.flatnonzero(fleet.rate == rate).tolist()
            seats = int(fleet.seats[kinds].max())
            self._overflowed[school] |= not label_runs(self._room, area.run, prizes, rate, seats, exact)
            usable = {kind: self._linked(duals, sources[kind], kind, school) for kind in kinds}
            for kind in kinds:
                self._join(offers, duals, usable[kind], kind, school, self._no_riders)
            for carried in area.carried:
                if self.watch.over or self._overflowed[school]:
                    break
                run, own = carried.pickups(area.run), prizes[carried.stops]
                self._overflowed[school] |= not label_runs(self._rider_room, run, own, 0.0, seats, exact)
                for kind in kinds:
                    there = usable[kind].origin == carried.origin
                    riders = self._riders(duals, carried, kind, school)
                    self._join(
                        offers, duals, Sources(*(a[there] for a in usable[kind])), kind, school, riders
                    )
        return offers

    def _linked(self, duals: Duals, sources: Sources, kind: int, school: int) -> Sources:
        """The sources from which a bus may go to the school, with the price of the link to it."""
        others = (sources.origin != school) | (self.graph.calls_per_school > 1)
        origins = sources.origin[others]
        links = duals.links[kind, np.minimum(origins, len(self.graph.areas)), school]
        return Sources(origins, sources.time[others], sources.price[others] + links)

    def _riders(self, duals: Duals, carried: Carried, kind: int, school: int) -> Riders:
        longest = float(self.graph.areas[school].run.ride_limit[carried.stops].max())
        riders = self._no_riders._replace(
            stops=carried.stops,
            ride_limit=longest - self.graph.unloading,
            step=float(carried.ride_limit.max()) / RIDE_STEPS + NEGLIGIBLE,
        )
        tabulate_riders(
            riders, self._rider_room, duals.seats[kind, carried.origin] + duals.seats[kind, school]
        )
        return riders

    def _join(
        self, offers: Offers, duals: Duals, sources: Sources, kind: int, school: int, riders: Riders
    ) -> None:
        graph, area = self.graph, self.graph.areas[school]
        nodes = self.grid.span(kind * len(graph.areas) + school)
        seats, seat_price = int(graph.fleet.seats[kind]), duals.seats[kind, school]
        bus = PricedBus(
            seats,
            graph.fleet.rate[kind],
            seat_price,
            graph.unloading,
            graph.unloading_per_load,
            self.grid.times[nodes],
            duals.nodes[nodes] + seat_price * seats,
        )
        own = Offers(offers.fields[kind], offers.visits[kind])
        make_offers(
            own, self._choices, self._room, area.run, area.approach, sources, bus, riders, self._rider_room
        )

    def _best(self, offers: Offers, school: int) -> tuple[NDArray[np.void], NDArray[np.int64]]:
        prices = offers.fields[..., 0]
        order = np.argsort(prices, axis=None)[: max(TRIPS_PER_SCHOOL, prices.shape[1] ** 2 // 20)]
        slots = np.unravel_index(order[prices.ravel()[order] < -NEGLIGIBLE], prices.shape)
        trips = np.zeros(len(slots[0]), TRIP)
        for name, column in zip(OFFER_FIELDS, offers.fields[slots].T, strict=True):
            trips[name] = column
        trips["type"], trips["school"] = slots[0], school
        trips["origin"] = np.minimum(trips["origin"], len(self.graph.areas))
        return trips, offers.visits[slots]
