"""What paths count for in a master programme: their visits to stops, and their links."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbrp.models.pricing.demand import Ints
from sbrp.models.pricing.pricing_graph import PricingGraph


def link_shape(graph: PricingGraph) -> tuple[int, int, int]:
    """By type, origin and school. The last origin is the depot."""
    return len(graph.fleet.seats), len(graph.areas) + 1, len(graph.areas)


def flattened(paths: NDArray[np.void]) -> tuple[Ints, Ints]:
    """All visits one after another: the path of each, and its node."""
    visits = paths["nodes"].tolist()
    return np.repeat(np.arange(len(paths)), list(map(len, visits))), np.concatenate([[], *visits]).astype(int)


def counted(paths: Ints, things: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(paths)), (paths, things)), shape=shape)


def visits_and_links(graph: PricingGraph, paths: NDArray[np.void]) -> sparse.csr_array:
    """A row for each path: how often it visits each stop, and then how often it uses each link."""
    path, node = flattened(paths)
    calls = np.flatnonzero(node >= graph.stops)
    caller, school = path[calls], node[calls] - graph.stops
    origin = np.where(np.diff(caller, prepend=-1) == 0, np.roll(school, 1), paths["origin"][caller])
    shape = link_shape(graph)
    node[calls] = graph.stops + np.ravel_multi_index((paths["type"][caller], origin, school), shape)
    return counted(path, node, (len(paths), graph.stops + int(np.prod(shape))))
