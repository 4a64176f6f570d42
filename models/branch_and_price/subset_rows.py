"""Rows that count every second member that a route has of a small set. Members are stops and bus types.

With three stops, at most one route has two of them: the subset-row cut. With one stop, no
route has it twice. With two members, a branch says whether a route has both.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbrp.core.travel import Floats
from sbrp.models.pricing.demand import Ints
from sbrp.models.pricing.kernels.label_room import CUT_WORDS
from sbrp.models.pricing.pricing_graph import PricingGraph

MOST_ROWS = 64 * CUT_WORDS
LEAST_EXCESS = 0.05
CUTS_AT_ONCE, CUTS_PER_STOP = 30, 3


class SubsetRow(NamedTuple):
    """Types are numbered after the stops."""

    members: tuple[int, ...]
    lower: float
    upper: float


def membership_table(rows: list[SubsetRow], size: int) -> Floats:
    table = np.zeros((size, len(rows)))
    for column, row in enumerate(rows):
        table[list(row.members), column] = 1.0
    return table


def cut_bits(graph: PricingGraph, members: Floats) -> Ints:
    """The `cuts` of the pricing terms, from a membership table."""
    held, schools = members > 0, np.arange(len(graph.areas))
    concerns = (graph.school_of == schools[:, None]) @ held[: graph.stops]
    aboard = graph.passing | (schools == schools[:, None])
    # A row within one school matters only while that school's students can board.
    pending = (aboard @ concerns) | (concerns.sum(axis=0) > 1) | held[graph.stops :].any(axis=0)
    bits = np.zeros((len(graph.sites) + len(graph.fleet.seats), MOST_ROWS), bool)
    bits[:, : held.shape[1]] = np.vstack([held[: graph.stops], pending, held[graph.stops :]])
    return np.packbits(bits, axis=1, bitorder="little").view("<i8").astype(np.int64)


def violated_triples(graph: PricingGraph, visits: NDArray[np.int8], shares: Floats) -> list[SubsetRow]:
    """The most violated cuts on three stops that can be aboard together. `visits` has a row a route."""
    serves, school = (visits > 0).astype(float), graph.school_of
    pairs = (serves.T * shares) @ serves
    mixes = graph.passing | graph.passing.T | np.eye(len(graph.areas), dtype=bool)
    linked = np.triu((pairs > 1e-6) & (pairs < 1 - 1e-6) & mixes[np.ix_(school, school)], 1)
    first, second = np.nonzero(linked)
    all_three = (serves[:, first] * serves[:, second]).T * shares @ serves
    excess = pairs[first, second, None] + pairs[first] + pairs[second] - 2 * all_three - 1
    excess[~(mixes[np.ix_(school[first], school)] & mixes[np.ix_(school[second], school)])] = 0.0
    found, uses = dict[tuple[int, ...], None](), np.zeros(graph.stops, int)
    violated = np.flatnonzero(excess > LEAST_EXCESS)
    for index in violated[np.argsort(-excess.ravel()[violated], kind="stable")].tolist():
        pair, third = divmod(index, graph.stops)
        triple = sorted({int(first[pair]), int(second[pair]), third})
        if len(triple) == 3 and tuple(triple) not in found and uses[triple].max() < CUTS_PER_STOP:
            found[tuple(triple)] = None
            uses[triple] += 1
            if len(found) == CUTS_AT_ONCE:
                break
    return [SubsetRow(triple, 0.0, 1.0) for triple in found]
