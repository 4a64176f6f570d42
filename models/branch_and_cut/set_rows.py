"""The rows that every plan keeps, and what a fractional plan does to sets of stops."""

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.branch_and_cut.arc_lp import ArcRow, arc_row
from sbrp.models.branch_and_cut.arcs import Arcs, Resource
from sbrp.models.branch_and_cut.set_search import cheapest_sets, grown_sets
from sbrp.models.model_network import Flags, Ints


def degree_rows(arcs: Arcs, sizes: range, most_of_type: list[int]) -> list[ArcRow]:
    """Each stop is entered once and left by the same type of bus, within the limits on the fleet."""
    rows = [arc_row(arcs.head == stop, 1, 1) for stop in range(arcs.stops)]
    rows.append(arc_row(arcs.first, sizes[0], sizes[-1]))
    for bus_type in arcs.types:
        own = arcs.bus_type == bus_type
        rows.append(arc_row(own & arcs.first, 0, most_of_type[bus_type]))
        for stop in range(arcs.stops):
            if bus_type == arcs.types[0]:  # Beside the other types' rows it says the same, more sparsely.
                rows.append(arc_row(arcs.tail == stop, 1, 1))
            else:
                rows.append(arc_row(1.0 * (own & (arcs.head == stop)) - (own & (arcs.tail == stop)), 0, 0))
    return rows


def entries_row(arcs: Arcs, members: Flags, fewest: float, most: float = np.inf) -> ArcRow:
    """Limits how often buses enter a set of stops. Counting the arcs inside it instead may be sparser."""
    inside, entering = members[arcs.head] & members[arcs.tail], members[arcs.head] & ~members[arcs.tail]
    if inside.sum() < entering.sum():
        return arc_row(inside, members.sum() - most, members.sum() - fewest)
    return arc_row(entering, fewest, most)


def _resource_terms(arcs: Arcs, resource: Resource, sets: Flags, among: Flags | slice) -> Floats:
    """By set and arc: what a bus uses in the set and keeps on leaving, less what it can bring in."""
    tail, head = sets[..., arcs.tail[among]], sets[..., arcs.head[among]]
    use, least, most = (values[among] / _unit(resource) for values in resource[1:])
    return tail * use + (tail & ~head) * least - (head & ~tail) * most


def _unit(resource: Resource) -> float:
    return max(1.0, float(resource.most.max()))


def resource_row(arcs: Arcs, resource: Resource, members: Flags, own: Flags | bool = True) -> ArcRow:
    """Buses, or those of the type that has these `own` arcs, use no more in a set than they bring in."""
    return arc_row(_resource_terms(arcs, resource, members, slice(None)) * own, upper=1e-9)


def sums_by(keys: Ints, values: Floats, size: int = 0) -> Floats:
    return np.asarray(np.bincount(keys, values, size), dtype=float)


def distinct(sets: Flags) -> Flags:
    return sets[list({members.tobytes(): at for at, members in enumerate(sets)}.values())]


class FractionalPlan:
    """A solution of the relaxation. Sets of stops are rows of flags, with a last one that is never set."""

    def __init__(self, arcs: Arcs, x: Floats) -> None:
        self.arcs, self.x, self._used = arcs, x, x > 1e-7
        self.flow = self.between(np.ones(len(x)))
        self.singles = np.eye(arcs.stops, arcs.stops + 1, dtype=bool)

    def between(self, values: Floats) -> Floats:
        """By tail and head: the values of the arcs, weighted by their use."""
        size, used = self.arcs.stops + 1, self._used
        cells = self.arcs.tail[used] * size + self.arcs.head[used]
        return sums_by(cells, values[used] * self.x[used], size * size).reshape(size, size)

    def entries(self, sets: Flags) -> Floats:
        """How often buses enter each set."""
        return ((~sets @ self.flow) * sets).sum(axis=1)

    def tightest_sets(self, resource: Resource) -> tuple[Flags, Floats]:
        """Around each stop the set that is shortest of a resource, and how short, in busloads."""
        unit = _unit(resource)
        needed = self.between(resource.use + resource.least).sum(axis=1)
        needed -= self.between(resource.least).sum(axis=0)
        capacity = self.between(resource.most - resource.least)
        sets = distinct(cheapest_sets(capacity / unit, needed / unit, self.singles))
        return sets, _resource_terms(self.arcs, resource, sets, self._used) @ self.x[self._used]

    def grown(self) -> tuple[Flags, Floats]:
        """Sets that are seldom entered for their size, and how often."""
        order, entering = grown_sets(self.flow)
        stops = self.arcs.stops
        sets = np.zeros((stops, stops, stops + 1), dtype=bool)
        sets[..., :stops] = order.argsort(axis=1)[:, None, :] <= np.arange(stops)[:, None]
        return sets.reshape(-1, stops + 1), entering.ravel()


def largest(values: Floats, above: float, count: int) -> list[int]:
    """The positions of the `count` largest values, of those that are `above` a level."""
    return [at for at in np.argsort(-values, kind="stable")[:count].tolist() if values[at] > above]
