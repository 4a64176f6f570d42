"""Independent answers to one instance, to hold against each other."""

import pytest

from sbrp.api.lower_bound import lower_bound
from sbrp.api.solve_exact import solve_exact
from sbrp.core import NoPlanError
from sbrp.core.extra_rules import extra_rules
from tests.brute_force import brute_force

PAPER_RULES = {"when=afternoon", "start_depot", "end_depot"}
ALL_RULES = PAPER_RULES | {"wheelchairs", "mix_group"}
RULES_OF = {
    "routes": ALL_RULES,
    "paper": PAPER_RULES,
    "branch-and-cut": ALL_RULES,
    "branch-and-price": PAPER_RULES | {"mix_group"},
}
"""A formulation that is named here joins every cross-validation, and the tight instances."""
ONE_SCHOOL = {"branch-and-cut"}


def formulations_for(instance):
    """Those that must take the instance, and honour its every rule."""
    barred = ONE_SCHOOL if len({stop.school for stop in instance.stops}) > 1 else ()
    in_force = set(extra_rules(instance))
    return [name for name, rules in RULES_OF.items() if rules >= in_force and name not in barred]


def figures(plan, objective):
    """What two optimal plans must share, or None for no plan."""
    return plan and (plan.buses if objective == "buses" else None, plan.cost)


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


def proven_optimum(instance, objective="cost", routes=None):
    """The brute-force optimum, once each formulation that takes the rules is seen to reach it."""
    optimum = brute_force(instance, objective, routes)
    for name in formulations_for(instance):
        found = figures(proven(instance, name, objective), objective)
        assert found == pytest.approx(figures(optimum, objective)), name
    return optimum


def agreed_optimum(instance, objective="cost", routes=None):
    """As `proven_optimum`, and the heuristic reaches it too."""
    optimum = proven_optimum(instance, objective, routes)
    assert figures(heuristic(instance, objective), objective) == pytest.approx(figures(optimum, objective))
    return optimum


def assert_bounded(instance, optimum):
    """The lower bound is above nothing, and not above the optimum."""
    reached = optimum.buses if optimum.objective == "buses" else optimum.cost
    bound = lower_bound(instance, objective=optimum.objective, time_limit=None)
    assert 0 < bound.value <= reached * (1 + 1e-8)
