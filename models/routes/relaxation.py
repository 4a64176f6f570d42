"""The partition's linear relaxation over millions of routes, solved on the few that price out."""

from typing import NamedTuple

import highspy
import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.model_network import Ints
from sbrp.models.proof import CutShort, Proof
from sbrp.models.routes.bitsets import Weights
from sbrp.models.routes.listing import Columns
from sbrp.models.routes.partition import FleetLimits, coefficients
from sbrp.models.runner import COST_TOLERANCE, new_highs

STAGE = "choosing routes"
ENTERING = 100
"""Routes added to the LP in one step."""
SHORTLIST = 20_000
"""Routes priced at each step, between passes over them all."""


class Relaxation(NamedTuple):
    """Any plan costs at least `bound` plus the `surcharge` of any one of its routes.

    That follows from the duals alone, however well the LP was solved. `used` routes have a `share` above 0.
    """

    bound: float
    surcharge: Floats
    used: Ints
    share: Floats


def lowest(values: Floats, count: int) -> Ints:
    """The positions of the `count` lowest values."""
    return np.arange(len(values)) if len(values) <= count else np.argpartition(values, count)[:count]


class _Master:
    """The LP over the routes entered so far. Dear artificial columns keep it feasible."""

    def __init__(self, stops: int, limits: FleetLimits, scale: float, penalty: float) -> None:
        self._stops, self._limits, self._scale = stops, limits, scale
        self._lower, self._upper = (np.array((1,) * stops + side, dtype=float) for side in limits)
        self._highs = new_highs(presolve="off", simplex_strategy=4)
        rows = len(self._lower)
        self._highs.addRows(rows, self._lower, self._upper, 0, np.zeros(rows, dtype=np.int32), [], [])
        self._add(np.eye(rows), np.full(rows, penalty))
        self._duals = np.zeros(rows)

    def _add(self, dense: np.ndarray, costs: Floats) -> None:
        # Not scipy.sparse: beside Pyomo, importing it takes longer than a small proof.
        count, (columns, rows) = len(costs), np.nonzero(dense.T)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        starts, ones = np.searchsorted(columns, np.arange(count)).astype(np.int32), np.ones(len(rows))
        self._highs.addCols(
            count, costs * self._scale, lower, upper, len(rows), starts, rows.astype(np.int32), ones
        )

    def enter(self, columns: Columns) -> None:
        """Add routes and solve again."""
        self._add(coefficients(columns, self._stops, self._limits), columns.cost)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            self._highs.run()
        solution = self._highs.getSolution()
        if not solution.dual_valid:
            raise CutShort("HiGHS could not solve a relaxation")
        self._duals = np.array(solution.row_dual) / self._scale

    def reduced_costs(self, columns: Columns) -> Floats:
        per_bus = self._duals[self._stops : -1] + self._duals[-1]
        return (
            columns.cost - Weights(self._duals[: self._stops]).of(columns.stops) - per_bus[columns.bus_type]
        )

    def dual_value(self) -> float:
        return float(self._duals @ np.where(self._duals > 0, self._lower, self._upper))

    def shares(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)[len(self._lower) :]


def relax(proof: Proof, columns: Columns, limits: FleetLimits, scale: float, seeds: Ints) -> Relaxation:
    """Solve the relaxation, starting from the routes `seeds`, or stop once its bound passes the cutoff."""
    tolerance = COST_TOLERANCE / scale
    penalty = 2 * limits.most[-1] * float(columns.cost.max()) + 1 / scale
    master = _Master(len(proof.network.stops), limits, scale, penalty)
    entered, inside = seeds, np.zeros(columns.size, dtype=bool)
    master.enter(columns.take(seeds))
    inside[seeds] = True
    while True:
        proof.checkpoint(STAGE)
        reduced = master.reduced_costs(columns)
        least = min(0.0, float(reduced.min()))
        bound = master.dual_value() + limits.most[-1] * least
        promising = np.flatnonzero((reduced < -tolerance / 4) & ~inside)
        if not len(promising) or bound >= proof.cutoff:
            shares = master.shares()
            used = shares > 1e-7
            return Relaxation(bound, reduced - least, entered[used], shares[used])
        shortlist = promising[lowest(reduced[promising], SHORTLIST)]
        listed, reduced = columns.take(shortlist), reduced[shortlist]
        while len(fresh := np.flatnonzero((reduced < -tolerance / 4) & ~inside[shortlist])):
            chosen = shortlist[fresh[lowest(reduced[fresh], ENTERING)]]
            master.enter(columns.take(chosen))
            entered, inside[chosen] = np.concatenate([entered, chosen]), True
            reduced = master.reduced_costs(listed)
