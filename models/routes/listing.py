"""List the cheapest feasible route for each set of stops and bus type."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.model_network import Flags, Ints, Network, Tour
from sbrp.models.proof import Proof, TooLarge
from sbrp.models.routes.bitsets import first_minima
from sbrp.models.routes.labels import Extender, Labels, joined, undominated
from sbrp.models.routes.scope import Scope

STAGE = "listing routes"
MEMORY_LIMIT = 3_000_000_000
"""Bytes of labels and routes held at once. Working copies take about a quarter more."""
BATCH = 30_000
"""Labels extended in one step, few enough to stay in the processor's cache."""


class Columns(NamedTuple):
    """Routes as the partition sees them. `label` finds the order of visits in the listing's trail."""

    stops: Ints
    bus_type: Ints
    cost: Floats
    label: Ints

    def take(self, chosen: Ints) -> "Columns":
        return Columns._make(field[chosen] for field in self)

    @property
    def size(self) -> int:
        return len(self.stops)


def _joined(parts: list[Columns]) -> Columns:
    return Columns(*(np.concatenate(fields) for fields in zip(*parts, strict=True)))


def _bits(tour: Tour) -> list[int]:
    return [1 << place for place in tour.places]


def _worth_keeping(offers: Columns, plentiful: Flags) -> Columns:
    """Given the same sets of stops type after type, drop what a plentiful type serves for no more."""
    costs = offers.cost.reshape(len(plentiful), offers.size // len(plentiful))
    unlimited = np.where(plentiful[:, None], costs, np.inf)
    cheapest = np.arange(len(plentiful))[:, None] == unlimited.argmin(axis=0)
    return offers.take(np.flatnonzero((costs < unlimited.min(axis=0)) | (cheapest & np.isfinite(unlimited))))


class Listing:
    """Every route of a scope that a best plan could need. It raises CutShort rather than miss any."""

    def __init__(self, proof: Proof, scope: Scope) -> None:
        self.scope = scope
        self._proof = proof
        self._network: Network = proof.network
        self._last: list[np.ndarray] = []
        self._parent: list[np.ndarray] = []
        self._labels = self._bytes = 0
        self._refuted = list(proof.refuted)
        # A refuted route must not stand in for a valid one, so its beginnings are kept out of dominance.
        self._spared = [visited for tour in self._refuted for visited in accumulate(_bits(tour))]
        depots = dict.fromkeys(self._network.depot_of[m] for m in scope.types)
        self.columns = _joined([columns for depot in depots for columns in self._list_from(depot)])
        self._trail = np.concatenate(self._last), np.concatenate(self._parent)
        del self._last, self._parent

    def tour(self, column: int) -> Tour:
        """The route behind a column."""
        places = self._places(*self._trail, self.columns.label[column])
        return Tour(int(self.columns.bus_type[column]), places, float(self.columns.cost[column]))

    def _places(self, last: Ints, parent: Ints, label: int) -> tuple[int, ...]:
        places = []
        while last[label] < len(self._network.places):
            places.append(int(last[label]))
            label = parent[label]
        return tuple(places[::-1])

    def _list_from(self, depot: int) -> Iterator[Columns]:
        """The routes from one depot, by number of visits. Routes with the same stops have as many visits."""
        types = [m for m in self.scope.types if self._network.depot_of[m] == depot]
        extender = Extender(self._network, types, self.scope)
        must_visit = sum(1 << school for school in extender.must_visit)
        labels, parents_at = extender.start(), 0
        while labels.size:
            self._last.append(labels.last.astype(np.int16))
            self._parent.append((labels.parent + parents_at).astype(np.int32))
            parents_at, self._labels = self._labels, self._labels + labels.size
            columns = self._close(labels, types, must_visit, parents_at)
            self._bytes += sum(part.nbytes for part in (*columns, self._last[-1], self._parent[-1]))
            yield columns
            labels = self._next_level(extender, labels)

    def _next_level(self, extender: Extender, labels: Labels) -> Labels:
        held, found = self._bytes + labels.nbytes, []
        for place in self._network.places:
            chosen = extender.candidates(labels, place)
            self._checkpoint(held + labels.nbytes // labels.size * len(chosen))
            parts = []
            for first in range(0, len(chosen) or 1, BATCH):
                parts.append(extender.extend(labels, chosen[first : first + BATCH], place))
                self._checkpoint(held)
            found.append(self._thinned(joined(parts)))
            held += found[-1].nbytes
        return joined(found)

    def _thinned(self, labels: Labels) -> Labels:
        if not self._spared:
            return undominated(labels)
        spared = np.isin(labels.visited, self._spared)
        return joined(
            [labels.take(np.flatnonzero(spared)), undominated(labels.take(np.flatnonzero(~spared)))]
        )

    def _refuted_among(self, labels: Labels, depot: int, numbered_from: int) -> list[int]:
        """The labels that are refuted routes. Only times are in doubt, so the type does not matter."""
        tours = [tour for tour in self._refuted if self._network.depot_of[tour.bus_type] == depot]
        if not tours:
            return []
        trail, orders = (np.concatenate(self._last), np.concatenate(self._parent)), {t.places for t in tours}
        alike = np.flatnonzero(np.isin(labels.visited, [sum(_bits(tour)) for tour in tours])).tolist()
        return [label for label in alike if self._places(*trail, numbered_from + label) in orders]

    def _checkpoint(self, held: int) -> None:
        self._proof.checkpoint(STAGE)
        if held > MEMORY_LIMIT:
            raise TooLarge(f"there are too many routes to list in {MEMORY_LIMIT / 1e9:g} GB")

    def _close(self, labels: Labels, types: list[int], must_visit: int, numbered_from: int) -> Columns:
        """Drive the empty buses home, and keep the shortest order of each set of stops for each type."""
        network, depot = self._network, self._network.depot_of[types[0]]
        done = np.isinf(labels.spare).all(axis=0) & (labels.visited & must_visit == must_visit)
        done[self._refuted_among(labels, depot, numbered_from)] = False
        empty = np.flatnonzero(done & network.arc[labels.last, depot])
        empty = empty[np.argsort(labels.visited[empty], kind="stable")]
        stops = labels.visited[empty] & ((1 << len(network.stops)) - 1)
        distance = labels.distance[empty] + network.distance[labels.last[empty], depot]
        room, offers = labels.room[:, empty], []
        for bus_type in types:
            self._proof.checkpoint(STAGE)
            bus = network.fleet[bus_type]
            fits = (room <= network.room[:, [bus_type]]).all(axis=0)
            cost = np.where(fits, bus.fixed_cost + bus.cost_per_distance * distance, np.inf)
            best, _ = first_minima(stops, cost)
            of_type = np.full(len(best), bus_type, dtype=np.int32)
            offers.append(Columns(stops[best], of_type, cost[best], empty[best] + numbered_from))
        return _worth_keeping(_joined(offers), np.isin(types, self.scope.plentiful))
