"""Plans to test the paper's method on, and a recount of them by the validator."""

import numpy as np
import pytest

from sbrp.core import Plan
from sbrp.core.progress import Watch
from sbrp.heuristics.kernel.draft import draft_of, plan_routes
from sbrp.heuristics.kernel.problem import build_problem
from sbrp.heuristics.paper.construction import construct
from sbrp.heuristics.paper.parameters import PaperParameters
from sbrp.heuristics.paper.plans import begin_plan, complete_plan
from sbrp.heuristics.paper.search import LocalSearch
from sbrp.validation import validate
from tests.builders import FEATURES

VARIANTS = [(), *((feature,) for feature in FEATURES), FEATURES[1:], FEATURES]


def recount(instance, draft):
    """A draft's cost by the validator, which must find no fault but the stops that the draft left out."""
    verdict = validate(instance, Plan(routes=plan_routes(instance, draft)))
    stops = [node for node in draft.nodes.tolist() if node >= len(instance.nodes) - len(instance.stops)]
    assert sorted([*stops, *draft.unplaced]) == sorted(instance.stop_node.values())
    assert verdict.valid == (len(draft.unplaced) == 0)
    assert {violation.rule for violation in verdict.violations} <= {1}
    assert verdict.cost == pytest.approx(draft.cost, abs=1e-7)
    return verdict.cost


def drafted(instance, *routes, bus_type=-1):
    """A draft from routes written as ids separated by spaces."""
    nodes = instance.school_node | instance.stop_node
    return draft_of([[nodes[name] for name in ids.split()] for ids in routes], [bus_type] * len(routes), [])


def spelled(instance, draft):
    """The reverse of `drafted`."""
    return sorted(" ".join(instance.nodes[node].id for node in route) for route in draft.routes())


def search_from(instance, start=None, objective="cost", **settings):
    """A local search on a draft, or on the constructed plan."""
    problem, random = build_problem(instance, objective), np.random.default_rng(0)
    state = begin_plan(problem, 0, start)
    if start is None:
        construct(problem, state, 5, random, Watch())
        complete_plan(problem, state)
    search = LocalSearch(problem, state, PaperParameters(**settings), random, Watch())
    search.reset_record()
    return search
