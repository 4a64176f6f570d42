"""The optimum of a tiny instance, by trying every order of visits and asking the validator about each."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product

from sbrp.core import Plan, Route, Visit
from sbrp.validation import validate


def orders(instance, visits=(), aboard=frozenset()):
    """Every morning order of visits that keeps rules 2 and 3. `aboard` holds the schools still awaited."""
    if visits and not aboard:
        yield visits
    for stop in instance.stops:
        visit, calls = Visit("stop", stop.id), visits.count(Visit("school", stop.school))
        if visit not in visits and calls < instance.rules.calls_per_school:
            yield from orders(instance, (*visits, visit), aboard | {stop.school})
    for school in sorted(aboard):
        yield from orders(instance, (*visits, Visit("school", school)), aboard - {school})


def _stops_of(instance, half):
    return frozenset(stop.id for stop in instance.stops if stop.needs_call(half))


def cheapest_routes(instance):
    """The cheapest valid route for each half, set of stop ids and bus type. Afternoons are not mirrored."""
    best = {}
    for half in instance.rules.halves:
        alone, wanted = replace(instance, rules=replace(instance.rules, when=half)), _stops_of(instance, half)
        for visits in orders(instance):
            stops = frozenset(visit.id for visit in visits if visit.kind == "stop")
            for bus in instance.fleet if stops <= wanted else ():
                route = Route(visits=visits[:: 1 if half == "morning" else -1], bus_type=bus.name, when=half)
                verdict = validate(alone, Plan(routes=(route,)))
                if all(violation.kind == "missed_stop" for violation in verdict.violations):
                    route, key = verdict.plan.routes[0], (half, stops, bus.name)
                    best[key] = min(best.get(key, route), route, key=lambda r: r.cost)
    return best


def _cost(routes):
    return sum(route.cost for route in routes)


def _cheapest_by_fleet(instance, half, routes):
    """The cheapest routes that serve a half, for each choice of buses that can."""
    counts = {bus.name: math.inf if bus.count is None else bus.count for bus in instance.fleet}

    @cache
    def best(left):
        found = {} if left else {(): ()}
        for (when, stops, name), route in routes.items():
            if when == half and stops <= left and min(left) in stops:
                for used, rest in best(left - stops).items():
                    if used.count(name) < counts[name]:
                        fleet, chosen = tuple(sorted((*used, name))), (route, *rest)
                        found[fleet] = min(found.get(fleet, chosen), chosen, key=_cost)
        return found

    return list(best(_stops_of(instance, half)).values())


def _on_shared_buses(halves):
    """The first route of a type in each half gets the same bus, and so on."""
    for routes in halves:
        for at, route in enumerate(routes):
            number = sum(earlier.bus_type == route.bus_type for earlier in routes[:at])
            yield replace(route, label=f"{route.bus_type}/{number}", cost=None)


def brute_force(instance, objective="cost", routes=None):
    """An optimal plan, or None if there is no plan. Practical up to 5 or 6 stops, or 4 with second calls.

    `routes`, from `cheapest_routes`, saves listing them again for a second objective. In a whole day, every
    bus must have the time to drive both halves; the validator's verdict on the result asserts it.
    """
    routes = cheapest_routes(instance) if routes is None else routes
    fixed = {bus.name: bus.fixed_cost for bus in instance.fleet}

    def rank(halves):
        first, *later = (Counter(route.bus_type for route in half) for half in halves)
        shared = list((first & later[0]).elements()) if later else []
        buses = sum(map(len, halves)) - len(shared)
        return buses if objective == "buses" else 0, sum(map(_cost, halves)) - sum(map(fixed.get, shared))

    choices = product(*(_cheapest_by_fleet(instance, half, routes) for half in instance.rules.halves))
    halves = min(choices, key=rank, default=None)
    if halves is None:
        return None
    verdict = validate(instance, Plan(routes=tuple(_on_shared_buses(halves)) if halves[1:] else halves[0]))
    assert verdict.valid, verdict.violations
    assert math.isclose(verdict.cost, rank(halves)[1])
    return replace(verdict.plan, objective=objective)
