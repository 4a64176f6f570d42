import math

import numpy as np
import pytest

from sbrp.heuristics.kernel.insertion import new_place
from sbrp.heuristics.kernel.problem import RuleSet, build_problem, with_open_end
from sbrp.heuristics.kernel.state import Position, Totals
from tests.builders import random_instance
from tests.heuristics.kernel.probes import (
    INSERT,
    SWAP,
    UNDO,
    judged_cost,
    loaded,
    probe,
    random_route,
    solution_in,
)

VARIANTS = [(), ("single",), ("windows", "own_limits"), ("non_metric",), ("depots",), ("shared_places",)]
VARIANTS += [("wheelchairs", "groups"), ("layover",), ("calls",), ("open_ends", "depots")]


def plans(features, count=60):
    """Instances with a few feasible routes each, and a stop that is on none of them."""
    rng = np.random.default_rng(2)
    for seed in range(count):
        instance = random_instance(seed, stops=13, schools=4, features=features)
        instance = with_open_end(instance)
        problem = build_problem(instance)
        spare, *stops = rng.permutation(list(instance.stop_node.values())).tolist()
        tried = [random_route(instance, stops[at : at + 3], rng) for at in range(0, 12, 3)]
        routes = [nodes.tolist() for nodes in solution_in(loaded(problem, tried)).routes()]
        yield instance, problem, routes, spare


def rides_to(instance, school, nodes):
    """Whether anyone is aboard for the school after these visits."""
    own = [
        n
        for n in nodes
        if n == school or getattr(instance.nodes[n], "school", None) == instance.nodes[school].id
    ]
    return bool(own) and own[-1] != school


def cheapest_insertion(instance, routes, stop):
    school = instance.school_node[instance.nodes[stop].school]
    least = judged_cost(instance, [[stop, school]])
    for nodes in routes:
        before = judged_cost(instance, [nodes])
        # A further call is for the new stop alone: it does not part those who ride together now.
        apart = [j for j in range(len(nodes) + 1) if not rides_to(instance, school, nodes[:j])]
        for called in [nodes] + [[*nodes[:j], school, *nodes[j:]] for j in apart]:
            for i in range(len(called)):
                least = min(least, judged_cost(instance, [[*called[:i], stop, *called[i:]]]) - before)
    return least


@pytest.mark.parametrize("features", VARIANTS, ids="+".join)
def test_an_insertion_costs_what_was_predicted_and_none_is_cheaper(features):
    checked = 0
    for instance, problem, routes, stop in plans(features):
        state = loaded(problem, routes)
        before = judged_cost(instance, routes)
        predicted, feasible = probe(problem, state, INSERT, stop, 0, new_place())
        if feasible:
            checked += 1
            recount = judged_cost(instance, solution_in(state).routes())
            assert state.totals[Totals.cost][0] == pytest.approx(recount)
            if "depots" in features:  # The route may then move to a depot that suits it better.
                assert recount - before <= predicted + 1e-9
            else:
                assert recount - before == pytest.approx(predicted, abs=1e-9)
        if "depots" not in features:
            assert predicted <= cheapest_insertion(instance, routes, stop) + 1e-9
    assert checked > 40


@pytest.mark.parametrize("features", VARIANTS, ids="+".join)
def test_a_tail_swap_costs_what_was_predicted(features):
    checked = 0
    for instance, problem, routes, _ in plans(features, 150):
        for route in range(len(routes)):
            for cut in range(len(routes[route]) + 1):
                state = loaded(problem, routes)
                if state.visits[Position.riders][route, cut] == 0:
                    predicted, feasible = probe(problem, state, SWAP, route, cut, new_place())
                    if feasible:
                        checked += 1
                        change = judged_cost(instance, solution_in(state).routes()) - judged_cost(
                            instance, routes
                        )
                        assert change == pytest.approx(predicted, abs=1e-9)
    assert checked > 10


def test_an_insertion_is_priced_with_the_time_that_it_adds():
    exact = checked = 0
    for instance, problem, routes, stop in plans(("hourly", "windows")):
        state = loaded(problem, routes)
        predicted, feasible = probe(problem, state, INSERT, stop, 0, new_place())
        if feasible:
            recount = judged_cost(instance, solution_in(state).routes())
            assert state.totals[Totals.cost][0] == pytest.approx(recount)
            checked += 1
            exact += recount - judged_cost(instance, routes) == pytest.approx(predicted, abs=1e-4)
    assert exact > 0.8 * checked > 30


def test_rolling_back_restores_routes_totals_and_fleet():
    changed = 0
    for _, problem, routes, stop in plans(("counted", "depots")):
        state, untouched = loaded(problem, routes), loaded(problem, routes)
        changed += probe(problem, state, INSERT, stop, 0, new_place())[0] < math.inf
        probe(problem, state, UNDO, 0, 0, new_place())
        stops = slice(int(problem.rules[RuleSet.first_stop][0]), None)
        assert np.array_equal(solution_in(state).nodes, solution_in(untouched).nodes)
        assert np.array_equal(state.route_of[stops], untouched.route_of[stops])
        assert np.array_equal(state.spare, untouched.spare)
        assert state.totals[["cost", "fixed", "buses"]][0] == untouched.totals[["cost", "fixed", "buses"]][0]
    assert changed > 30
