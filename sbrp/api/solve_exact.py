"""Prove a plan optimal, or prove that there is none."""

import dataclasses
from os import PathLike
from typing import Literal, get_args

from sbrp.api._certify import certify, on_pooled_fleet, require_servable
from sbrp.api._headings import bare_route, on_real_headings
from sbrp.core import InputError, Instance, NoPlanError, Plan, Progress
from sbrp.core.errors import require_amount, require_choice
from sbrp.core.plan import Objective
from sbrp.core.progress import COMPILING, ProgressCallback, StopCallback, Watch
from sbrp.core.road_travel import RoadTravel
from sbrp.formats.instances.model_file import require_model_path, write_model_file
from sbrp.models.model_network import Network
from sbrp.models.proof import CutShort, Proof, SaveModel, TooLarge
from sbrp.validation import validate

Formulation = Literal["auto", "paper", "routes"]

MOST_PLACES = 63
"""Stops and their schools together: a set of them is held in the bits of one integer."""
TINY = 12
"""Up to this many stops, listing the routes takes less time than loading the heuristic."""
START_ITERATIONS_PER_STOP = 400
START_SECONDS = 10.0
START_SHARE = 0.3
"""The most of a time limit that the heuristic start may take."""


@on_pooled_fleet
def solve_exact(
    instance: Instance,
    *,
    formulation: Formulation = "auto",
    objective: Objective = "cost",
    time_limit: float | None = None,
    start: Plan | None = None,
    heuristic_start: bool = True,
    write_model: str | PathLike[str] | None = None,
    progress: ProgressCallback | None = None,
    should_stop: StopCallback | None = None,
) -> Plan:
    """The best plan for a small instance, validated, with status `optimal` if that was proven.

    After `time_limit` seconds, or once `should_stop` returns true, the best plan so far is returned as
    `feasible`, with its `lower_bound`. The search begins from `start`, or else from the heuristic's plan.
    The heuristic also repairs a `start` that breaks rules; `heuristic_start=False` keeps it out altogether.
    `write_model` names an .lp or .mps file.

    Raises InputError if the instance is too large, and NoPlanError, which says whether it is proven, if
    there is no plan to return.
    """
    require_choice("the formulation", formulation, get_args(Formulation))
    require_choice("the objective", objective, get_args(Objective))
    require_amount("the time limit", time_limit)
    _require_small(instance)
    if write_model is not None:
        require_model_path(write_model)
    watch = Watch(time_limit, progress, should_stop)
    require_servable(instance)
    if not instance.stops:
        return _empty_plan(instance, objective, write_model is not None)

    if isinstance(instance.travel, RoadTravel):
        ideal = solve_exact(
            dataclasses.replace(instance, travel=dataclasses.replace(instance.travel)),
            formulation=formulation,
            objective=objective,
            time_limit=time_limit,
            start=start and Plan(routes=tuple(map(bare_route, start.routes))),
            heuristic_start=heuristic_start,
            write_model=write_model,
            progress=progress,
            should_stop=should_stop,
        )
        return on_real_headings(instance, ideal, lambda: _heuristic_plan(instance, objective, watch, start))

    proof = Proof(Network(instance), objective, watch, _faults)
    deferred = formulation != "paper" and len(instance.stops) <= TINY
    notes: tuple[str, ...] = ()
    if start is not None:
        notes = _begin_from(proof, start, heuristic_start)
    elif heuristic_start and not deferred:
        _offer_heuristic_plan(proof)
    outcome = _prove(proof, formulation, write_model)
    if outcome.cut_short and not proof.best and heuristic_start and deferred:
        _offer_heuristic_plan(proof)
    outcome.notes += notes
    return _result(proof, outcome)


def _faults(instance: Instance, plan: Plan) -> set[str]:
    return {violation.kind for violation in validate(instance, plan).violations}


def _require_small(instance: Instance) -> None:
    stops, schools = len(instance.stops), len({stop.school for stop in instance.stops})
    if stops + schools > MOST_PLACES:
        raise InputError(
            f"too large for the exact solver: its size limit is {MOST_PLACES} stops and schools together, "
            f"and this instance has {stops:,} + {schools:,}. Proofs are practical up to about 30 stops. Use "
            "python -m sbrp.ils, whose --bound says how near the optimum its plan is"
        )


def _empty_plan(instance: Instance, objective: Objective, model_wanted: bool) -> Plan:
    notes = ("no model was written: there are no stops",) if model_wanted else ()
    plan = Plan(routes=(), status="optimal", lower_bound=0, objective=objective, method="exact", notes=notes)
    return certify(instance, plan)


