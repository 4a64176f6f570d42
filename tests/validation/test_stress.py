"""The stress test, against a case worked on paper and against one bus driven one day at a time."""

import math
import random
from dataclasses import replace
from statistics import NormalDist

import pytest

from sbrp import InputError, Plan, Route, Visit, validate
from sbrp.api.stress_test import stress_test
from sbrp.validation.stress import drive_plan, late_share
from tests.builders import line_instance, route
from tests.validation.plans import with_rules

LINE = line_instance()


def timed(instance, *calls, when="morning"):
    visits = (Visit("stop" if at in instance.stop_node else "school", at, time=time) for at, time in calls)
    return Route(visits=tuple(visits), when=when, label="x", bus_type="large")


@pytest.mark.parametrize(("leg", "day"), [(0.25, 0.1), (0.4, 0.0), (0.0, 0.3)])
def test_one_leg_is_late_as_the_lognormal_says(leg, day):
    """From c at 1,980 s, the drive of 100 s may take 1.2 times as long before South closes at 2,100 s."""
    instance = with_rules(replace(LINE, stops=LINE.stops[2:]), leg_spread=leg, day_spread=day)
    result = stress_test(instance, Plan(routes=(timed(LINE, ("c", 1980), ("South", 2080)),)), days=400_000)
    variance = math.log((1 + leg**2) * (1 + day**2))
    chance = 1 - NormalDist(-variance / 2, variance**0.5).cdf(math.log(1.2))
    longer = 1 - NormalDist(variance / 2, variance**0.5).cdf(math.log(1.2))
    assert result.overall.share == pytest.approx(chance, abs=0.003)
    assert result.overall.seconds == pytest.approx(100 * longer / chance - 120, rel=0.02)


def one_day(instance, own, rng):
    """The schools that a bus of the line is late for. It takes 20 s at a stop, and 30 s at a school."""

    def factor(spread):
        sigma = math.sqrt(math.log(1 + spread**2))
        return rng.lognormvariate(-(sigma**2) / 2, sigma)

    places = {place.id: place for place in (*instance.stops, *instance.schools)}
    today, now, last = factor(0.1), own.visits[0].time, own.visits[0]
    for visit in own.visits:
        place = places[visit.id]
        now += 100 * abs(place.x - places[last.id].x) * today * factor(0.25)
        now += instance.rules.layover if last is not visit and last.load == 0 else 0
        if visit.kind == "stop":
            now = max(now, visit.time) + 20
        elif own.when == "morning":
            now = max(now, place.earliest)
            yield from [place.id] * (now > place.latest)
            now += 30
        else:
            now = max(now, visit.time) + 30
            yield from [place.id] * (now > place.latest_departure)
        last = visit


@pytest.mark.parametrize(
    ("when", "calls"),
    [
        ("morning", [("a", 800), ("b", 950), ("North", 1090), ("c", 1260), ("South", 1380)]),
        ("afternoon", [("North", 970), ("b", 1110), ("a", 1230), ("South", 1690), ("c", 1820)]),
    ],
)
def test_a_bus_fares_as_when_driven_one_day_at_a_time(when, calls):
    north, south = LINE.schools
    schools = [
        replace(north, earliest_departure=1000, latest_departure=1000),
        replace(south, earliest=1300, latest=1385, earliest_departure=1700, latest_departure=1760),
    ]
    rules = {"boarding_time": 20, "unloading_time": 30, "layover": 40, "when": when}
    instance = with_rules(replace(LINE, schools=schools), **rules)
    verdict = validate(instance, Plan(routes=(timed(instance, *calls, when=when),)))
    assert verdict.valid, verdict.violations
    rng, days = random.Random(0), 20_000
    late = [school for _ in range(days) for school in one_day(instance, verdict.plan.routes[0], rng)]
    chances = [late.count(school) / days for school in ("North", "South")]
    driven = drive_plan(instance, verdict.plan, 100_000)
    assert 0.1 < chances[1] < 0.9
    assert [call.chance for call in driven] == pytest.approx(chances, abs=0.012)
    assert late_share(driven) == pytest.approx((12 * chances[0] + 5 * chances[1]) / 17, abs=0.012)


def test_without_delays_a_valid_plan_is_never_late_even_with_rounded_times():
    instance = with_rules(replace(LINE, stops=LINE.stops[2:]), leg_spread=0, day_spread=0)
    plan = Plan(routes=(timed(LINE, ("c", 2000.0004), ("South", 2100.0004)),))
    assert validate(instance, plan).valid
    result = stress_test(instance, plan)
    assert (result.on_time, result.runs_at_risk) == (1, ())


def test_schools_buses_and_runs_add_up_and_come_worst_first():
    calls = ("a", 850), ("b", 950), ("North", 1050), ("c", 1990), ("South", 2090)
    plan = Plan(routes=(timed(LINE, *calls),))
    result = stress_test(LINE, plan)
    assert result == stress_test(LINE, plan) != stress_test(LINE, plan, seed=1)
    assert list(result.by_school) == ["South", "North"] and result.by_bus == {"x": result.overall}
    assert [(run.number, run.schools) for run in result.runs_at_risk] == [(2, ("South",)), (1, ("North",))]
    assert sum(run.lateness.late for run in result.runs_at_risk) == pytest.approx(result.overall.late)


def test_a_plan_need_not_be_valid_but_the_days_must():
    plan = Plan(routes=(route(LINE, "c South a b North"),))
    assert stress_test(LINE, plan).by_school["North"].share == 1
    assert stress_test(LINE, Plan(routes=())).on_time == 1
    with pytest.raises(InputError, match="days"):
        stress_test(LINE, plan, days=0)
