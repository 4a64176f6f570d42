import dataclasses

import numpy as np
import pytest

from sbrp.core import Stop
from sbrp.heuristics.paper.descent import DescentControl
from sbrp.heuristics.paper.operators import APPRAISE, SBR, SHIFT, SPI, WRI, apply_operator
from sbrp.heuristics.paper.placement import current_solution
from tests.builders import line_instance, random_instance
from tests.heuristics.paper.helpers import VARIANTS, recount, search_from, solutioned, spelled


def apply(search, operator, stops):
    return apply_operator(search.problem, search.state, search.work, operator, np.array(stops, np.int64))


def after_move(instance, operator, stop, *routes, **settings):
    search = search_from(instance, solutioned(instance, *routes), neighbour_share=1, **settings)
    apply(search, APPRAISE, list(instance.stop_node.values()))
    apply(search, operator, [instance.stop_node[stop]])
    return spelled(instance, current_solution(search.problem, search.state))


def north_stops(students, **places):
    stops = [Stop(id=name, x=x, y=y, school="North", students=students) for name, (x, y) in places.items()]
    rules = dataclasses.replace(line_instance().rules, ride_limit=1000)
    return line_instance(stops=stops, rules=rules, fleet=line_instance().fleet[:1])


def test_spi_inserts_the_school_only_where_the_route_lacks_it():
    instance = line_instance()
    assert after_move(instance, SPI, "c", "a b North", "c South") == ["a b North c South"]
    assert after_move(instance, SPI, "a", "a North", "b North c South") == ["a b North c South"]


def test_wri_moves_a_stop_within_its_route():
    assert after_move(line_instance(), WRI, "a", "b a North", "c South") == ["a b North", "c South"]


def test_wri_moves_the_school_with_its_only_stop():
    north, south = (dataclasses.replace(school, earliest=0) for school in line_instance().schools)
    instance = line_instance(schools=[north, south], stops=line_instance().stops[::2])
    (route,) = after_move(instance, WRI, "a", "c South a North")
    assert route.startswith("a ")


def test_sbr_exchanges_stops_between_full_buses():
    instance = north_stops(5, a=(1, 1), b=(2, 1), c=(1, -1), d=(2, -1))
    assert after_move(instance, SPI, "b", "a d North", "c b North") == ["a d North", "c b North"]
    assert after_move(instance, SBR, "b", "a d North", "c b North", deviation=0) == ["a b North", "c d North"]


def test_a_worse_plan_is_accepted_only_within_the_deviation():
    instance, routes = line_instance(), ["a b North", "c South"]  # They cost 266, and b before a adds 2.
    assert after_move(instance, WRI, "a", *routes, deviation=1.9 / 266) == routes
    assert after_move(instance, WRI, "a", *routes, deviation=2.1 / 266) == ["b a North", "c South"]


def test_first_acceptance_takes_the_nearest_route_and_best_acceptance_the_cheapest():
    instance = north_stops(1, a=(1, 1), b=(1.5, 0.5), c=(2.5, 1))
    routes = "a North", "b North", "c North"
    assert after_move(instance, SPI, "a", *routes) == ["a b North", "c North"]
    assert after_move(instance, SPI, "a", *routes, acceptance="best") == ["a c North", "b North"]


def test_a_stop_moves_only_to_the_routes_on_its_neighbour_list():
    instance = north_stops(5, a=(1, 0), b=(1.1, 0), c=(1.2, 0), d=(2.5, 0))
    routes = ["a North", "b c North", "d North"]
    assert after_move(instance, SPI, "a", *routes, neighbours=2) == routes
    assert after_move(instance, SPI, "a", *routes, neighbours=3) == ["a d North", "b c North"]


@pytest.mark.parametrize("features", VARIANTS)
@pytest.mark.parametrize("operator", [SPI, WRI, SBR, SHIFT])
def test_each_move_costs_what_was_predicted(operator, features):
    moves = 0
    for seed, acceptance in enumerate(["first", "best"]):
        instance = random_instance(seed, 24, 3, features)
        # With one rate and depot a type changes only for its seats, which is what a prediction covers.
        exact = not {"depots", "counted"} & set(features)
        if exact:
            fleet = [dataclasses.replace(bus, cost_per_distance=1.0) for bus in instance.fleet]
            instance = dataclasses.replace(instance, fleet=fleet)
        search = search_from(instance, deviation=0.05, acceptance=acceptance)
        before = current_solution(search.problem, search.state)
        stops = sorted(set(instance.stop_node.values()) - set(before.unplaced))
        apply(search, APPRAISE, stops)
        for stop in stops:
            homes = search.state.route_of[stops]
            moved = apply(search, operator, [stop])
            after = current_solution(search.problem, search.state)
            if moved:
                change, predicted = (
                    recount(instance, after) - before.cost,
                    search.work.control[DescentControl.predicted][0],
                )
                assert change == pytest.approx(predicted, abs=1e-7) if exact else change <= predicted + 1e-7
                assert (search.state.route_of[stops] != homes).sum() == {WRI: 0, SBR: 2}.get(operator, 1)
            assert (spelled(instance, after) != spelled(instance, before)) <= moved
            moves, before = moves + moved, after
    assert moves > 0
