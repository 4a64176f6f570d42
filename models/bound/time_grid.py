"""The moments at which a bus can be free at a school. True moments are rounded down onto them."""

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.pricing.demand import Ints
from sbrp.models.pricing.kernels.joining import round_down
from sbrp.models.pricing.pricing_graph import PricingGraph

FIRST_STEP = 400.0
MOST_FIRST_STEPS = 8
PARTS = 4


class TimeGrid:
    """Nodes sorted by place, then time. A *place* is a bus type at a school: type x schools + school."""

    def __init__(self, graph: PricingGraph) -> None:
        points = []
        full = graph.unloading + graph.unloading_per_load * graph.fleet.seats.max()
        for area in graph.areas:
            first, last = area.opens + graph.unloading, area.closes + full
            steps = min(MOST_FIRST_STEPS, int((last - first) / FIRST_STEP) + 1)
            points.append(np.linspace(first, last, steps + 1))
        self._types = len(graph.fleet.seats)
        points *= self._types
        self.times: Floats = np.concatenate(points)
        self.places: Ints = np.repeat(np.arange(len(points)), [len(times) for times in points])
        self.starts: Ints = np.searchsorted(self.places, np.arange(len(points) + 1))

    def __len__(self) -> int:
        return len(self.times)

    @property
    def last(self) -> Ints:
        """Each place's last node, from which buses drive home."""
        return self.starts[1:] - 1

    def span(self, place: int) -> slice:
        return slice(self.starts[place], self.starts[place + 1])

    def node(self, places: Ints, moments: Floats) -> Ints:
        """The latest node of each place that is not after its moment."""
        nodes = np.empty(len(places), dtype=np.int64)
        round_down(self.times, self.starts, np.array(places), np.array(moments), nodes)
        return nodes

    def following(self, nodes: Ints) -> Floats:
        """The time of the next node at the same place, or infinity."""
        times = np.append(self.times[1:], np.inf)
        times[self.last] = np.inf
        return times[nodes]

    def divisions(self, nodes: Ints) -> tuple[Ints, Floats]:
        """What `split` needs to divide these nodes' steps. For every type, or flow would just change type."""
        per_type = len(self) // self._types
        own = np.unique(nodes % per_type)
        own = own[np.isfinite(self.following(own))]
        everywhere = (own + per_type * np.arange(self._types)[:, None]).ravel()
        moments = np.linspace(
            self.times[everywhere], self.following(everywhere), PARTS, endpoint=False, axis=1
        )
        return np.repeat(everywhere, PARTS - 1), moments[:, 1:].ravel()

    def split(self, nodes: Ints, moments: Floats) -> None:
        """Add a node just after each of `nodes`."""
        self.times = np.insert(self.times, nodes + 1, moments)
        self.places = np.insert(self.places, nodes + 1, self.places[nodes])
        self.starts = np.searchsorted(self.places, np.arange(len(self.starts)))
