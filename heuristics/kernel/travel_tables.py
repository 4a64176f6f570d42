"""Judge whether a travel table lets a search prune."""

import numpy as np

from sbrp.core import Instance
from sbrp.core.travel import Floats, MatrixTravel

_SMALL = 40
"""Places. Up to this many, pruning saves little, so any shortcut at all turns it off."""
_SAMPLE = 120
_ROUNDING_SECONDS, _ROUNDING_SHARE = 90.0, 0.05
"""Whole minutes make a leg seem this much slower than two others, and so do a router's turns and snapping."""
_SHORTER, _MOST_SHORTER = 0.7, 0.2
"""The quickest way is often not the shortest, but seldom by much: for at most this share of pairs."""


def has_shortcuts(instance: Instance, travel: MatrixTravel) -> bool:
    """Whether a way through a third place beats the direct one by more than ordinary tables show."""
    if len(travel) <= _SMALL:
        return any(
            (_by_a_third(table) < table * (1 - 1e-9)).any() for table in (travel.times, travel.distances)
        )
    sample = np.ix_(*[np.unique(np.linspace(0, len(travel) - 1, _SAMPLE).astype(int))] * 2)
    times, distances = travel.times[sample], travel.distances[sample]
    if (
        _beats(_by_a_third(times), times)
        or (_by_a_third(distances) < _SHORTER * distances).mean() > _MOST_SHORTER
    ):
        return True
    # A sample may miss the shortcuts that decide whether a stop can be served: those to its school.
    rows = instance.matrix_rows
    for stop, row in zip(instance.stops, rows[len(rows) - len(instance.stops) :], strict=True):
        if _beats(*_to_school(travel.times, row, rows[instance.school_node[stop.school]])):
            return True
    return False


def _by_a_third(table: Floats) -> Floats:
    return (table[:, :, None] + table[None]).min(axis=1)


def _to_school(times: Floats, stop: int, school: int) -> tuple[Floats, Floats]:
    nearer = np.flatnonzero(times[stop] < times[stop, school])
    return (times[stop, nearer] + times[nearer, school]).min(initial=np.inf), times[stop, school]


def _beats(detour: Floats, direct: Floats) -> bool:
    return bool((detour * (1 + _ROUNDING_SHARE) + _ROUNDING_SECONDS < direct).any())
