"""The fewest trips that one school needs, by column generation on that school alone."""

import numpy as np
from scipy import sparse

from sbrp.core.progress import Watch
from sbrp.models.bound.demand import whole_number
from sbrp.models.bound.kernels.joining import count_visits
from sbrp.models.bound.kernels.ng_routes import PRICE, STOP, NgLabels, Pickups, label_runs
from sbrp.models.bound.simplex import add_columns, new_programme, optimise


def _best_runs(room: NgLabels, stops: int) -> sparse.csc_array:
    """For each first stop, the visits of its best run, if its prizes exceed the price of one trip."""
    prices = room.real[: room.used[0], PRICE]
    good = np.flatnonzero(prices < -1 - 1e-6)
    good = good[np.argsort(prices[good])]
    _, best = np.unique(room.whole[good, STOP], return_index=True)
    visits = np.zeros((len(best), stops), dtype=np.int64)
    for row, label in zip(visits, good[best], strict=True):
        count_visits(row, room, label)
    return sparse.csc_array(visits.T)


def fewest_trips(run: Pickups, seats: int, known: int, room: NgLabels, watch: Watch) -> int:
    """At least `known`. No trip collects more prizes than the best run, so prizes / best is a bound."""
    stops = len(run.load)
    highs = new_programme(np.ones(stops), np.full(stops, np.inf))
    add_columns(highs, np.ones(stops), sparse.eye_array(stops))
    exact = False
    while optimise(highs, watch) and whole_number(highs.getObjectiveValue()) > known:
        prizes = np.maximum(highs.getSolution().row_dual, 0.0)
        if not label_runs(room, run, prizes, 0.0, seats, exact):
            break
        if exact:
            best = max(1.0, -room.real[: room.used[0], PRICE].min())
            known = max(known, whole_number(prizes.sum() / best))
        columns = _best_runs(room, stops)
        if columns.shape[1]:
            add_columns(highs, np.ones(columns.shape[1]), columns)
        elif exact:
            break
        else:
            exact = True
    return known
