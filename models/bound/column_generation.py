"""Column generation on one branch, with a valid bound after every exact round of pricing."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from sbrp.models.bound.master import Master
from sbrp.models.bound.pricing import Duals, Priced, Pricer

NEAR = 0.03
"""Within this share of the programme's value, the grid is refined."""
CLOSE = 2e-4
"""Within this share, a branch counts as solved; and a refinement that gains less has not paid."""
PROOF_EVERY, FIRM = 15, 0.01
"""After so many rounds, refining waits for a bound within this share, so that an early stop loses little."""


class GaveUpError(Exception):
    """The time is up, or pricing or HiGHS cannot go on. The message says which, unless it is the time."""


def lagrangian_bound(master: Master, duals: Duals, priced: Priced) -> float:
    """A plan costs at least the duals' constant plus its trips' reduced costs, and has only so many trips.

    A school has at most a trip a stop, and only so many a bus. Plans with many buses pay their fixed costs.
    """
    side_rows, cheapest = master.side_rows, master.graph.fleet.fixed.min()
    few = np.floor(master.value / cheapest) + 1 if cheapest > 0 else np.inf
    stops = [len(area.run.load) for area in master.graph.areas]
    calls = master.graph.calls_per_school * min(few, master.upper[side_rows.buses])
    trips = np.minimum(np.minimum(stops, master.upper[side_rows.trips]), calls)
    bound = duals.constant + float(trips @ priced.least)
    return min(bound, (few + 1) * cheapest) if cheapest > 0 else bound


def _excuse(master: Master, school: int) -> None:
    """Stop requiring a school's stops. Without prizes they make few labels, and its fewest trips remain."""
    rows = master.graph.areas[school].rows
    if not master.required[rows].any():
        raise GaveUpError("a school has too many possible trips to price them all")
    master.require(rows, required=False)


def _round(master: Master, pricer: Pricer, exact: bool) -> tuple[Priced, float]:
    """Solve and price. The figure is a bound if `exact`, and otherwise an estimate of one."""
    if not master.solve():
        raise GaveUpError("" if master.watch.over else "HiGHS could not solve the linear programme")
    duals = master.duals()
    priced = pricer.price(duals, exact)
    if priced is None:
        raise GaveUpError("")
    if priced.overflowed.any():
        for school in np.flatnonzero(priced.overflowed).tolist():
            _excuse(master, school)
        return _round(master, pricer, exact)
    return priced, lagrangian_bound(master, duals, priced)


def bounds(
    master: Master, pricer: Pricer, settled: Callable[[float, float], bool], patience: int
) -> Iterator[float]:
    """Yield valid bounds until the branch is solved; the master then holds its solution.

    `settled(bound, value)` says whether a bound will do for the caller, given the programme's value.
    `patience` is how many refinements in a row may fail to pay.
    """
    exact, unpaid, reached, proven = False, 0, -np.inf, 0
    for rounds in itertools.count(1):
        priced, bound = _round(master, pricer, exact)
        if exact:
            yield bound
        value = master.value
        solved = not len(priced.trips) or settled(bound, value)
        gap = 0.0 if solved else 1 - bound / max(value, 1.0)
        if exact and gap < FIRM:
            proven = rounds
        due = rounds - proven >= PROOF_EVERY
        refined = False
        if gap < NEAR and not due and unpaid < patience:
            unpaid = 0 if value > reached + CLOSE * value else unpaid + 1
            reached = max(reached, value)
            refined = master.tighten()
        if solved and exact and not refined and not (master.penalised and master.raise_penalty()):
            return
        exact = not refined and (solved or (due and gap < FIRM) or (exact and gap < NEAR))
        master.add(priced)
