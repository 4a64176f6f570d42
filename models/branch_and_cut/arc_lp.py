"""The linear relaxation over arcs. Its bounds follow from the duals, however well HiGHS solved it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.model_network import Flags, Ints
from sbrp.models.proof import CutShort
from sbrp.models.runner import cost_scale, new_highs

_ROUNDING = 1e-13
"""More than the share of a sum's terms that floating point can lose."""
_STATUS = highspy.HighsModelStatus


@dataclass(frozen=True, eq=False, slots=True)
class ArcRow:
    """`lower` <= the sum of `values` over the `arcs` that are driven <= `upper`."""

    arcs: Ints
    values: Floats
    lower: float
    upper: float


def arc_row(coefficients: Floats | Flags, lower: float = -math.inf, upper: float = math.inf) -> ArcRow:
    arcs = np.flatnonzero(coefficients).astype(np.int32)
    return ArcRow(arcs, coefficients[arcs].astype(float), lower, upper)


class Solved(NamedTuple):
    """A plan costs at least `bound` plus its arcs' `surcharge`. `x` is None if none beats the cutoff."""

    bound: float
    surcharge: Floats
    x: Floats | None


class ArcLp:
    def __init__(self, cost: Floats) -> None:
        self.scale = cost_scale(cost)
        self._cost = cost * self.scale
        self._columns = np.arange(len(cost), dtype=np.int32)
        self.open = np.ones(len(cost), dtype=bool)
        self.rows: list[ArcRow] = []
        self._matrix: tuple[Ints, Ints, Floats, Floats, Floats] | None = None
        # Rows come scaled, and solves are too short to repay the weights of steepest edge.
        self._highs: Any = new_highs(
            presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=1
        )
        self._highs.addVars(len(cost), np.zeros(len(cost)), np.ones(len(cost)))
        self._highs.changeColsCost(len(cost), self._columns, self._cost)

    @staticmethod
    def _packed(rows: Sequence[ArcRow]) -> tuple[Ints, Ints, Floats, Floats, Floats]:
        return (
            np.array([len(row.arcs) for row in rows], dtype=np.int32),
            np.concatenate([row.arcs for row in rows]),
            np.concatenate([row.values for row in rows]),
            np.array([row.lower for row in rows], dtype=float),
            np.array([row.upper for row in rows], dtype=float),
        )

    def add(self, rows: Sequence[ArcRow]) -> None:
        if not rows:
            return
        sizes, arcs, values, lower, upper = self._packed(rows)
        starts = sizes.cumsum(dtype=np.int32) - sizes
        if (
            self._highs.addRows(len(rows), lower, upper, len(arcs), starts, arcs, values)
            == highspy.HighsStatus.kError
        ):
            raise CutShort("HiGHS refused the model, whose numbers are too large for it")
        self.rows, self._matrix = [*self.rows, *rows], None

    def remove(self, positions: Sequence[int]) -> None:
        if len(positions):
            self._highs.deleteRows(len(positions), np.array(positions, dtype=np.int32))
            gone = set(positions)
            self.rows, self._matrix = [row for at, row in enumerate(self.rows) if at not in gone], None

    def slack_rows(self) -> list[int]:
        """The positions of the rows that the last solution did not touch."""
        activity = np.array(self._highs.getSolution().row_value)
        *_, lower, upper = self._matrix or self._packed(self.rows)
        return np.flatnonzero(np.minimum(activity - lower, upper - activity) > 1e-5).tolist()

    def keep_open(self, arcs: Flags) -> None:
        """Close all other arcs."""
        changed = self._columns[arcs != self.open]
        self._highs.changeColsBounds(
            len(changed), changed, np.zeros(len(changed)), arcs[changed].astype(float)
        )
        self.open = arcs

    def basis(self) -> highspy.HighsBasis:
        return self._highs.getBasis()

    def restore(self, rows: list[ArcRow], basis: highspy.HighsBasis) -> None:
        """Go back to these rows, and to a basis that was saved with them."""
        pairs = enumerate(zip(rows, self.rows, strict=False))
        same = next((at for at, (one, other) in pairs if one is not other), min(len(rows), len(self.rows)))
        self.remove(range(same, len(self.rows)))
        self.add(rows[same:])
        self._highs.setBasis(basis)

    def _run(self, cutoff: float, iterations: int = 2**31 - 1) -> highspy.HighsModelStatus:
        self._highs.setOptionValue("objective_bound", cutoff * self.scale)
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        self._highs.run()
        return self._highs.getModelStatus()

    def estimate(self, cutoff: float, iterations: int) -> float:
        """Roughly the optimum. It proves nothing."""
        if self._run(cutoff, iterations) in (_STATUS.kInfeasible, _STATUS.kObjectiveBound):
            return math.inf
        return self._highs.getObjectiveValue() / self.scale

    def solve(self, cutoff: float) -> Solved:
        """Stops early once the bound reaches `cutoff`."""
        for limit in (cutoff, math.inf, math.inf):
            status = self._run(limit)
            if status == _STATUS.kInfeasible:
                _, found, ray = self._highs.getDualRay()
                if found and self._dual_bound(np.zeros(len(self._cost)), np.array(ray))[0] > 0:
                    return Solved(math.inf, self._cost, None)
            elif status in (_STATUS.kOptimal, _STATUS.kObjectiveBound):
                solution = self._highs.getSolution()
                bound, reduced = self._dual_bound(self._cost, np.array(solution.row_dual))
                bound, surcharge = bound / self.scale, np.maximum(reduced, 0.0) / self.scale
                if bound >= cutoff:
                    return Solved(bound, surcharge, None)
                if status == _STATUS.kOptimal:
                    return Solved(bound, surcharge, np.array(solution.col_value))
            if limit == math.inf:
                self._highs.clearSolver()
        raise CutShort("HiGHS could not solve a relaxation")

    def _dual_bound(self, cost: Floats, duals: Floats) -> tuple[float, Floats]:
        """What any multipliers of the rows prove, and the reduced costs under them."""
        self._matrix = sizes, arcs, values, lower, upper = self._matrix or self._packed(self.rows)
        side = np.where(duals > 0, lower, upper)
        duals, side = np.where(np.isfinite(side), (duals, side), 0.0)
        terms = values * duals.repeat(sizes)
        reduced = cost - np.bincount(arcs, terms, len(cost))
        lost = _ROUNDING * (np.abs(duals * side).sum() + np.abs(terms).sum())
        return float((duals * side).sum() + np.minimum(reduced[self.open], 0.0).sum() - lost), reduced
