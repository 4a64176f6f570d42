"""Sets of nodes, each held in the bits of one integer."""

import numpy as np
from numpy.typing import NDArray

from sbrp.models.model_network import Flags, Ints

CHUNK_BITS = 13


def membership(sets: Ints, size: int) -> Flags:
    """A row per set and a column per node."""
    return (sets[:, None] >> np.arange(size)) & 1 == 1


class Weights:
    """Sums a weight per node over many sets at once, by looking up a few bits at a time."""

    def __init__(self, weights: NDArray) -> None:
        self._tables = []
        for first in range(0, len(weights), CHUNK_BITS):
            table = np.zeros(1, dtype=weights.dtype)
            for weight in weights[first : first + CHUNK_BITS]:
                table = np.concatenate([table, table + weight])
            self._tables.append(table)

    def of(self, sets: Ints) -> NDArray:
        """The total weight of each set. Nodes beyond the weights count for nothing."""
        total = self._tables[0].take(sets & (len(self._tables[0]) - 1))
        for chunk, table in enumerate(self._tables[1:], 1):
            total += table.take((sets >> chunk * CHUNK_BITS) & (len(table) - 1))
        return total


def first_minima(groups: Ints, values: NDArray) -> tuple[Ints, Ints]:
    """For runs of equal `groups`: the position of each run's least value, and each element's run."""
    opens = np.ones(len(groups), dtype=bool)
    opens[1:] = groups[1:] != groups[:-1]
    run = np.cumsum(opens) - 1
    least = np.minimum.reduceat(values, np.flatnonzero(opens))
    ties = np.flatnonzero(values == least[run])
    return ties[np.diff(run[ties], prepend=-1) > 0], run
