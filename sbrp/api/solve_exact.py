"""Prove a plan optimal, or prove that there is none."""

import dataclasses
from os import PathLike
from typing import Literal, get_args

from sbrp.api._certify import certify, on_pooled_fleet, require_servable
from sbrp.api._headings import bare_route, on_real_headings
from sbrp.core import InputError, Instance, NoPlanError, Plan, Progress
from sbrp.core.errors import require_amount, require_choice
from sbrp.core.extra_rules import extra_rules, require_honoured, unspent_budget
from sbrp.core.mirror import as_morning, mirrored
from sbrp.core.plan import Objective
from sbrp.core.progress import COMPILING, ProgressCallback, StopCallback, Watch
from sbrp.core.road_travel import RoadTravel
from sbrp.core.rules import Half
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

_HONOURED = {
    "paper": ("when=afternoon", "start_depot", "end_depot"),
    "routes": ("when=afternoon", "start_depot", "end_depot", "wheelchairs", "mix_group"),
}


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

    Raises InputError if the instance is too large or has a rule that the formulation cannot honour, and
    NoPlanError, which says whether it is proven, if there is no plan to return.
    """
    require_choice("the formulation", formulation, get_args(Formulation))
    require_choice("the objective", objective, get_args(Objective))
    require_amount("the time limit", time_limit)
    method = "the exact solver" if formulation == "auto" else f"the formulation {formulation}"
    require_honoured(instance, method, _HONOURED["paper" if formulation == "paper" else "routes"])
    (half,) = instance.rules.halves
    morning = as_morning(instance, half)
    _require_small(morning)
    if write_model is not None:
        require_model_path(write_model)
    watch = Watch(time_limit, progress, should_stop)
    require_servable(instance)
    if not morning.stops:
        return _empty_plan(instance, objective, write_model is not None)

    if start is not None:
        start = _morning_start(instance, half, start, heuristic_start)
    plan = _solve_morning(morning, formulation, objective, watch, start, heuristic_start, write_model)
    if half == "afternoon":
        plan = certify(
            instance, dataclasses.replace(plan, routes=tuple(map(mirrored, plan.routes)), rules={})
        )
    plan = dataclasses.replace(plan, notes=(*plan.notes, *unspent_budget(instance, method)))
    if plan.status == "optimal" and objective == "cost":
        # The validator sums the cost in another order, which may change its last digit.
        return dataclasses.replace(plan, lower_bound=plan.cost)
    return plan


def _morning_start(instance: Instance, half: Half, start: Plan, may_repair: bool) -> Plan:
    """The start's routes for `half`, as a morning's. Faults are told here, while times are the real ones."""
    routes = tuple(route for route in start.routes if route.when == half)
    if routes != start.routes:
        if not routes:
            other = start.routes[0].when
            raise InputError(f"the start plan is for the {other}; give --when {other}, or leave out --start")
        # In a whole day, only one of a bus's routes states its fixed cost.
        start = Plan(routes=tuple(dataclasses.replace(route, cost=None) for route in routes))
    verdict = validate(instance, start)
    if not verdict.valid and not may_repair:
        raise InputError(
            f"the start plan is not valid: {verdict.violations[0]}. Mend it, or leave out "
            "--no-heuristic-start to have it repaired"
        )
    return start if half == "morning" else Plan(routes=tuple(map(mirrored, verdict.plan.routes)))


def _solve_morning(
    instance: Instance,
    formulation: Formulation,
    objective: Objective,
    watch: Watch,
    start: Plan | None,
    heuristic_start: bool,
    write_model: str | PathLike[str] | None,
) -> Plan:
    if isinstance(instance.travel, RoadTravel):
        matrices = dataclasses.replace(instance, travel=dataclasses.replace(instance.travel))
        bare = start and Plan(routes=tuple(map(bare_route, start.routes)))
        ideal = _solve_morning(matrices, formulation, objective, watch, bare, heuristic_start, write_model)
        return on_real_headings(instance, ideal, lambda: _heuristic_plan(instance, objective, watch, start))

    proof = Proof(Network(instance), objective, watch, _faults)
    deferred = formulation != "paper" and len(instance.stops) <= TINY
    notes: tuple[str, ...] = ()
    if start is not None:
        notes = _begin_from(proof, start)
    elif heuristic_start and not deferred:
        _offer_heuristic_plan(proof)
    outcome = _prove(proof, formulation, write_model)
    if outcome.cut_short and not proof.best and heuristic_start and deferred:
        _offer_heuristic_plan(proof)
    if not proof.best:
        raise _no_plan(proof, outcome.cut_short, heuristic_start)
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


def _begin_from(proof: Proof, start: Plan) -> tuple[str, ...]:
    """Offer the user's plan, repaired by the heuristic if need be. Returns notes for the user."""
    verdict = validate(proof.network.instance, start)
    if verdict.valid:
        _offer(proof, verdict.plan)
        return ()
    return _offer_heuristic_plan(proof, start)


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


def _heuristic_plan(
    instance: Instance, objective: Objective, watch: Watch, start: Plan | None, allow_unserved: bool = False
) -> Plan:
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
            dataclasses.replace(instance, rules=dataclasses.replace(instance.rules, ride_budget=0.0)),
            objective=objective,
            time_limit=min(START_SHARE * watch.time_limit, START_SECONDS),
            iterations=START_ITERATIONS_PER_STOP * len(instance.stops),
            workers=1,
            start=start,
            allow_unserved=allow_unserved,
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
            if ignored := [r for r in extra_rules(proof.network.instance) if r not in _HONOURED["paper"]]:
                raise TooLarge(
                    f"{reason}, and the paper's formulation cannot honour {', '.join(ignored)}"
                ) from None
            outcome.formulation = "paper"
            outcome.notes.append(f"{reason}, so the paper's formulation was used")
    return paper.prove(proof, save)


def _result(proof: Proof, outcome: _Outcome) -> Plan:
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
    return certify(proof.network.instance, plan)


def _no_plan(proof: Proof, cut_short: str | None, may_search: bool) -> NoPlanError:
    if cut_short:
        return NoPlanError(
            f"no plan was found, but it is not proven that none exists: {cut_short}. "
            "python -m sbrp.ils may find one"
        )
    instance, advice = proof.network.instance, tuple[str, ...]()
    if all(bus.count is None for bus in instance.fleet):
        cause = (
            "no set of routes serves every stop within the windows and ride limits, however many buses run"
        )
    else:
        room = "seats and wheelchair places" if "wheelchairs" in extra_rules(instance) else "seats"
        cause = (
            f"the buses of the fleet cannot serve every stop within their {room}, the windows and ride limits"
        )
        if may_search:
            # A partial plan's notes say whether a second call would serve more.
            advice = _heuristic_plan(instance, proof.objective, proof.watch, None, allow_unserved=True).notes
    if "mix_group" in extra_rules(instance):
        cause += ", with each mix_group kept apart"
    finding = (
        f"no plan exists (proven): {cause}. python -m sbrp.ils --allow-unserved plans for as many students "
        "as it can"
    )
    return NoPlanError("\n".join((finding, *advice)), proven=True)
