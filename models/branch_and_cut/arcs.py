"""The arcs of one school's plans, and the resources that a bus uses up along them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.model_network import Flags, Ints, Network, Tour


class Resource(NamedTuple):
    """An amount that falls by at least `use` along an arc, and is from `least` to `most` at its head."""

    name: str
    use: Floats
    least: Floats
    most: Floats


@dataclass(frozen=True)
class Arcs:
    """Each bus type has its own. The number after the last stop is the depot as a tail, the school as a head.

    A bus's fixed cost and its way home are on the arc from its depot.
    """

    network: Network
    bus_type: Ints
    tail: Ints
    head: Ints

    @property
    def stops(self) -> int:
        return len(self.network.stops)

    def __len__(self) -> int:
        return len(self.tail)

    def take(self, chosen: Flags) -> "Arcs":
        return Arcs(self.network, self.bus_type[chosen], self.tail[chosen], self.head[chosen])

    @cached_property
    def types(self) -> list[int]:
        return np.unique(self.bus_type).tolist()

    @cached_property
    def first(self) -> Flags:
        """Whether an arc leaves a depot."""
        return self.tail == self.stops

    @cached_property
    def last(self) -> Flags:
        """Whether an arc reaches the school."""
        return self.head == self.stops

    @cached_property
    def _origin(self) -> Ints:
        return np.where(self.first, np.array(self.network.depot_of)[self.bus_type], self.tail)

    @cached_property
    def cost(self) -> Floats:
        distance = self.network.distance
        driven = distance[self._origin, self.head] + np.where(
            self.first, distance[self.stops, self._origin], 0
        )
        fixed, rate = np.array([(bus.fixed_cost, bus.cost_per_distance) for bus in self.network.fleet]).T
        return fixed[self.bus_type] * self.first + rate[self.bus_type] * driven

    def _resource(self, name: str, use: Floats, least: Floats, most: Floats) -> Resource:
        """`least` and `most` are by type and place. What the tail allows may limit the head further."""
        least, most = (np.broadcast_to(v, (len(self.network.fleet), self.stops + 1)) for v in (least, most))
        use = np.where(self.first, 0.0, use)
        left = np.where(self.first, np.inf, most[self.bus_type, self.tail] - use)
        return Resource(
            name, use, least[self.bus_type, self.head], np.fmin(most[self.bus_type, self.head], left)
        )

    @cached_property
    def resources(self) -> list[Resource]:
        """Those that can run out. Each counts what lies ahead of a bus, from the start of a visit."""
        network, school = self.network, self.stops
        step = network.service[self.tail] + network.time[self._origin, self.head]
        opens, closes = network.earliest[: school + 1], network.latest[: school + 1]
        quickest = np.append((network.service[:school] + network.quickest[:school, school]), 0.0)
        longest = np.append(np.minimum(network.ride_limit, closes[school] - opens[:school]), 0.0)
        found = [self._resource("ride", step, quickest, longest)]
        if has_stop_windows(network):
            found.append(self._resource("clock", step, closes[school] - closes, closes[school] - opens))
        for name, taken, room in zip(
            ("seats", "wheelchairs"), network.room_taken, network.room, strict=False
        ):
            if taken.sum() > room.min():
                taken = np.append(taken, 0.0)
                found.append(self._resource(name, taken[self.tail], taken, self._ahead(room, taken.sum())))
        return found

    def _ahead(self, room: Ints, needed: float) -> Floats:
        return np.minimum(room, needed)[:, None] * (np.arange(self.stops + 1) < self.stops)

    def stops_ahead(self) -> Resource:
        """It never runs out, but no subtour can carry it."""
        most = self._ahead(np.array([self.stops]), self.stops)
        return self._resource("stops", np.ones(len(self)), np.minimum(most, 1.0), most)

    def tours(self, driven: Flags) -> list[Tour]:
        """The routes that these arcs make, if they enter and leave each stop once."""
        leaving = dict(zip(self.tail[driven].tolist(), np.flatnonzero(driven).tolist(), strict=True))
        tours = []
        for arc in np.flatnonzero(driven & self.first).tolist():
            path = [arc]
            while not self.last[path[-1]]:
                path.append(leaving[self.head[path[-1]]])
            tours.append(
                Tour(int(self.bus_type[arc]), tuple(self.head[path].tolist()), float(self.cost[path].sum()))
            )
        return tours

    def along(self, tour: Tour) -> Flags:
        """The arcs of a route."""
        after = np.full(self.stops + 1, -1)
        after[[self.stops, *tour.places[:-1]]] = tour.places
        return (self.bus_type == tour.bus_type) & (after[self.tail] == self.head)


def has_stop_windows(network: Network) -> bool:
    """Without them a bus never has to wait with students aboard."""
    return any(stop.earliest is not None or stop.latest is not None for stop in network.instance.stops)


def possible_arcs(network: Network, types: list[int], dearest: float) -> Arcs:
    """Those that a bus of one of `types` could drive in a plan that costs at most `dearest`."""
    school = len(network.stops)
    allowed = np.zeros((len(network.fleet), school + 1, school + 1), dtype=bool)
    for bus_type in types:
        depot = network.depot_of[bus_type]
        allowed[bus_type] = network.arc[[*network.stops, depot], : school + 1] & network.arc[school, depot]
    # A window that is open for ever would make huge coefficients.
    arcs = Arcs(network.widened(0.0), *np.nonzero(allowed))
    usable = [resource.least <= resource.most for resource in arcs.resources]
    return arcs.take(np.all([arcs.cost <= dearest, *usable], axis=0))
