"""Independent answers to one instance, to hold against each other."""

import pytest

from sbrp.api.solve_exact import solve_exact
from sbrp.core import NoPlanError
from tests.brute_force import brute_force


def figures(plan, objective):
    """What two optimal plans must share, or None for no plan."""
    return plan and (len(plan.routes) if objective == "buses" else None, plan.cost)


def proven(instance, formulation, objective="cost"):
    """The optimum found with no start, or None if there is proven to be no plan."""
    try:
        plan = solve_exact(instance, formulation=formulation, objective=objective, heuristic_start=False)
    except NoPlanError as error:
        assert error.proven
        return None
    assert plan.status == "optimal"
    assert plan.lower_bound == (len(plan.routes) if objective == "buses" else plan.cost)
    return plan


def heuristic(instance, objective="cost"):
    from sbrp.api.solve import solve

    try:
        return solve(instance, objective=objective, iterations=5000, workers=1)
    except NoPlanError:
        return None


def agreed_optimum(instance, objective="cost", routes=None):
    """The brute-force optimum, once both formulations and the heuristic are seen to reach it."""
    optimum = brute_force(instance, objective, routes)
    expected = pytest.approx(figures(optimum, objective))
    assert figures(proven(instance, "routes", objective), objective) == expected
    assert figures(proven(instance, "paper", objective), objective) == expected
    assert figures(heuristic(instance, objective), objective) == expected
    return optimum
