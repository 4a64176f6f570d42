"""Cut a morning's routes into stretches that can change their stops without upsetting each other."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from statistics import fmean

import numpy as np

from sbrp.core import BusType, Instance, Plan, Route, Visit
from sbrp.core.homes import flat_km
from sbrp.core.plan import Objective
from sbrp.core.travel import Floats
from sbrp.heuristics.stops.boarding import (
    UNSERVED,
    Boarding,
    Integers,
    Smalls,
    StopTerms,
    Stretch,
    lists_of,
)
from sbrp.heuristics.stops.site_layout import pace_and_rate
from sbrp.heuristics.stops.stretch_edits import fill

_SPARE_BUSES = 2
"""For each school, where cost is the objective."""
_SPARE_STOPS = 20
_WALK_SHARE = 1e-5
"""A kilometre's walk counts for this share of a kilometre's drive: enough to break ties."""


@dataclass
class _Part:
    """A stretch as the plan has it. `origin` is a node, or None for an open start."""

    route: int
    bus: BusType
    origin: int | None
    school: str
    stops: list[int] = field(default_factory=list)
    alone: bool = False
    spare_seats: int = 0
    spare_places: int = 0
    spare_seconds: float = np.inf
    spare_ride: float = np.inf


class RoutesInHand:
    """Each stretch keeps the times of the calls at its ends, so the routes stay valid or nearly so."""

    def __init__(self, instance: Instance, plan: Plan, objective: Objective) -> None:
        self._instance, self._types = instance, {bus.name: bus for bus in instance.fleet}
        self._first_stop = len(instance.nodes) - len(instance.stops)
        self.parts = [part for route in enumerate(plan.routes) for part in self._cut(*route)]
        self.one_run_each = all(part.alone for part in self.parts)
        if objective == "cost":
            self.parts += self._spares(plan)
        self.pace, self._rate = pace_and_rate(instance)
        # Time on the road is what fills buses, so it bears their fixed costs.
        busy = sum((route.visits[-1].time or 0) - (route.visits[0].time or 0) for route in plan.routes)
        fixed = sum(self._bus(route).fixed_cost or (objective == "buses") for route in plan.routes)
        self._second_price = 0.0 if self.one_run_each and objective == "cost" else fixed / max(busy, 1.0)

    def _bus(self, route: Route) -> BusType:
        return self._types[route.bus_type or ""]

    def _depot(self, name: str | None) -> int | None:
        return None if name is None else self._instance.depot_node[name]

    def _cut(self, number: int, route: Route) -> Iterator[_Part]:
        instance, bus, visits = self._instance, self._bus(route), route.visits
        calls = [at for at, visit in enumerate(visits) if visit.kind == "school"]
        origin, run = self._depot(bus.start), []
        for before, at in zip([-1, *calls], calls, strict=False):
            stops = [instance.stop_node[visit.id] for visit in visits[before + 1 : at]]
            part = _Part(number, bus, origin, visits[at].id, stops, alone=len(calls) == 1)
            self._time(part, visits, before, at)
            origin = instance.school_node[part.school]
            run.append(part)
            if not visits[at].load:
                self._share_room(run)
                yield from run
                run = []

    def _time(self, part: _Part, visits: Sequence[Visit], before: int, at: int) -> None:
        """The seconds by which a stretch and its longest ride may grow."""
        instance, rules, times = self._instance, self._instance.rules, [visit.time or 0.0 for visit in visits]
        stops = [instance.stops[node - self._first_stop] for node in part.stops]
        way = [*part.stops, instance.school_node[part.school]]
        ride = instance.legs(way[:-1], way[1:])[0].sum() + sum(
            rules.boarding(*s.riders("morning")) for s in stops
        )
        arrivals = {visit.id: visit.time or 0.0 for visit in visits[at:][::-1] if visit.kind == "school"}
        limits = [
            instance.ride_limits[node - self._first_stop] - (arrivals[stop.school] - times[at])
            for node, stop in zip(part.stops, stops, strict=True)
        ]
        part.spare_ride = max(0.0, min(limits, default=rules.ride_limit) - ride)
        if before >= 0:
            last = at == len(visits) - 1 and not visits[before].load
            arrives = instance.schools[way[-1] - len(instance.depots)].latest if last else times[at]
            unloaded = (visits[before - 1].load or 0) - (visits[before].load or 0)
            leaves = times[before] + rules.unloading(unloaded) + rules.layover * (not visits[before].load)
            part.spare_seconds = max(
                0.0, arrives - leaves - float(instance.legs(part.origin or 0, way[0])[0]) - ride
            )

    def _share_room(self, run: list[_Part]) -> None:
        """The seats and places that are free throughout a run go to its stretches in equal parts."""
        aboard, seated, wheelchairs = [], 0, 0
        for part in run:
            aboard += [self._instance.stops[node - self._first_stop] for node in part.stops]
            seated = max(seated, sum(stop.students - stop.wheelchairs for stop in aboard))
            wheelchairs = max(wheelchairs, sum(stop.wheelchairs for stop in aboard))
            aboard = [stop for stop in aboard if stop.school != part.school]
        sharing = [part for part in run if part.stops]
        for part in sharing:
            part.spare_seats = (part.bus.seats - seated) // len(sharing)
            part.spare_places = (part.bus.wheelchairs - wheelchairs) // len(sharing)

    def _spares(self, plan: Plan) -> Iterator[_Part]:
        used = [route.bus_type for route in plan.routes]
        left = [bus for bus in self._instance.fleet if bus.count is None or bus.count > used.count(bus.name)]
        schools = sorted({stop.school for stop in self._instance.stops}) * _SPARE_BUSES
        for number, school in enumerate(schools if left else (), len(plan.routes)):
            bus = min(left, key=lambda bus: (bus.fixed_cost / bus.seats, -bus.seats))
            room = bus.seats, bus.wheelchairs, np.inf, self._instance.rules.ride_limit
            yield _Part(number, bus, self._depot(bus.start), school, [], True, *room)

    def _stretches(self, flat: Floats) -> np.ndarray:
        instance, stretches = self._instance, Stretch.array(len(self.parts))
        for index, part in enumerate(self.parts):
            bus, school, row = part.bus, instance.school_node[part.school], stretches[index : index + 1]
            start = (*part.stops, school)[0] if part.origin is None else part.origin
            row[Stretch.from_x], row[Stretch.from_y] = flat[start]
            row[Stretch.to_x], row[Stretch.to_y] = flat[school]
            second_price = self._second_price + bus.cost_per_hour / 3600
            row[Stretch.km_price] = price = bus.cost_per_distance * self._rate + second_price * self.pace
            if part.alone:
                home = self._depot(bus.end)
                back = 0.0 if home is None else float(instance.legs(school, home)[1]) * bus.cost_per_distance
                row[Stretch.opening_price] = bus.fixed_cost + min(back, 1e12)
            else:
                row[Stretch.empty_price] = price * float(np.hypot(*(flat[start] - flat[school])))
            row[Stretch.size] = len(part.stops)
            row[Stretch.seats], row[Stretch.places] = part.spare_seats, part.spare_places
            row[Stretch.most_seconds], row[Stretch.longest_ride] = part.spare_seconds, part.spare_ride
        return np.asarray(stretches)

    def routed(
        self, empty: Boarding, site_of_stop: Integers, site_of_student: Integers, km: Floats
    ) -> Boarding:
        """`empty`, filled with these routes and students."""
        instance = self._instance
        stops = np.zeros(
            (len(self.parts), 2 * max(len(p.stops) for p in self.parts) + _SPARE_STOPS), np.int32
        )
        empty.stretch_of[site_of_stop] = UNSERVED
        pairs = set()
        for index, part in enumerate(self.parts):
            stops[index, : len(part.stops)] = sites = site_of_stop[
                np.array(part.stops, int) - self._first_stop
            ]
            empty.stretch_of[sites] = index
            schools = {part.school, *(instance.stops[node - self._first_stop].school for node in part.stops)}
            pairs |= {(instance.school_node[school] - len(instance.depots), index) for school in schools}
        owners, items = np.array(sorted(pairs)).T
        stretches = self._stretches(flat_km(instance, instance.coordinates))
        empty.terms[StopTerms.stop_price] = instance.rules.boarding_time * (
            self._second_price + fmean(part.bus.cost_per_hour for part in self.parts) / 3600
        )
        empty.terms[StopTerms.walk_price] = _WALK_SHARE * (stretches[Stretch.km_price].mean() or 1.0)
        lists = lists_of(owners, items, len(instance.schools))
        boarding = empty._replace(stretches=stretches, stops=stops, stretches_of_school=lists)  # type: ignore[arg-type]
        fill(boarding, site_of_student, km)
        return boarding

    def routes(self, stops: Smalls, ids: Mapping[int, str]) -> tuple[Route, ...]:
        """The routes with each stretch's new `stops`. Some may call at a school with nobody for it."""
        routes = []
        for _, numbered in groupby(enumerate(self.parts), lambda pair: pair[1].route):
            visits = []
            for index, part in numbered:
                visits += [Visit("stop", ids[site]) for site in stops[index].tolist() if site in ids]
                visits.append(Visit("school", part.school))
            if any(visit.kind == "stop" for visit in visits):
                routes.append(Route(visits=tuple(visits), bus_type=part.bus.name))
        return tuple(routes)
