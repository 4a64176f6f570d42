"""The optimum of a tiny instance, by trying every order of visits and asking the validator about each."""

import dataclasses
import math
from functools import cache

from sbrp.core import Plan, Route, Visit
from sbrp.validation import validate


def orders(instance, visits=()):
    """Every order of visits that keeps rules 2 and 3."""
    school_of = {stop.id: stop.school for stop in instance.stops}
    done = {visit.id for visit in visits if visit.kind == "school"}
    aboard = {school_of[visit.id] for visit in visits if visit.kind == "stop"} - done
    if visits and not aboard:
        yield visits
    following = [Visit("stop", stop.id) for stop in instance.stops if stop.school not in done]
    for visit in following + [Visit("school", school) for school in sorted(aboard)]:
        if visit not in visits:
            yield from orders(instance, (*visits, visit))


def cheapest_routes(instance):
    """The cheapest valid route for each set of stop ids and bus type."""
    best = {}
    for visits in orders(instance):
        stops = frozenset(visit.id for visit in visits if visit.kind == "stop")
        for bus in instance.fleet:
            verdict = validate(instance, Plan(routes=(Route(visits=visits, bus_type=bus.name),)))
            if all(violation.kind == "missed_stop" for violation in verdict.violations):
                route = verdict.plan.routes[0]
                best[stops, bus.name] = min(best.get((stops, bus.name), route), route, key=lambda r: r.cost)
    return best


def _cost(routes):
    return sum(route.cost for route in routes)


def brute_force(instance, objective="cost", routes=None):
    """An optimal plan, or None if there is no plan. Practical up to 5 or 6 stops.

    `routes`, from `cheapest_routes`, saves listing them again for a second objective.
    """
    routes = cheapest_routes(instance) if routes is None else routes
    counts = {bus.name: math.inf if bus.count is None else bus.count for bus in instance.fleet}
    rank = _cost if objective == "cost" else lambda chosen: (len(chosen), _cost(chosen))

    @cache
    def best(left, used):
        if not left:
            return ()
        options = [
            (route, *rest)
            for (stops, name), route in routes.items()
            if min(left) in stops and stops <= left and used.count(name) < counts[name]
            if (rest := best(left - stops, tuple(sorted((*used, name))))) is not None
        ]
        return min(options, key=rank, default=None)

    chosen = best(frozenset(stop.id for stop in instance.stops), ())
    if chosen is None:
        return None
    verdict = validate(instance, Plan(routes=chosen))
    assert verdict.valid, verdict.violations
    return dataclasses.replace(verdict.plan, objective=objective)