def _begin_from(proof: Proof, start: Plan, may_repair: bool) -> tuple[str, ...]:
    """Offer the user's plan, repaired by the heuristic if need be. Returns notes for the user."""
    verdict = validate(proof.network.instance, start)
    if verdict.valid:
        _offer(proof, verdict.plan)
        return ()
    if may_repair:
        return _offer_heuristic_plan(proof, start)
    raise InputError(
        f"the start plan is not valid: {verdict.violations[0]}. Mend it, or leave out --no-heuristic-start "
        "to have it repaired"
    )


def _offer(proof: Proof, plan: Plan) -> None:
    proof.offer([proof.network.tour(route) for route in plan.routes if route.visits])


def _offer_heuristic_plan(proof: Proof, start: Plan | None = None) -> tuple[str, ...]:
    if not proof.sizes:
        return ()
    try:
        plan = _heuristic_plan(proof.network.instance, proof.objective, proof.watch, start)
    except NoPlanError:
        return ()  # The heuristic's failure proves nothing.
    _offer(proof, plan)
    return plan.notes


def _heuristic_plan(instance: Instance, objective: Objective, watch: Watch, start: Plan | None) -> Plan:
    from sbrp.api.solve import solve

    compiling = False

    def relay(state: Progress) -> None:
        nonlocal compiling
        if compiling and state.stage != COMPILING:
            watch.restart()
        compiling = state.stage == COMPILING
        watch.report(COMPILING if compiling else "finding a start", cost=state.cost, buses=state.buses)

    try:
        return solve(
            instance,
            objective=objective,
            time_limit=min(START_SHARE * watch.time_limit, START_SECONDS),
            iterations=START_ITERATIONS_PER_STOP * len(instance.stops),
            workers=1,
            start=start,
            progress=relay,
            should_stop=lambda: watch.interrupted,
        )
    finally:
        if compiling:
            watch.restart()


@dataclasses.dataclass
class _Outcome:
    """How a search went. `cut_short` is the reason why there is no proof."""

    formulation: str
    cut_short: str | None = None
    model_written: bool = False
    notes: list[str] = dataclasses.field(default_factory=list)


def _prove(proof: Proof, formulation: Formulation, model_path: str | PathLike[str] | None) -> _Outcome:
    outcome = _Outcome("paper" if formulation == "paper" else "routes")

    def save(model: object) -> None:
        write_model_file(model, model_path or "")
        outcome.model_written = True

    try:
        if proof.sizes:
            _search(proof, formulation, outcome, None if model_path is None else save)
    except CutShort as reason:
        outcome.cut_short = str(reason)
    if model_path is not None and not outcome.model_written:
        outcome.notes.append(f"{model_path} was not written: the search ended before the model was complete")
    return outcome


def _search(proof: Proof, formulation: Formulation, outcome: _Outcome, save: SaveModel | None) -> None:
    """`auto` lists routes, which is far stronger, and turns to the paper's model if there are too many."""
    from sbrp.models.paper import arc_proof as paper
    from sbrp.models.routes import route_proof as routes

    if formulation != "paper":
        try:
            return routes.prove(proof, save)
        except TooLarge as reason:
            if formulation == "routes":
                raise
            outcome.formulation = "paper"
            outcome.notes.append(f"{reason}, so the paper's formulation was used")
    return paper.prove(proof, save)


def _result(proof: Proof, outcome: _Outcome) -> Plan:
    if not proof.best:
        raise _no_plan(proof, outcome.cut_short)
    value = len(proof.best) if proof.objective == "buses" else proof.cost
    proven = outcome.cut_short is None
    plan = Plan(
        routes=tuple(map(proof.network.route, proof.best)),
        status="optimal" if proven else "feasible",
        cost=proof.cost,
        lower_bound=value if proven else proof.lower_bound,
        objective=proof.objective,
        method=f"exact-{outcome.formulation}",
        notes=(*outcome.notes, *(() if proven else (f"not proven optimal: {outcome.cut_short}",))),
    )
    plan = certify(proof.network.instance, plan)
    # The validator sums the cost in another order, which may change its last digit.
    return dataclasses.replace(plan, lower_bound=plan.cost) if proven and proof.objective == "cost" else plan


def _no_plan(proof: Proof, cut_short: str | None) -> NoPlanError:
    if cut_short:
        return NoPlanError(
            f"no plan was found, but it is not proven that none exists: {cut_short}. "
            "python -m sbrp.ils may find one"
        )
    if all(bus.count is None for bus in proof.network.instance.fleet):
        cause = (
            "no set of routes serves every stop within the windows and ride limits, however many buses run"
        )
    else:
        cause = (
            "the buses of the fleet cannot serve every stop within their seats, the windows and ride limits"
        )
    return NoPlanError(
        f"no plan exists (proven): {cause}. python -m sbrp.ils --allow-unserved plans for as many students "
        "as it can",
        proven=True,
    )
