import numpy as np
import pytest

from sbrp.heuristics.kernel.problem import build_problem
from sbrp.heuristics.kernel.state import RouteHeader, Totals
from sbrp.heuristics.paper.descent import neighbour_lists
from sbrp.heuristics.paper.orders import fls, rls, rvnd, vnd
from sbrp.heuristics.paper.parameters import OPERATORS, PaperParameters
from sbrp.heuristics.paper.placement import current_solution, reload_plan
from tests.builders import random_instance
from tests.heuristics.paper.helpers import recount, search_from, spelled


def turns(order, successes=(), seed=0):
    """The operators that an order calls, if the calls with these numbers succeed."""
    calls = []

    def improve(operator):
        calls.append(operator)
        return len(calls) in successes

    order(improve, OPERATORS, np.random.default_rng(seed))
    return calls


def test_vnd_returns_to_the_first_operator_after_each_success():
    assert turns(vnd, {1, 3, 6}) == ["spi", "spi", "wri", "spi", "wri", "sbr", "spi", "wri", "sbr"]


def test_rvnd_ends_when_all_have_failed_since_the_last_success():
    runs = [turns(rvnd, {2}, seed) for seed in range(40)]
    assert all(sorted(calls[2:]) == sorted(OPERATORS) for calls in runs)
    assert len({tuple(calls[2:]) for calls in runs}) == 6


def test_fls_and_rls_run_each_operator_once():
    assert turns(fls, {1, 2, 3}) == ["spi", "wri", "sbr"]
    runs = {tuple(turns(rls, {1, 2, 3}, seed)) for seed in range(40)}
    assert len(runs) == 6 and all(sorted(calls) == sorted(OPERATORS) for calls in runs)


@pytest.mark.parametrize(("stops", "others"), [(21, 10), (320, 150)])
def test_a_neighbour_list_holds_half_of_the_stops_and_at_most_150(stops, others):
    instance = random_instance(0, stops)
    nodes = np.array(list(instance.stop_node.values()))
    nearest = nodes[instance.legs(nodes[0], nodes)[0].argsort()[: others + 1]]
    assert neighbour_lists(build_problem(instance), PaperParameters())[nodes[0]].tolist() == nearest.tolist()


@pytest.mark.parametrize("deviation", [0, 1e-3, 0.1, 100])
def test_a_descent_returns_its_record_and_stays_within_the_deviation(deviation):
    instance = random_instance(1, 40, 3)
    search = search_from(instance, deviation=deviation)
    first = current_solution(search.problem, search.state).cost
    record = search.descend()
    last = current_solution(search.problem, search.state).cost
    assert recount(instance, record) < first
    assert -1e-9 <= last - record.cost <= deviation * last + 1e-9
    assert (last > record.cost + 1e-9) == (deviation > 0)
    reload_plan(search.problem, search.state, record)
    assert spelled(instance, current_solution(search.problem, search.state)) == spelled(instance, record)
    assert search.state.totals[Totals.cost][0] == pytest.approx(record.cost)


def test_stops_are_tried_route_by_route_from_the_shortest():
    search = search_from(random_instance(0, 40, 3))
    stops = search.search_order()
    keys = [(search.state.routes[RouteHeader.size][route], route) for route in search.state.route_of[stops]]
    assert len(set(stops)) == 40 and keys == sorted(keys)


def test_without_deviation_a_descent_ends_where_no_operator_improves():
    search = search_from(random_instance(2, 40, 3), deviation=0)
    search.descend()
    assert not any(search.improve(operator) for operator in OPERATORS)


@pytest.mark.parametrize(
    ("settings", "sizes"), [({}, {1, 2, 3, 4, 5}), ({"perturb_min": 7, "perturb_max": 7}, {7})]
)
def test_a_perturbation_moves_a_few_stops_to_other_routes(settings, sizes):
    instance = random_instance(3, 60, 3)
    search, stops = search_from(instance, **settings), list(instance.stop_node.values())
    seen = set()
    for _ in range(40):
        homes = search.state.route_of[stops]
        search.perturb()
        seen.add(int((search.state.route_of[stops] != homes).sum()))
    assert seen == sizes
    recount(instance, current_solution(search.problem, search.state))
