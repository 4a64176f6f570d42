"""For each stop, the stops most related to it."""

import numpy as np

from sbrp.core.road_travel import unpack
from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.problem import MANHATTAN, MATRIX, ROADS, Node, Problem, RuleSet
from sbrp.heuristics.kernel.state import Integers

_MATRIX_ROWS_AT_ONCE = 256


def nearest_stops(problem: Problem, count: int, offsets: Floats) -> Integers:
    """Row n lists the `count` stops nearest to stop node n, nearest first; the stop itself is among them.

    Two stops are as far apart as their travel time plus the difference of their `offsets`, in seconds.
    """
    first_stop = int(problem.rules[RuleSet.first_stop][0])
    count = min(count, len(offsets))
    table = np.zeros((len(problem.nodes), count), np.int64)
    if count:
        nearest = {MATRIX: _by_matrix, ROADS: _by_roads}.get(problem.rules[RuleSet.metric][0], _by_tree)
        table[first_stop:] = nearest(problem, first_stop, count, offsets) + first_stop
    return table


def _by_tree(problem: Problem, first_stop: int, count: int, offsets: Floats) -> Integers:
    from scipy.spatial import KDTree

    stops, seconds_per_unit = problem.nodes[first_stop:], problem.rules[RuleSet.seconds_per_unit][0]
    points = np.column_stack(
        [*(stops[axis] * seconds_per_unit for axis in (Node.x, Node.y, Node.z)), offsets]
    )
    norm = 1 if problem.rules[RuleSet.metric][0] == MANHATTAN else 2
    return np.reshape(KDTree(points).query(points, count, p=norm)[1], (-1, count)).astype(np.int64)


def _by_roads(problem: Problem, first_stop: int, count: int, offsets: Floats) -> Integers:
    """The nearest by road of those that are near on the map: a whole row of the table is too long to sort."""
    near = _by_tree(problem, first_stop, min(2 * count, len(offsets)), offsets)
    rows = problem.nodes[Node.any_row][first_stop:]
    apart = unpack(problem.cells[rows[:, None], rows[near]])[0] + np.abs(offsets[:, None] - offsets[near])
    return np.take_along_axis(near, apart.argsort(axis=1, kind="stable")[:, :count], axis=1)


def _by_matrix(problem: Problem, first_stop: int, count: int, offsets: Floats) -> Integers:
    rows = problem.nodes[Node.row][first_stop:]
    blocks = []
    for start in range(0, len(rows), _MATRIX_ROWS_AT_ONCE):
        block = slice(start, start + _MATRIX_ROWS_AT_ONCE)
        apart = problem.times[np.ix_(rows[block], rows)] + np.abs(offsets[block, None] - offsets)
        near = np.argpartition(apart, count - 1, axis=1)[:, :count]
        order = np.take_along_axis(apart, near, axis=1).argsort(axis=1, kind="stable")
        blocks.append(np.take_along_axis(near, order, axis=1))
    return np.concatenate(blocks).astype(np.int64)
