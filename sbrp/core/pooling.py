"""Alike bus types as one counted type, so that no solver spends time on telling them apart."""

from collections import Counter
from dataclasses import replace

from sbrp.core.instance import BusType, Instance
from sbrp.core.plan import Plan
from sbrp.core.vehicles import alike_groups


class FleetPool:
    """`instance` has one type for each group of alike ones, under the name of the group's first."""

    def __init__(self, instance: Instance) -> None:
        groups = alike_groups(instance.fleet)
        self._members = {group[0].name: group for group in groups}
        self._pool_of = {kind.name: group[0].name for group in groups for kind in group}
        self.needed = len(groups) < len(instance.fleet)
        self.instance = replace(instance, fleet=tuple(map(_merged, groups))) if self.needed else instance

    def pooled(self, plan: Plan) -> Plan:
        """A plan whose types are filled in, as a plan for `instance`."""
        routes = (replace(r, bus_type=self._pool_of[r.bus_type or ""], label=None) for r in plan.routes)
        return replace(plan, routes=tuple(routes))

    def dealt(self, plan: Plan, start: Plan | None = None) -> Plan:
        """A plan for `instance` on the real fleet. A bus of `start` keeps as many of its stops as it can."""
        spare = {kind.name: kind.count for group in self._members.values() for kind in group}
        earlier = start.routes if start else ()
        was_on = {v.id: route.bus_type or "" for route in earlier for v in route.visits if v.kind == "stop"}
        shared = Counter(
            (at, was_on[visit.id])
            for at, route in enumerate(plan.routes)
            for visit in route.visits
            if visit.kind == "stop" and visit.id in was_on
        )
        in_use = set(was_on.values())
        wishes = [wish for wish, _ in shared.most_common()]
        for at, route in enumerate(plan.routes):
            names = [kind.name for kind in self._members[route.bus_type or ""]]
            wishes += [(at, name) for name in sorted(names, key=lambda name: name not in in_use)]
        given: dict[int, str] = {}
        for at, name in wishes:
            left = spare[name]
            if at not in given and left != 0 and self._pool_of[name] == plan.routes[at].bus_type:
                given[at], spare[name] = name, None if left is None else left - 1
        routes = (replace(route, bus_type=given[at], label=None) for at, route in enumerate(plan.routes))
        return replace(plan, routes=tuple(routes))


def _merged(group: list[BusType]) -> BusType:
    counts = [kind.count for kind in group if kind.count is not None]
    return replace(group[0], count=sum(counts) if len(counts) == len(group) else None)
