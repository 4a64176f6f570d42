"""No proof may deny a valid plan, however little time that plan has to spare."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sbrp import lower_bound, read_instance
from sbrp.core.clock import TIME_SLACK
from sbrp.models.paper.arc_proof import MARGIN
from sbrp.validation import unservable_stops, validate
from tests.brute_force import brute_force
from tests.builders import random_instance
from tests.models.answers import formulations_for, proven
from tests.models.test_constraint_families import tempting
from tests.models.tight import CLAIMS, EXACT, denials, district_rules, tight_instance


def assert_optimum(instance, cost):
    for name in (*formulations_for(instance), "bound"):
        value = CLAIMS[name](instance, "cost")
        assert value == pytest.approx(cost) if name in EXACT else value <= cost * (1 + 1e-8), name


@pytest.mark.parametrize("seed", [*range(16), 107, 169, 201, 204, 222, 914, 1057])
def test_no_method_denies_a_plan_that_is_exactly_on_time(seed):
    assert not denials(seed)


@pytest.mark.parametrize("seed", range(16))
def test_no_method_denies_such_a_plan_under_district_rules(seed):
    assert not denials(seed, district_rules(seed))


@pytest.mark.parametrize("buses", [1, 2])
def test_windows_as_narrow_as_the_solvers_tolerance_keep_their_plan(buses):
    instance = read_instance(Path(__file__).with_name("false-proof.txt"))
    assert_optimum(replace(instance, fleet=[replace(instance.fleet[0], count=buses)]), 323.3340104633271)


@pytest.mark.parametrize("short", [TIME_SLACK, 1.05 * TIME_SLACK, 2 * TIME_SLACK, MARGIN])
def test_the_validator_decides_on_plans_that_are_late_by_a_hair(short):
    instances = (tight_instance(seed, short)[0] for seed in range(10))
    for instance in (instance for instance in instances if len(instance.stops) == 3):
        optimum = brute_force(instance)
        assert_optimum(instance, optimum.cost if optimum else np.inf)


def test_a_stop_that_a_valid_plan_serves_is_never_called_unservable():
    for seed in range(200):
        instance, plan = tight_instance(seed, TIME_SLACK)
        assert not (validate(instance, plan).valid and unservable_stops(instance))


def test_a_refuted_route_does_not_hide_the_valid_order_that_it_beat():
    edits = {"North": {"latest": 400 - 1.05 * TIME_SLACK}}
    instance = tempting("yard a b c North South yard", "yard b a", edits=edits)
    times = np.array(instance.travel.times)
    times[instance.stop_node["b"], instance.stop_node["a"]] -= TIME_SLACK
    instance = replace(instance, travel=replace(instance.travel, times=times))
    assert_optimum(instance, brute_force(instance).cost)


@pytest.mark.parametrize("seed", range(5))
def test_a_huge_distance_does_not_blur_the_other_costs(seed):
    instance = random_instance(seed, stops=4, schools=2 - seed // 3, features=("non_metric",))
    distances = np.array(instance.travel.distances)
    distances[np.random.default_rng(seed).random(distances.shape) < 0.15] = 1e14
    instance = replace(instance, travel=replace(instance.travel, distances=distances))
    assert_optimum(instance, brute_force(instance).cost)


@pytest.mark.parametrize("seed", range(4))
def test_huge_windows_and_seats_make_no_huge_m(seed):
    instance = random_instance(seed, stops=4, schools=2 - seed // 3)
    instance = replace(
        instance,
        schools=[replace(school, latest=1e12) for school in instance.schools],
        fleet=[replace(bus, seats=10**9) for bus in instance.fleet[:1]],
    )
    cost = brute_force(instance).cost
    for name in formulations_for(instance):
        assert proven(instance, name).cost == pytest.approx(cost), name
    assert lower_bound(instance).value <= cost * (1 + 1e-8)
