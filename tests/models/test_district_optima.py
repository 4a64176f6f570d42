"""Under each district rule, the search and the proofs agree with brute force, or refuse the rule by name."""

from dataclasses import replace

import pytest

from sbrp import ils, lower_bound, solve_exact, validate
from sbrp.commands.running import run
from sbrp.core import Depot, InputError, NoPlanError, Plan
from sbrp.core import extra_rules as rule_list
from sbrp.core.extra_rules import extra_rules
from sbrp.models.routes import listing
from tests.brute_force import brute_force, cheapest_routes
from tests.builders import DISTRICT_FEATURES, line_instance, random_instance
from tests.models.answers import RULES_OF, agreed_optimum, assert_bounded, heuristic, proven
from tests.roads.sketches import on_roads, random_district, random_town

ROUTES_FEATURES = ("afternoon", "wheelchairs", "groups", "open_ends")
MIXES = [
    *((feature, "depots") for feature in DISTRICT_FEATURES),
    ("afternoon", "open_ends", "depots", "non_metric"),
    (*ROUTES_FEATURES, "depots", "counted"),
    (*ROUTES_FEATURES, "non_metric", "own_limits"),
    (*ROUTES_FEATURES[1:], "single", "windows"),
    ("calls", "single", "counted", "layover"),
    tuple(feature for feature in DISTRICT_FEATURES if feature != "day"),
    (*DISTRICT_FEATURES, "depots"),
    (*DISTRICT_FEATURES, "counted", "non_metric", "windows"),
]


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES)), ids=str)
def test_all_answers_agree(seed, features):
    instance = random_instance(seed, stops=4, features=features)
    routes = cheapest_routes(instance)
    for objective in ("cost", "buses"):
        if optimum := agreed_optimum(instance, objective, routes):
            assert_bounded(instance, optimum)


def changed(instance, fleet=None, rules=None, **places):
    """With these changes to every bus type, to the rules, and to the schools and stops named."""
    return replace(
        instance,
        fleet=[replace(bus, **fleet or {}) for bus in instance.fleet],
        rules=replace(instance.rules, **rules or {}),
        schools=[replace(school, **places.get(school.id, {})) for school in instance.schools],
        stops=[replace(stop, **places.get(stop.id, {})) for stop in instance.stops],
    )


# One large bus drives yard a b North c South yard, 10 km, for 160.
LINE = changed(
    line_instance(depots=[Depot(id="yard", x=0, y=0), Depot(id="far", x=6, y=0)]),
    rules={"wheelchair_time": 10},
    North={"earliest_departure": 50_000, "latest_departure": 50_100},
    South={"earliest_departure": 50_000, "latest_departure": 50_100},
)
SMALL_BUSES = changed(replace(LINE, fleet=LINE.fleet[:1]), North={"latest": 1300})
# c lies before North, and South opens too soon to go back for it.
ON_THE_WAY = changed(LINE, c={"x": 2}, South={"earliest": 1200, "latest": 1200})
CASES = {
    "when=afternoon": (LINE, {"rules": {"when": "afternoon"}}, 160, 266),
    "when=day": (LINE, {"rules": {"when": "day"}}, 160, 276),
    "calls_per_school": (SMALL_BUSES, {"rules": {"calls_per_school": 2}}, 216, 112),
    "wheelchairs": (LINE, {"fleet": {"wheelchairs": 2}, "a": {"wheelchairs": 2}}, 160, 110),
    "mix_group": (ON_THE_WAY, {"South": {"mix_group": "old"}}, 160, 266),
    "start_depot": (LINE, {"fleet": {"start_depot": "none"}}, 160, 159),
    "end_depot": (LINE, {"fleet": {"end_depot": "far"}}, 160, 156),
    "cost_per_hour": (changed(LINE, South={"earliest": 1200}), {"fleet": {"cost_per_hour": 36}}, 160, 170),
    "layover": (LINE, {"rules": {"layover": 1000}}, 160, 266),
}
RELAXED = ("when=day", "wheelchairs", "cost_per_hour", "layover")


def with_rule(rule):
    return changed(CASES[rule][0], **CASES[rule][1])


@pytest.mark.parametrize("rule", CASES)
def test_each_rule_changes_an_optimum(rule):
    plain, _, before, after = CASES[rule]
    instance = with_rule(rule)
    assert extra_rules(instance) == [rule]
    assert brute_force(plain).cost == pytest.approx(before)
    optimum = agreed_optimum(instance)
    assert optimum.cost == pytest.approx(after)
    assert_bounded(instance, optimum)


def test_wheelchair_places_part_stops_that_the_seats_would_hold():
    instance = changed(LINE, fleet={"wheelchairs": 1}, a={"wheelchairs": 1}, b={"wheelchairs": 1})
    assert agreed_optimum(instance).cost == pytest.approx(216)
    assert lower_bound(instance, objective="buses").value == 2


