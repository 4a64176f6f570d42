"""Run the labelling kernels on one segment at a time."""

from collections.abc import Callable

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.pricing.demand import Ints
from sbrp.models.pricing.duals import RouteRules
from sbrp.models.pricing.kernels.joining import trace_paths
from sbrp.models.pricing.kernels.label_room import (
    CUT_WORDS,
    Approach,
    Effort,
    LabelRoom,
    Segment,
    Terms,
    label_room,
)
from sbrp.models.pricing.kernels.ng_routes import OVERFLOW, grow, seed
from sbrp.models.pricing.memories import Memories
from sbrp.models.pricing.pricing_graph import PricingGraph

MOST_LABELS = 4_000_000
LARGEST_FRONT = 16_384
MOST_SLOTS = 6


class Labeller:
    """One thread's room for labels. Only the part that it uses takes memory."""

    def __init__(
        self, graph: PricingGraph, memories: Memories, whole_routes: bool, ended: Callable[[], bool]
    ) -> None:
        self._graph, self._memories, self._whole_routes, self._ended = graph, memories, whole_routes, ended
        slots = min(MOST_SLOTS, 1 + int(graph.passing.sum(axis=1).max()))
        stops = max(len(area.school_of) for area in graph.areas)
        self.room: LabelRoom = label_room(
            MOST_LABELS, slots, stops, LARGEST_FRONT, int(graph.fleet.seats.max())
        )

    def terms(self, prizes: Floats, rate: float, seats: Ints, rules: RouteRules | None = None) -> Terms:
        """For bus types with these `seats`, fewest first."""
        graph = self._graph
        no_cuts = np.zeros((len(graph.sites), CUT_WORDS), np.int64)
        rules = rules or RouteRules(no_cuts, np.zeros(0), np.zeros((0, 0), np.int32))
        fit = seats[np.searchsorted(seats, np.arange(seats[-1] + 1))]
        timing = graph.unloading, graph.unloading_per_load, self._whole_routes
        return Terms(prizes, float(rate), fit, *timing, self._memories.remembers, *rules)

    def label(self, segment: Segment, terms: Terms, effort: Effort, onward: Approach, after: range) -> bool:
        """Label a segment on top of the labels `after` it, if any. False if that was given up."""
        room = self.room
        room.level[0], room.used[0], room.work[0] = after.stop, after.stop, 0
        if len(segment.calls) > room.slots.shape[0] or effort.most_work < 0 or self._ended():
            return False
        if not seed(room, segment, terms, effort, onward, after.start, after.stop):
            return False
        load = 0 if room.used[0] > after.stop else len(terms.fit)
        while OVERFLOW < load < len(terms.fit) and not self._ended():
            load = grow(room, segment, terms, effort, load)
        return load == len(terms.fit)

    def visits(self, labels: Ints) -> list[Ints]:
        """The nodes of each label, in driving order."""
        ends = np.zeros(len(labels), np.int64)
        trace_paths(ends[:0], ends, self.room, labels)
        nodes = np.zeros(ends[-1], np.int64)
        trace_paths(nodes, ends, self.room, labels)
        return [nodes[first:end] for first, end in zip([0, *ends.tolist()], ends.tolist(), strict=False)]
