"""Every solver and every file of a plan keeps to the headings."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import sbrp
from sbrp.core import Plan, Route, Visit
from sbrp.roads import street_travel
from tests.brute_force import orders
from tests.builders import run_command
from tests.roads.sketches import on_roads, random_district, random_town
from tests.roads.walker import Walker, drawn_lines


def town(tmp_path, seed, stops=20, ride_limit=600, **options):
    """A district in which every stop can be served."""
    instance = random_district(seed, stops, **({"schools": 2, "seats": 20} | options))
    instance = replace(instance, rules=replace(instance.rules, ride_limit=ride_limit))
    instance = on_roads(instance, random_town(tmp_path / "town.osm", seed))
    lost = {stop.stop for stop in sbrp.validation.unservable_stops(instance)}
    stops = tuple(stop for stop in instance.stops if stop.id not in lost)
    return on_roads(
        replace(instance, stops=stops, travel=random_district(0, 1).travel), tmp_path / "town.osm"
    )


def solved(instance, **options):
    return sbrp.solve(instance, **({"iterations": 300, "workers": 1} | options))


def assert_drivable(instance, plan):
    verdict, walker = sbrp.validate(instance, plan), Walker(instance.travel.file)
    assert verdict.violations == ()
    assert verdict.cost == pytest.approx(plan.cost)
    assert [fault for line in drawn_lines(instance, plan) for fault in walker.faults(line)] == []


def without_headings(plan):
    routes = (
        Route(visits=tuple(Visit(visit.kind, visit.id) for visit in route.visits), bus_type=route.bus_type)
        for route in plan.routes
    )
    return Plan(routes=tuple(routes))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ending", ["json", "sol", "csv", "xlsx"])
def test_a_saved_plan_keeps_its_headings_and_cost(tmp_path, ending, seed):
    instance = town(tmp_path, seed)
    plan = solved(instance)
    sbrp.write_plan(plan, tmp_path / f"plan.{ending}", instance)
    opened = sbrp.read_plan(tmp_path / f"plan.{ending}", instance)
    assert_drivable(instance, replace(opened, cost=plan.cost))
    saved, kept = ([visit.heading for route in p.routes for visit in route.visits] for p in (plan, opened))
    assert kept == saved
    assert any(saved)


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_without_headings_gets_ones_that_are_as_good(tmp_path, seed):
    instance = town(tmp_path, seed, ride_limit=2700)
    plan = solved(instance)
    judged = sbrp.validate(instance, without_headings(plan)).plan
    assert_drivable(instance, judged)
    assert judged.cost <= plan.cost + 1e-9
    assert all((v.heading is None) == (v.kind == "school") for route in judged.routes for v in route.visits)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["tuned", "paper", "rlbh", "albh"])
def test_every_method_plans_on_roads(tmp_path, method, seed):
    instance = town(tmp_path, seed)
    assert_drivable(instance, solved(instance, method=method, iterations=5))


def test_a_table_with_no_room_for_choices(tmp_path, monkeypatch):
    monkeypatch.setattr(street_travel, "_MOST_ROWS_WITH_CHOICES", 0)
    instance = town(tmp_path, 1)
    assert_drivable(instance, solved(instance))


@pytest.mark.parametrize("seed", range(3))
def test_a_start_is_never_made_worse(tmp_path, seed):
    instance = town(tmp_path, seed)
    start = solved(instance)
    plan = solved(instance, start=start, iterations=1, seed=1)
    assert_drivable(instance, plan)
    assert plan.cost <= start.cost + 1e-9


def cheapest_route(instance, visits):
    """Over every choice of berths, for one school whose window is wide."""
    rules, (bus,) = instance.rules, instance.fleet
    nodes = [0, *(instance.stop_node[visit.id] for visit in visits[:-1]), 1, 0]
    choices = np.array(list(product(*map(instance.travel.berths_of, nodes))))
    seconds, km = instance.travel.between(choices[:, :-1], choices[:, 1:])
    rides = seconds[:, 1:-1].sum(axis=1) + (len(visits) - 1) * rules.boarding(5)
    fits = (rides <= rules.ride_limit) & (5 * (len(visits) - 1) <= bus.seats)
    return bus.fixed_cost + km.sum(axis=1)[fits].min(initial=math.inf)


def optimum(instance):
    best = {frozenset(): 0.0}
    for visits in orders(instance):
        stops = frozenset(visit.id for visit in visits[:-1])
        best[stops] = min(best.get(stops, math.inf), cheapest_route(instance, visits))
    for stops in sorted(best, key=len):
        best[stops] = min(best[part] + best[stops - part] for part in best if part <= stops)
    return best[max(best, key=len)]


@pytest.mark.parametrize("seed", range(8))
def test_the_search_and_the_bounds_against_brute_force(tmp_path, seed):
    instance = town(
        tmp_path, seed, stops=4, schools=1, seats=(20, 15)[seed % 2], ride_limit=(2700, 420)[seed > 3]
    )
    best, exact = optimum(instance), sbrp.solve_exact(instance)
    assert solved(instance, iterations=1000).cost == pytest.approx(best)
    assert_drivable(instance, exact)
    assert exact.lower_bound - 1e-6 <= best <= exact.cost + 1e-6
    assert exact.status != "optimal" or exact.cost == pytest.approx(best)
    assert 100 < sbrp.lower_bound(instance).value <= best + 1e-6


def test_the_commands_on_roads(tmp_path):
    instance = random_district(1, 6)
    large = replace(instance.stops[0], students=70)
    sbrp.write_instance(replace(instance, stops=(large, *instance.stops[1:])), tmp_path / "district")
    random_town(tmp_path / "town.osm", 1)
    flags = "district --roads town.osm --split-stops --iterations 50 --workers 1 --bound --out plan.json"
    planned = run_command("ils", *flags.split(), cwd=tmp_path)
    assert planned.returncode == 0, planned.stderr
    plan = sbrp.read_plan(tmp_path / "plan.json")
    assert 200 <= plan.lower_bound <= plan.cost + 1e-6
    assert_drivable(sbrp.read_instance(tmp_path / "district", recorded_rules=plan.rules), plan)