@pytest.mark.parametrize("rule", CASES)
def test_the_bound_names_each_rule_that_it_relaxes_and_meets_the_optimum_under_the_others(rule):
    bound = lower_bound(with_rule(rule))
    assert [f"relaxes {rule}:" in note for note in bound.notes] == [True] * (rule in RELAXED)
    assert rule in RELAXED or bound.value == pytest.approx(CASES[rule][3], rel=1e-3)


def test_the_bound_on_a_day_pays_for_the_buses_once_and_for_the_driving_of_both_halves():
    instance, seen = with_rule("when=day"), []
    assert lower_bound(instance, progress=seen.append).value == pytest.approx(276, rel=1e-3)
    bounds = [state.lower_bound for state in seen if state.lower_bound is not None]
    assert bounds == sorted(bounds)
    assert lower_bound(instance, objective="buses").value == 2


@pytest.mark.parametrize(
    ("formulation", "rule"),
    [
        (name, rule)
        for name, honoured in (RULES_OF | {"auto": RULES_OF["routes"]}).items()
        for rule in CASES
        if rule not in honoured
    ],
)
def test_a_formulation_refuses_by_name_what_it_cannot_honour(formulation, rule):
    with pytest.raises(InputError, match=f"cannot honour {rule};"):
        solve_exact(with_rule(rule), formulation=formulation)


@pytest.mark.parametrize("rule", ["wheelchairs", "mix_group"])
def test_auto_never_turns_to_a_formulation_that_would_ignore_a_rule(rule, monkeypatch):
    instance = with_rule(rule)
    start = proven(instance, "routes")
    monkeypatch.setattr(listing, "MEMORY_LIMIT", 10)
    plan = solve_exact(instance, start=start)
    assert plan.method != "exact-paper"
    assert "too many routes" in plan.notes[0]
    assert plan.cost == pytest.approx(start.cost)


def test_an_afternoon_starts_from_its_own_routes():
    instance, day = with_rule("when=afternoon"), brute_force(with_rule("when=day"))
    for start in (day, brute_force(instance)):
        plan = solve_exact(instance, start=start, heuristic_start=False, time_limit=0)
        assert (plan.cost, {route.when for route in plan.routes}) == (pytest.approx(266), {"afternoon"})
    broken = Plan(routes=plan.routes[:1])
    assert solve_exact(instance, start=broken).status == "optimal"
    with pytest.raises(InputError, match="not valid"):
        solve_exact(instance, start=broken, heuristic_start=False)
    with pytest.raises(InputError, match="is for the morning"):
        solve_exact(instance, start=brute_force(LINE))


@pytest.mark.parametrize("seed", range(3))
def test_an_afternoon_on_roads_with_an_open_end(tmp_path, seed):
    leaves = {"earliest_departure": 50_000, "latest_departure": 51_000}
    instance = random_district(seed, 4, seats=20)
    instance = replace(instance, schools=[replace(school, **leaves) for school in instance.schools])
    instance = changed(instance, fleet={"end_depot": "none"}, rules={"when": "afternoon"})
    instance = on_roads(instance, random_town(tmp_path / "town.osm", seed))
    searched = heuristic(instance)
    for start in (None, searched):
        plan = solve_exact(instance, start=start)
        assert validate(instance, plan).valid
        assert plan.lower_bound <= plan.cost == pytest.approx(searched.cost)
    assert_bounded(instance, plan)


def test_a_rule_unknown_to_the_bound_is_refused_before_the_search(monkeypatch, capsys):
    monkeypatch.setattr(rule_list, "extra_rules", lambda _: ["a_later_rule"])
    monkeypatch.setattr(ils, "solve", lambda *_, **__: pytest.fail("the search began"))
    with pytest.raises(InputError, match="cannot honour a_later_rule"):
        lower_bound(LINE)
    with pytest.raises(SystemExit) as exit_:
        run(ils.command, "ils", ["--bound"])
    assert exit_.value.code == 2
    assert "the lower bound cannot honour a_later_rule" in capsys.readouterr().err


def test_a_half_in_which_nobody_rides_needs_no_bus():
    instance = changed(with_rule("when=afternoon"), **{stop: {"students_pm": 0} for stop in "abc"})
    assert solve_exact(instance).routes == ()
    assert lower_bound(instance).value == 0
    assert lower_bound(changed(instance, rules={"when": "day"})).value == pytest.approx(160, rel=1e-3)


@pytest.mark.parametrize(("closes", "helps"), [(1300, True), (1100, False)])
def test_a_fleet_proven_too_small_is_told_if_a_second_call_would_help(closes, helps):
    instance = changed(SMALL_BUSES, fleet={"count": 1}, North={"latest": closes})
    with pytest.raises(NoPlanError, match="proven") as caught:
        solve_exact(instance)
    assert caught.value.proven
    assert ("calls_per_school=2" in str(caught.value)) == helps
