import dataclasses

import numpy as np
import pytest

import sbrp
from tests.builders import FEATURES, line_instance, random_instance, route


def quick(instance, **settings):
    return sbrp.solve(instance, **{"iterations": 3000, "workers": 2} | settings)


def with_costs(instance, fixed, rate):
    fleet = [
        dataclasses.replace(
            bus, fixed_cost=bus.fixed_cost * fixed, cost_per_distance=bus.cost_per_distance * rate
        )
        for bus in instance.fleet
    ]
    return dataclasses.replace(instance, fleet=fleet)


def counted(instance, *counts):
    fleet = [dataclasses.replace(bus, count=count) for bus, count in zip(instance.fleet, counts, strict=True)]
    return dataclasses.replace(instance, fleet=fleet)


@pytest.fixture(scope="module")
def town():
    return sbrp.generate_instance(60, 4, seed=1)


@pytest.mark.parametrize("method", ["tuned", "paper", "rlbh", "albh"])
def test_every_method_plans_the_instance_that_can_be_checked_on_paper(method):
    plan = sbrp.solve(line_instance(), method=method, iterations=20)
    assert [visit.id for visit in plan.routes[0].visits] == ["a", "b", "North", "c", "South"]
    assert (plan.cost, plan.buses, plan.method, plan.status) == (160, 1, method, "feasible")


@pytest.mark.parametrize(
    "features", [(feature,) for feature in FEATURES] + [FEATURES, FEATURES[1:]], ids="+".join
)
@pytest.mark.parametrize("objective", ["cost", "buses"])
def test_plans_keep_every_rule(features, objective):
    for seed in range(3):
        instance = random_instance(seed, stops=30, schools=4, features=features)
        plan = quick(instance, objective=objective, seed=seed, iterations=1000, allow_unserved=True)
        faults = sbrp.validate(instance, plan).violations
        assert [(fault.kind, fault.ids) for fault in faults] == [
            ("missed_stop", (stop,))
            for stop in sorted((left.stop for left in plan.unserved), key=instance.stop_node.get)
        ]
        assert len(plan.unserved) < 15


