"""Run HiGHS on a Pyomo model, with live figures and a way out.

Pyomo's own `highs` solver takes over standard error while it runs, which would hide the progress bar, and
has no public hook for incumbents or interrupts. So Pyomo compiles the matrices and highspy is called here.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat

from sbrp.core.travel import Floats
from sbrp.models.proof import CutShort, Proof

POLL_SECONDS = 0.1
COST_TOLERANCE = 1e-6
"""Costs count as equal when they differ by no more than this, after `cost_scale`."""


def new_highs(**options: Any) -> highspy.Highs:
    """A silent solver. HiGHS would ignore a misspelled option, so each is checked."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name} = {value!r}")
    return highs


def cost_scale(costs: Floats) -> float:
    """A power of two that brings costs into the range for which the tolerances of HiGHS are made."""
    largest = float(costs.max(initial=0.0))
    return 2.0 ** round(math.log2(np.clip(largest, 1e3, 1e6) / largest)) if largest > 0 else 1.0


class _Run:
    """One solve. `execute` runs on a thread of its own and leaves what it finds in the attributes."""

    def __init__(self, model: pyo.ConcreteModel, cutoff: float, options: dict[str, Any]) -> None:
        self._model, self._cutoff, self._options = model, cutoff, options
        self._scale = 1.0
        self.cancelled = threading.Event()
        self.columns: list[Any] = []
        self.solutions: list[Floats] = []
        self.bound = -math.inf

    def execute(self) -> highspy.HighsModelStatus:
        highs = self._load()
        highs.cbMipInterrupt.subscribe(self._on_poll)
        highs.cbMipImprovingSolution.subscribe(
            lambda event: self.solutions.append(np.array(event.data_out.mip_solution))
        )
        if not self.cancelled.is_set():
            highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            self.solutions.append(np.array(highs.getSolution().col_value))
        return highs.getModelStatus()

    def _on_poll(self, event: Any) -> None:
        self.bound = event.data_out.mip_dual_bound / self._scale
        event.interrupt(self.cancelled.is_set())

    def _load(self) -> highspy.Highs:
        form = LinearStandardFormCompiler().write(self._model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        self.columns = form.columns
        costs, matrix = form.c.toarray()[0], form.A.tocsc()
        self._scale = cost_scale(costs)
        sense = np.array([row.bound_type for row in form.rows])
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = costs * self._scale
        lp.col_lower_, lp.col_upper_ = np.array([column.bounds for column in self.columns], dtype=float).T
        lp.row_lower_ = np.where(sense == BoundType.UPPER, -np.inf, form.rhs)
        lp.row_upper_ = np.where(sense == BoundType.LOWER, np.inf, form.rhs)
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        lp.integrality_ = [highspy.HighsVarType(int(column.is_integer())) for column in self.columns]
        highs = new_highs(
            mip_rel_gap=0.0,
            mip_abs_gap=COST_TOLERANCE,
            objective_bound=self._cutoff * self._scale + 100 * COST_TOLERANCE,
            **self._options,
        )
        highs.passModel(lp)
        given = [i for i, column in enumerate(self.columns) if column.value is not None]
        if given:
            values = np.array([self.columns[i].value for i in given], dtype=float)
            highs.setSolution(len(given), np.array(given, dtype=np.int32), values)
        return highs

    def load_solution(self) -> None:
        """Put the oldest unread solution into the model's variables, with whole numbers rounded."""
        for column, value in zip(self.columns, self.solutions.pop(0).tolist(), strict=True):
            column.set_value(round(value) if column.is_integer() else value, skip_validation=True)


def minimise(
    model: pyo.ConcreteModel,
    proof: Proof,
    stage: str,
    on_solution: Callable[[], None],
    on_bound: Callable[[float], None],
    **options: Any,
) -> None:
    """Find the model's optimum or prove that none is below `proof.cutoff`; otherwise raise CutShort.

    Variables that have a value are the start. `on_solution` is called with each solution loaded.
    HiGHS can be slow to notice an interrupt, so it is left to wind down by itself.
    """
    run = _Run(model, proof.cutoff, {"time_limit": proof.watch.remaining + 1.0, **options})
    pool = ThreadPoolExecutor(1)
    future = pool.submit(run.execute)
    try:
        while True:
            finished = bool(wait([future], POLL_SECONDS).done)
            while run.solutions:
                run.load_solution()
                on_solution()
            if finished:
                break
            on_bound(run.bound)
            proof.checkpoint(stage)
    finally:
        run.cancelled.set()
        pool.shutdown(wait=False)
    status = highspy.HighsModelStatus
    if future.result() not in (status.kOptimal, status.kInfeasible, status.kObjectiveBound):
        proof.checkpoint(stage)
        raise CutShort(f"HiGHS ended with the status {future.result().name.removeprefix('k')}")
