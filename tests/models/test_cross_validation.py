"""Brute force, the formulations and the heuristic must agree on small random instances."""

from dataclasses import replace

import numpy as np
import pytest

from sbrp.core import MatrixTravel
from tests.brute_force import cheapest_routes
from tests.builders import FEATURES, random_instance
from tests.models.answers import agreed_optimum, figures, formulations_for, proven

MIXES = [
    (),
    *((feature,) for feature in FEATURES),
    ("single", "counted", "depots"),
    ("single", "non_metric", "windows"),
    ("non_metric", "own_limits", "depots"),
    FEATURES[1:],
]


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES)), ids=str)
def test_four_answers_agree(seed, features):
    instance = random_instance(seed, stops=4, schools=2 + seed % 2, features=features)
    routes = cheapest_routes(instance)
    for objective in ("cost", "buses"):
        agreed_optimum(instance, objective, routes)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES, 50))[1::2], ids=str)
def test_the_answers_agree_on_one_school(seed, features):
    instance = random_instance(seed, stops=4, schools=1, features=features)
    agreed_optimum(instance, "buses" if seed % 4 == 1 else "cost")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("fixed", "rate"), [(0, 1), (1, 0), (0, 0), (1e4, 1), (1e-6, 1e-6)])
def test_four_answers_agree_at_any_scale_of_cost(seed, fixed, rate):
    instance = random_instance(seed, stops=3, schools=2 - seed % 2, features=("non_metric", "depots"))
    fleet = [
        replace(bus, fixed_cost=bus.fixed_cost * fixed, cost_per_distance=bus.cost_per_distance * rate)
        for bus in instance.fleet
    ]
    agreed_optimum(replace(instance, fleet=fleet), "buses" if seed == 2 else "cost")


@pytest.mark.parametrize("seed", range(6))
def test_four_answers_agree_when_nothing_takes_time_and_stops_are_empty(seed):
    instance = random_instance(
        seed, stops=4, schools=2 - seed // 4, features=("shared_places", "single")[: 1 + seed % 2]
    )
    size = len(instance.nodes)
    distances = np.random.default_rng(seed).choice(
        [0.0, 1.0, 40.0, np.inf], (size, size), p=[0.3, 0.3, 0.3, 0.1]
    )
    agreed_optimum(
        replace(
            instance,
            travel=MatrixTravel(times=np.zeros((size, size)), distances=distances),
            schools=[replace(school, earliest=100, latest=100) for school in instance.schools],
            stops=[replace(stop, students=stop.students * (i % 2)) for i, stop in enumerate(instance.stops)],
            rules=replace(instance.rules, unloading_time=0, unloading_per_student=0),
        )
    )


def test_four_answers_agree_on_which_single_bus_instances_have_no_plan():
    outcomes = set()
    for seed in range(12):
        instance = random_instance(seed, stops=4, features=("windows", "non_metric")[: seed % 3])
        one_bus = replace(instance, fleet=[replace(instance.fleet[-1], count=1)])
        outcomes.add(agreed_optimum(one_bus) is None)
    assert outcomes == {True, False}


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES, 100))[::2], ids=str)
def test_the_formulations_agree_beyond_brute_force(seed, features):
    instance = random_instance(seed, stops=6, schools=3, features=features)
    first, *others = (figures(proven(instance, name), "cost") for name in formulations_for(instance))
    assert others
    assert all(other == pytest.approx(first) for other in others)
