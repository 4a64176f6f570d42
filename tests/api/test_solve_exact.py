from dataclasses import replace

import highspy
import pytest

from sbrp.api.generate_instance import generate_instance
from sbrp.api.solve_exact import solve_exact
from sbrp.core import InputError, NoPlanError, Plan
from sbrp.models.runner import new_highs
from sbrp.validation import validate
from tests.builders import line_instance, route

FORMULATIONS = ("paper", "routes")


def a_bus_per_stop(instance):
    return Plan(routes=tuple(route(instance, f"{stop.id} {stop.school}") for stop in instance.stops))


@pytest.mark.parametrize("objective", ["cost", "buses"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_every_reported_bound_holds_and_never_falls(formulation, objective):
    instance, seen = generate_instance(8, 3, seed=4), []
    start = a_bus_per_stop(instance)
    plan = solve_exact(
        instance, formulation=formulation, objective=objective, start=start, progress=seen.append
    )
    bounds = [state.lower_bound for state in seen]
    assert plan.status == "optimal"
    assert seen[0].buses == 8 > plan.buses
    assert bounds == sorted(bounds)
    assert 0 < bounds[-1] <= plan.lower_bound + 1e-6


@pytest.mark.parametrize(
    ("formulation", "stage"),
    [
        ("routes", "listing routes"),
        ("routes", "choosing routes"),
        ("paper", "building the model"),
        ("paper", "branch and bound"),
    ],
)
def test_a_stop_at_any_stage_gives_the_best_plan_and_a_true_bound(formulation, stage):
    instance, stages = generate_instance(14, 3), set()
    plan = solve_exact(
        instance,
        formulation=formulation,
        start=a_bus_per_stop(instance),
        progress=lambda state: stages.add(state.stage),
        should_stop=lambda: stage in stages,
    )
    assert (plan.status, plan.notes) == ("feasible", ("not proven optimal: interrupted",))
    assert validate(instance, plan).valid
    assert 0 < plan.lower_bound <= solve_exact(instance, heuristic_start=False).cost <= plan.cost


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("stops", [6, 20])
def test_with_no_time_the_heuristic_plan_is_returned_unproven(formulation, stops):
    instance = generate_instance(stops, 3)
    plan = solve_exact(instance, formulation=formulation, time_limit=0)
    assert plan.status == "feasible"
    assert plan.lower_bound < plan.cost
    with pytest.raises(NoPlanError, match="not proven") as caught:
        solve_exact(instance, formulation=formulation, time_limit=0, heuristic_start=False)
    assert not caught.value.proven


@pytest.mark.parametrize(("formulation", "stops"), [("paper", 7), ("routes", 16)])
def test_the_heuristic_start_does_not_change_the_optimum(formulation, stops):
    instance, stages = generate_instance(stops, 3, seed=1), set()
    plan = solve_exact(instance, formulation=formulation, progress=lambda state: stages.add(state.stage))
    assert "finding a start" in stages
    assert plan.cost == pytest.approx(solve_exact(instance, heuristic_start=False).cost)


@pytest.mark.parametrize("objective", ["cost", "buses"])
@pytest.mark.parametrize("ending", [".lp", ".MPS"])
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_a_written_model_has_the_same_optimum(formulation, ending, objective, tmp_path):
    small, large = line_instance().fleet
    instance = line_instance(fleet=[small, replace(large, fixed_cost=500)])
    path = tmp_path / f"model{ending}"
    plan = solve_exact(
        instance, formulation=formulation, objective=objective, heuristic_start=False, write_model=path
    )
    highs = new_highs(mip_rel_gap=0.0)
    assert highs.readModel(str(path.rename(path.with_suffix(ending.lower())))) != highspy.HighsStatus.kError
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(plan.cost)


def test_an_instance_with_no_stops_needs_no_bus():
    plan = solve_exact(line_instance(stops=[]))
    assert (plan.status, plan.routes, plan.cost, plan.lower_bound) == ("optimal", (), 0, 0)


def test_the_largest_instance_allowed_is_solved():
    line = line_instance()
    stops = [replace(line.stops[i % 3], id=f"p{i}", students=20) for i in range(61)]
    schools = [replace(school, earliest=1000, latest=1000) for school in line.schools]
    plan = solve_exact(line_instance(stops=stops, schools=schools), heuristic_start=False)
    assert (plan.status, plan.buses) == ("optimal", 61)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"formulation": "arcs"}, "auto, paper, routes"),
        ({"objective": "time"}, "cost, buses"),
        ({"time_limit": -1}, "time limit"),
        ({"write_model": "model.txt"}, r"\.lp or \.mps"),
        ({"write_model": "no/such/folder/model.lp"}, "cannot be written"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve_exact(line_instance(), **arguments)


def test_a_misspelled_solver_option_is_an_error():
    with pytest.raises(RuntimeError, match="mip_gap"):
        new_highs(mip_gap=0.0)


def test_a_broken_start_is_repaired_or_refused():
    instance = line_instance()
    start = Plan(routes=(route(instance, "a b North"),))
    plan = solve_exact(instance, start=start)
    assert (plan.status, plan.cost) == ("optimal", 160)
    assert "start plan" in plan.notes[0]
    with pytest.raises(InputError, match=r"start plan is not valid.*stop c"):
        solve_exact(instance, start=start, heuristic_start=False)
