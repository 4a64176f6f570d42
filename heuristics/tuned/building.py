"""Build a first plan, or complete one that lacks some stops."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from sbrp.heuristics.kernel.draft import Draft, draft_of, gather, load
from sbrp.heuristics.kernel.problem import UNLIMITED, Problem
from sbrp.heuristics.kernel.state import NO_TYPE, new_state
from sbrp.heuristics.tuned.crew import Crew
from sbrp.heuristics.tuned.prices import priced_for_fewest_buses
from sbrp.heuristics.tuned.regions import join, split_attempt
from sbrp.heuristics.tuned.worker import begin

_STOPS_PER_PART = 2500
_MOST_PAIRED = 40


def complete(crew: Crew, problem: Problem, draft: Draft) -> Draft:
    """The draft at the prices of `problem`, with as many of its unplaced stops placed as will fit."""
    whole = begin(problem, draft, np.zeros(len(problem.nodes)))
    parts = split_attempt(whole, crew.places, 1 + len(draft.unplaced) // _STOPS_PER_PART, crew.random)
    return join(crew.round(lambda worker, part, _: worker.complete(part), parts, 1.0))


def construct(crew: Crew, draft: Draft) -> Draft:
    """Place the unplaced stops, school by school in the order of their bells, sweeping round each school."""
    problem, nodes = crew.problem, crew.problem.nodes
    schools = nodes["school"][draft.unplaced]
    east, north = (crew.places[draft.unplaced] - crew.places[schools]).T
    bearing = (np.arctan2(north, east) + crew.random.uniform(0, 2 * np.pi)) % (2 * np.pi)
    draft = replace(draft, unplaced=draft.unplaced[np.lexsort((bearing, schools, nodes["latest"][schools]))])
    if not draft.buses:
        # Greedy mixing makes zigzags that take long to undo, and single-load places are quicker to find.
        draft = complete(crew, priced_for_fewest_buses(problem, unmixed=True), draft)
    draft = complete(crew, problem, draft)
    if problem.rules["shortcuts"][0] and len(draft.unplaced) > 1:
        draft = complete(crew, problem, _with_pairs(problem, draft))
    return draft


def _with_pairs(problem: Problem, draft: Draft) -> Draft:
    """Without the triangle inequality, two stops that fit nowhere alone may fit on a new bus together."""
    candidates = []
    for one, other in permutations(draft.unplaced[:_MOST_PAIRED].tolist(), 2):
        schools = set(problem.nodes["school"][[one, other]].tolist())
        candidates += [[one, other, *order] for order in permutations(sorted(schools))]
    state = new_state(problem, len(candidates), visits=4)
    state.spare[:] = np.where(problem.types["count"] > 0, UNLIMITED, 0)
    load(problem, state, draft_of(candidates, [NO_TYPE] * len(candidates), []))

    left, routes = set(draft.unplaced.tolist()), []
    for nodes in gather(state.visits["node"], state.routes, draft.unplaced).routes():
        if left.issuperset(pair := nodes[:2].tolist()):
            left.difference_update(pair)
            routes.append(nodes.tolist())
    pairs = draft_of(routes, [NO_TYPE] * len(routes), sorted(left))
    return join([replace(draft, unplaced=draft.unplaced[:0]), pairs])
