import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbrp.core import School, Stop, Travel
from sbrp.heuristics.kernel.problem import build_problem
from tests.builders import line_instance, random_instance
from tests.heuristics.kernel.probes import judged_cost, loaded, random_route, solution_in

VARIANTS = [
    (),
    ("single",),
    ("windows", "own_limits"),
    ("non_metric", "windows", "depots"),
    ("shared_places",),
]


def kernel_cost(instance, nodes):
    solution = solution_in(loaded(build_problem(instance), [nodes]))
    return solution.cost if solution.buses else math.inf


@pytest.mark.parametrize("features", VARIANTS, ids="+".join)
def test_the_kernel_and_the_validator_agree_on_random_routes(features):
    rng = np.random.default_rng(1)
    feasible = 0
    for seed in range(40):
        instance = random_instance(seed, stops=10, schools=3, features=features)
        for _ in range(20):
            stops = rng.choice(list(instance.stop_node.values()), rng.integers(1, 6), replace=False).tolist()
            nodes = random_route(instance, stops, rng)
            cost = judged_cost(instance, [nodes])
            assert kernel_cost(instance, nodes) == pytest.approx(cost), (seed, nodes)
            feasible += cost < math.inf
    assert 100 < feasible < 700


@given(st.lists(st.integers(0, 12), min_size=9, max_size=9), st.permutations(range(3)))
def test_waits_with_students_aboard_are_judged_as_the_validator_does(numbers, order):
    """Whole hundreds of seconds, so that many timetables are exactly on time."""
    opens, widths, limits = np.reshape(numbers, (3, 3)) * 100.0
    schools = [
        School(id=f"s{i}", x=2, y=0, earliest=900 + opens[i], latest=900 + opens[i] + widths[i] % 300)
        for i in range(3)
    ]
    stops = [
        Stop(id=f"p{i}", x=1, y=0, school=f"s{i}", students=1, ride_limit=limits[i] + 500) for i in range(3)
    ]
    instance = line_instance(schools=schools, stops=stops)
    first, second, third = sorted((1, 2, 3), key=lambda node: instance.nodes[node].earliest)
    chained = [first + 3, second + 3, first, third + 3, second, third]
    for nodes in (chained, [*(4 + i for i in order), first, second, third]):
        assert kernel_cost(instance, nodes) == pytest.approx(judged_cost(instance, [nodes]))


def test_a_wait_that_cannot_be_moved_before_boarding_breaks_the_ride_limit():
    a, b, c = line_instance().stops
    pinned = dataclasses.replace(a, latest=500)
    held_up = dataclasses.replace(b, earliest=950, ride_limit=2000)
    instance = line_instance(stops=[dataclasses.replace(pinned, ride_limit=540), held_up, c])
    assert kernel_cost(instance, [3, 4, 1]) == math.inf
    instance = line_instance(stops=[dataclasses.replace(pinned, ride_limit=550), held_up, c])
    assert kernel_cost(instance, [3, 4, 1]) == 156


@pytest.mark.parametrize("nodes", [[3], [1], [1, 3], [3, 1, 4, 1], [3, 1, 2]])
def test_a_route_in_an_impossible_order_is_refused(nodes):
    assert kernel_cost(line_instance(), nodes) == math.inf


@pytest.mark.parametrize("degrees", [0.001, 0.2, 10])
def test_great_circle_legs_match_the_core_model(degrees):
    base = line_instance()

    def spread(places):
        return [dataclasses.replace(p, x=p.x * degrees, y=40 + p.x * degrees / 2) for p in places]

    instance = line_instance(
        depots=spread(base.depots),
        schools=spread(base.schools),
        stops=spread(base.stops),
        travel=Travel(metric="great_circle", speed=1e6, scale=1.3),
    )
    assert kernel_cost(instance, [3, 4, 1]) == pytest.approx(judged_cost(instance, [[3, 4, 1]]), rel=1e-11)
