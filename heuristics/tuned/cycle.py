"""One cycle of the search: build a plan, cut its fleet, and shorten its routes."""

from dataclasses import replace

import numpy as np

from sbrp.heuristics.kernel.draft import Draft
from sbrp.heuristics.tuned import fleet, prices
from sbrp.heuristics.tuned.building import construct
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.regions import FEWEST_BUSES
from sbrp.heuristics.tuned.rounds import search
from sbrp.heuristics.tuned.sizing import shrink_buses
from sbrp.heuristics.tuned.worker import Policy

# Temperatures, in units of mileage per visit.
_HOT, _WARM, _COLD = 3.0, 1.0, 0.05
_WORTH_A_PHASE = 2.0
"""A saving in fixed cost of fewer units than this is left to annealing."""

# The fractions of a cycle at which its phases end.
_FITTED, _SERVED = 0.5, 0.9
_CUT_UNMIXED = 0.4
_CUT_FOR_COST, _CUT_FOR_BUSES_BEFORE_TYPES = 0.6, 0.85
_FLEET_CHOSEN = 0.92
_FIRST_ANNEALING = 0.02

_PATIENCE_BEFORE_TYPES = 0.25
"""When this share of a cycle wins no bus, the time is better spent on their types."""


def run_cycle(crew: Crew, start: Draft) -> None:
    """Search from `start`, which may be empty, showing the crew what is found."""
    problem = crew.problem
    draft = crew.show("building", construct(crew, start))
    crew.by_region = draft.buses >= 2 * FEWEST_BUSES
    worth_cutting = problem.rules["bus_weight"][0] > 0 or _worth_a_phase(
        crew, draft, _fixed_costs(crew).max()
    )
    if worth_cutting and not start.buses and not len(draft.unplaced):
        draft = _cut_long_trips_unmixed(crew, draft)
    draft = _anneal(crew, [draft], _WARM, crew.pace.fraction() + _FIRST_ANNEALING)
    crew.by_region &= draft.buses >= FEWEST_BUSES  # A wasteful start may have shrunk too far to be split.
    if len(draft.unplaced):
        draft = _serve_more(crew, draft)
    drafts = _cut_fleet(crew, draft) if worth_cutting and not len(draft.unplaced) else [draft]
    _anneal(crew, drafts, _WARM if crew.by_region else _HOT, 1.0)


def _fixed_costs(crew: Crew) -> np.ndarray:
    types = crew.problem.types
    return types["fixed"][types["count"] > 0]


def _worth_a_phase(crew: Crew, draft: Draft, saving: float) -> bool:
    return saving > _WORTH_A_PHASE * prices.mileage_per_visit(crew.problem, draft)


def _anneal(crew: Crew, drafts: list[Draft], hot: float, until: float) -> Draft:
    problem, unit = crew.problem, prices.mileage_per_visit(crew.problem, drafts[0])
    # Above any change in the objective, so that no student is left out to save money.
    penalties = (crew.cost_ceiling + problem.rules["bus_weight"][0]) * (problem.nodes["students"] + 0.5) * 2
    temperature = prices.cooling(crew.pace.fraction(), until, hot * unit, _COLD * unit)
    return search(crew, "shortening routes", drafts, penalties, Policy(temperature), until)


def _serve_more(crew: Crew, draft: Draft) -> Draft:
    """Find room for every stop; failing that, for as many students as possible."""
    problem, stage = crew.problem, "fitting the fleet"
    unit = prices.mileage_per_visit(problem, draft)
    policy = fleet.squeezing(unit)
    draft = search(crew, stage, [draft], prices.first_penalties(problem, unit), policy, _FITTED)
    if not len(draft.unplaced):
        return draft
    per_student = 10 * unit
    temperature = prices.cooling(crew.pace.fraction(), _SERVED, 2 * per_student, 0.05 * per_student)
    policy = replace(policy, temperature=temperature, growth=0.0)
    return search(crew, stage, [draft], per_student * (problem.nodes["students"] + 0.1), policy, _SERVED)


def _cut_long_trips_unmixed(crew: Crew, draft: Draft) -> Draft:
    """Long trips take shape faster and better apart; mixing then has a good plan to improve on."""
    problem = crew.problem
    if not (crew.by_region and problem.rules["mixed"][0] and prices.has_long_trips(problem)):
        return draft
    priced = prices.priced_for_fewest_buses(problem, unmixed=True, toll=prices.toll_on_trips(problem, draft))
    return fleet.cut_buses(crew, priced, draft, _CUT_UNMIXED)[-1]


def _cut_fleet(crew: Crew, draft: Draft) -> list[Draft]:
    """Cut buses, then choose their types. Returns the plans worth annealing, the best first."""
    problem = crew.problem
    fewest_buses = problem.rules["bus_weight"][0] > 0
    types_matter = _worth_a_phase(crew, draft, np.ptp(_fixed_costs(crew)))
    if fewest_buses:
        until, patience = _CUT_FOR_BUSES_BEFORE_TYPES if types_matter else _FLEET_CHOSEN, 1.0
    else:
        until, patience = _CUT_FOR_COST, _PATIENCE_BEFORE_TYPES if types_matter else 1.0
    # Long mixed trips gain from calling at many schools.
    tolled = not (prices.has_long_trips(problem) and problem.rules["mixed"][0])
    priced = prices.priced_for_fewest_buses(
        problem, toll=prices.toll_on_trips(problem, draft) if tolled else 0.0
    )
    ladder = fleet.cut_buses(crew, priced, draft, until, patience)
    drafts = [ladder[-1]] if fewest_buses else ladder[:-3:-1]
    if types_matter:
        drafts = shrink_buses(crew, drafts, _FLEET_CHOSEN)

    best = min(*drafts, *ladder, key=crew.rank)
    # Annealing shortens routes by up to about a tenth, so a plan within that of the best may yet win.
    reach = crew.rank(best)[-1] + 0.1 * prices.mileage_per_visit(problem, best) * len(best.nodes)
    return [best, *(other for other in drafts if other is not best and crew.rank(other)[-1] < reach)]