@pytest.mark.parametrize("stops", [60, 1600])
@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_seed_iterations_and_workers_give_the_same_plan(stops, workers):
    instance = sbrp.generate_instance(stops, 4 + stops // 40, seed=2)
    plan = quick(instance, seed=5, workers=workers)
    assert plan == quick(instance, seed=5, workers=workers, time_limit=1000)
    assert plan.routes != quick(instance, seed=6, workers=workers).routes
    assert plan.iterations == 3000
    assert plan.cost < 0.97 * quick(instance, iterations=0).cost


def test_the_cost_scale_does_not_matter(town):
    plan = quick(town, iterations=20_000)
    assert quick(with_costs(town, 1000, 1000), iterations=20_000).cost == pytest.approx(
        1000 * plan.cost, rel=0.01
    )
    assert quick(with_costs(town, 1, 0), iterations=20_000).buses <= plan.buses
    mileage = sum(bus.distance for bus in plan.routes)
    assert quick(with_costs(town, 0, 1), iterations=20_000).cost <= mileage
    assert quick(with_costs(town, 0, 0), objective="buses", iterations=20_000).buses <= plan.buses


def test_fewest_buses_comes_before_cost():
    base = line_instance()
    dear = dataclasses.replace(
        base, fleet=[base.fleet[0], dataclasses.replace(base.fleet[1], fixed_cost=900)]
    )
    assert (quick(dear).buses, quick(dear, objective="buses").buses) == (2, 1)


def test_a_start_is_kept_until_something_better_is_found(town):
    good = quick(town, iterations=20_000)
    assert quick(town, start=good, iterations=0).cost == pytest.approx(good.cost)
    assert quick(town, start=good, iterations=500, seed=9).cost <= good.cost + 1e-6


def test_a_broken_start_is_repaired_and_a_foreign_one_refused():
    instance = line_instance()
    plan = quick(instance, start=sbrp.Plan(routes=(route(instance, "c South a a North", "small"),)))
    assert plan.cost == 160
    assert "violations" in plan.notes[0]
    with pytest.raises(sbrp.InputError, match="school Nowhere"):
        quick(instance, start=sbrp.Plan(routes=(route(instance, "a Nowhere"),)))


def test_no_stops_need_no_buses():
    plan = sbrp.solve(line_instance(stops=[]))
    assert (plan.routes, plan.cost) == ((), 0)


def test_a_fleet_that_is_too_small_names_the_stops_left_over():
    instance = counted(line_instance(), 1, 0)
    with pytest.raises(sbrp.NoPlanError, match="not proven") as raised:
        quick(instance)
    assert raised.value.stops in (("a",), ("b",))
    assert not raised.value.proven


def test_a_partial_plan_serves_the_most_students_and_is_not_valid():
    stops = [
        sbrp.Stop(id=f"p{students}", x=1, y=0, school="North", students=students)
        for students in (7, 6, 4, 1, 99)
    ]
    instance = counted(line_instance(stops=stops), 1, 0)
    plan = quick(instance, allow_unserved=True)
    assert plan.status == "partial"
    assert {left.stop for left in plan.unserved} == {"p7", "p1", "p99"}
    assert not sbrp.validate(instance, plan).valid


def test_a_tight_counted_fleet_is_fitted(town):
    fewest = quick(town, objective="buses", iterations=20_000)
    used = [sum(bus.bus_type == kind.name for bus in fewest.routes) for kind in town.fleet]
    assert quick(counted(town, *used), iterations=40_000, seed=3).buses == fewest.buses


@pytest.mark.parametrize("reachable", [[(0, 3), (0, 4), (4, 1)], []], ids=["behind another", "only together"])
def test_stops_that_reach_their_school_only_through_each_other_are_served(reachable):
    base = line_instance(stops=line_instance().stops[:2])
    times = np.where(np.eye(5), 0, np.inf)
    for origin, destination in [(0, 3), (3, 4), (4, 1), (1, 0), *reachable]:
        times[origin, destination] = 100
    plan = quick(dataclasses.replace(base, travel=sbrp.MatrixTravel(times=times, distances=times / 100)))
    assert [visit.id for visit in plan.routes[0].visits] == ["a", "b", "North"]


def test_progress_is_reported_and_a_stop_request_returns_the_best_so_far(town):
    seen = []
    plan = sbrp.solve(town, time_limit=1000, progress=seen.append, should_stop=lambda: len(seen) > 3)
    costs = [state.cost for state in seen if state.cost is not None]
    assert costs == sorted(costs, reverse=True)
    assert plan.cost == pytest.approx(costs[-1])


@pytest.mark.parametrize(
    "settings",
    [
        {"time_limit": float("nan")},
        {"iterations": -1},
        {"workers": 0},
        {"seed": -1},
        {"method": "magic"},
        {"parameters": sbrp.PaperParameters()},
    ],
    ids=str,
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(sbrp.InputError):
        sbrp.solve(line_instance(), **settings)


def test_a_benchmark_plan_is_cheaper_than_the_papers_best(shared):
    instance = sbrp.read_instance(shared / "data/park/CSCB04", mrt=2700)
    assert quick(instance, iterations=20_000).cost < 0.95 * 157_246.92


def test_short_routes_of_a_start_can_grow_into_one_long_one():
    stops = [sbrp.Stop(id=f"s{n}", x=1 + n / 100, y=0, school="North", students=0) for n in range(80)]
    instance = line_instance(stops=stops)
    alone = [(sbrp.Visit("stop", stop.id), sbrp.Visit("school", "North")) for stop in stops]
    start = sbrp.Plan(routes=tuple(sbrp.Route(visits=visits) for visits in alone))
    assert quick(instance, start=start).buses == 1
