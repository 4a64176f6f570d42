"""Split a large plan into regions that can be searched at the same time, and join them again."""

import math
from collections.abc import Sequence

import numpy as np

from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.problem import Node, Problem
from sbrp.heuristics.kernel.solution import Solution
from sbrp.heuristics.kernel.state import Integers
from sbrp.heuristics.tuned.worker import Attempt

FEWEST_BUSES, _MOST_BUSES = 40, 160
"""In a region. Fewer leave a waiting stop too little choice; more make each insertion slow."""


def region_count(buses: int, workers: int) -> int:
    """Enough regions to keep them small, and if they stay large enough, an equal number for each worker."""
    needed = max(2, math.ceil(buses / _MOST_BUSES))
    even = math.ceil(needed / workers) * workers
    return max(needed, min(even, buses // (2 * FEWEST_BUSES)))


def split_attempt(whole: Attempt, places: Floats, count: int, random: np.random.Generator) -> list[Attempt]:
    """An attempt for each region. They share the penalties, each changing only those of its own stops."""
    if count == 1:
        return [whole]
    parts = _split(whole.problem, places, whole.solution, count, random)
    fleets = _share_fleet(whole.counts, parts, random)
    return [
        Attempt(whole.problem, part, part, whole.penalties, fleet)
        for part, fleet in zip(parts, fleets, strict=True)
    ]


def _split(
    problem: Problem, places: Floats, solution: Solution, count: int, random: np.random.Generator
) -> list[Solution]:
    """`count` parts with about as many visits each, cut along random lines.

    A bus crosses the map in a morning, so it is placed at the school that it serves nearest to one
    random time. Buses that serve a school at that time thus stay together.
    """
    nodes = problem.nodes
    schools = np.where(nodes[Node.school] >= 0, nodes[Node.school], np.arange(len(nodes)))
    bells = nodes[Node.latest][schools]
    moment = bells[random.choice(solution.unplaced if len(solution.unplaced) else solution.nodes)]
    route_of_visit = np.repeat(np.arange(solution.buses), solution.sizes)
    by_route_and_time = np.lexsort((np.abs(bells[solution.nodes] - moment), route_of_visit))
    anchors = solution.nodes[by_route_and_time[np.cumsum(solution.sizes) - solution.sizes]]

    points = places[schools[np.concatenate([anchors, solution.unplaced])]]
    weights = np.concatenate([solution.sizes, np.ones(len(solution.unplaced))], dtype=float)
    region = np.zeros(len(points), np.int64)
    _bisect(points, weights, np.arange(len(points)), range(count), region, random)
    of_route, of_stop = region[: solution.buses], region[solution.buses :]
    return [solution.part(of_route == index, solution.unplaced[of_stop == index]) for index in range(count)]


def _bisect(
    points: Floats,
    weights: Floats,
    items: Integers,
    labels: range,
    region: Integers,
    random: np.random.Generator,
) -> None:
    if len(labels) == 1 or len(items) == 0:
        region[items] = labels[0]
        return
    items = items[np.argsort(points[items] @ random.normal(size=2), kind="stable")]
    half = len(labels) // 2
    cumulative = np.cumsum(weights[items])
    middle = np.searchsorted(cumulative, cumulative[-1] * half / len(labels), side="right")
    _bisect(points, weights, items[:middle], labels[:half], region, random)
    _bisect(points, weights, items[middle:], labels[half:], region, random)


def _share_fleet(counts: Integers, parts: Sequence[Solution], random: np.random.Generator) -> list[Integers]:
    """The buses of each type that each part may use: those it has, and a share of the free ones.

    Parts with more stops waiting get a larger share.
    """
    used = np.array([np.bincount(part.types[part.types >= 0], minlength=len(counts)) for part in parts])
    need = np.array([len(part.unplaced) + 0.1 for part in parts])
    free = np.maximum(counts - used.sum(axis=0), 0)
    return list(used + random.multinomial(free, need / need.sum()).T)


def join(parts: Sequence[Solution]) -> Solution:
    """One solution with the routes and unplaced stops of all the parts."""
    return Solution(
        nodes=np.concatenate([part.nodes for part in parts]),
        sizes=np.concatenate([part.sizes for part in parts]),
        types=np.concatenate([part.types for part in parts]),
        costs=np.concatenate([part.costs for part in parts]),
        unplaced=np.concatenate([part.unplaced for part in parts]),
        rows=np.concatenate([part.rows for part in parts]),
    )
