"""An instance as the formulations see it: arrays, narrowed windows and the arcs that a bus could drive."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbrp.core import Instance, Route, Visit
from sbrp.core.clock import PROOF_SLACK
from sbrp.core.travel import Floats

Ints = NDArray[Any]  # Of whatever width holds them.
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Tour:
    """One bus: its type, the places that it visits in order, and its cost."""

    bus_type: int
    places: tuple[int, ...]
    cost: float


class Network:
    """Nodes are the stops, then the schools that have stops, then the depots. *Places* exclude depots.

    A depot node is a start and an end together: legs leave the one and reach the other. An open end has legs
    of no length. `room_taken`, by stop, and `room`, by type, have a row of seats and, if any are needed, one
    of wheelchair places. `unloading` is the time that a stop's students add at their school.

    Bounds use quickest paths, not direct legs, because a detour can be quicker on a non-metric matrix.
    It admits every route that the validator does, and a few that are late by microseconds.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.fleet = [bus for bus in instance.fleet if bus.count != 0]
        attended = {stop.school for stop in instance.stops}
        self._visits = [Visit("stop", stop.id) for stop in instance.stops]
        self._visits += [Visit("school", school.id) for school in instance.schools if school.id in attended]
        self._place = {visit: place for place, visit in enumerate(self._visits)}
        depots = list(dict.fromkeys((bus.start, bus.end) for bus in self.fleet))

        self.stops = range(len(instance.stops))
        self.places = range(len(self._visits))
        self.schools = self.places[len(self.stops) :]
        self.depot_of = [len(self.places) + depots.index((bus.start, bus.end)) for bus in self.fleet]
        self.school_of = np.array([self._place[Visit("school", stop.school)] for stop in instance.stops])
        self.students = np.array([stop.students for stop in instance.stops], dtype=np.int64)
        wheelchairs = np.array([stop.wheelchairs for stop in instance.stops], dtype=np.int64)
        rows = 2 if wheelchairs.any() else 1
        self.room_taken = np.array([self.students - wheelchairs, wheelchairs])[:rows]
        self.room = np.array([(bus.seats, bus.wheelchairs) for bus in self.fleet], dtype=np.int64).T[:rows]
        self._company = np.concatenate([self.school_of, self.schools])
        if instance.rules.load == "mixed":
            groups = [school.mix_group for school in instance.schools if school.id in attended]
            self._company = np.array(list(map(groups.index, groups)))[self._company - len(self.stops)]
        self.ride_limit = np.array(instance.ride_limits) + PROOF_SLACK
        rules = instance.rules
        self.unloading = rules.unloading_per_student * self.students + rules.wheelchair_time * wheelchairs
        self.service = np.array(
            [rules.boarding(stop.students, stop.wheelchairs) for stop in instance.stops]
            + [rules.unloading(0)] * len(self.schools),
            dtype=float,
        )

        number = {"stop": instance.stop_node, "school": instance.school_node}
        nodes = [number[visit.kind][visit.id] for visit in self._visits]
        starts, ends = (
            np.array(nodes + [-1 if depot is None else instance.depot_node[depot] for depot in side])
            for side in zip(*depots, strict=True)
        )
        driven = (starts[:, None] >= 0) & (ends >= 0)
        self.time, self.distance = np.where(driven, instance.legs(starts[:, None], ends), 0.0)
        self.quickest = self._quickest_paths()
        self.earliest, self.latest = self._narrowed_windows([instance.nodes[node] for node in nodes])
        self.arc = self._possible_arcs()

    def widened(self, margin: float) -> "Network":
        """The same arcs, with `margin` more seconds in every window and ride limit.

        A window that is open for ever would make a huge M, so it closes once any route must be over.
        """
        driving = np.where(self.arc, self.time, 0.0)[:, self.places].max(axis=0).sum()
        over = self.earliest.max() + driving + self.service.sum() + self.unloading.sum()
        wide = copy.copy(self)
        wide.latest, wide.ride_limit = np.minimum(self.latest, over) + margin, self.ride_limit + margin
        return wide

    def stops_of(self, school: int) -> list[int]:
        """The stops whose students attend `school`."""
        return np.flatnonzero(self.school_of == school).tolist()

    def may_mix(self, i: Any, j: Any) -> Any:
        """Whether the students of two places, each a stop or a school, may be aboard together. Broadcasts."""
        return self._company[i] == self._company[j]

    def fit_together(self, i: Any, j: Any) -> Any:
        """Whether some bus has room for two stops at once. Broadcasts."""
        taken = self.room_taken.T[i] + self.room_taken.T[j]
        return (taken[..., None, :] <= self.room.T).all(axis=-1).any(axis=-1)

    def route(self, tour: Tour) -> Route:
        """A tour in the instance's own ids."""
        visits = tuple(self._visits[place] for place in tour.places)
        return Route(visits=visits, bus_type=self.fleet[tour.bus_type].name)

    def tour(self, route: Route) -> Tour:
        """The reverse of `route`, for a route whose type and cost are filled in."""
        assert route.cost is not None
        places = tuple(self._place[Visit(visit.kind, visit.id)] for visit in route.visits)
        return Tour([bus.name for bus in self.fleet].index(route.bus_type or ""), places, route.cost)

    def _quickest_paths(self) -> Floats:
        """Least seconds from leaving one node to reaching another, with service at the places between."""
        quickest = self.time.copy()
        for via in self.places:
            quickest = np.minimum(quickest, quickest[:, [via]] + self.service[via] + quickest[via])
        return quickest

    def _narrowed_windows(self, sites: list) -> tuple[Floats, Floats]:
        earliest = np.array([site.earliest or 0.0 for site in sites], dtype=float)
        latest = np.array([np.inf if site.latest is None else site.latest for site in sites]) + PROOF_SLACK
        depots, stops, school = self.depot_of, self.stops, self.school_of
        earliest = np.maximum(earliest, self.quickest[depots][:, self.places].min(axis=0))
        earliest[stops] = np.maximum(earliest[stops], earliest[school] - self.ride_limit)
        least_ride = self.service[stops] + self.quickest[stops, school]
        latest[stops] = np.minimum(latest[stops], latest[school] - least_ride)
        return earliest, latest

    def _possible_arcs(self) -> Flags:
        arc = np.zeros(self.time.shape, dtype=bool)
        for depot in self.depot_of:
            arc[depot, self.stops] = self.time[depot, self.stops] <= self.latest[self.stops]
            arc[self.schools, depot] = np.isfinite(self.time[self.schools, depot])
        places = np.array(self.places)
        i, j = places[:, None], places
        arc[i, j] = (i != j) & self._in_order(i, j) & self._in_time(i, j)
        return arc

    def _in_order(self, i: Ints, j: Ints) -> Flags:
        """Whether the rules on schools, room and mixing let j follow i."""
        stops = len(self.stops)
        allowed = self.may_mix(i, j)
        allowed[:stops, :stops] &= self.fit_together(i[:stops], j[:stops])
        allowed[stops:, :stops] = self.school_of != i[stops:]
        return allowed

    def _in_time(self, i: Ints, j: Ints) -> Flags:
        """Whether j can follow i inside its window, leaving the students from i time to reach school."""
        step = self.service[i] + self.time[i, j]
        arrival = np.maximum(self.earliest[i] + step, self.earliest[j])
        allowed = arrival <= self.latest[j]
        stops, school = len(self.stops), self.school_of[:, None]
        onward = np.where(j == school, 0.0, self.service[j] + self.quickest[j, school])
        with np.errstate(invalid="ignore"):  # A place out of reach has no finite times.
            ride = np.fmax(step, arrival - self.latest[i])[:stops] + onward
        allowed[:stops] &= ride <= self.ride_limit[:, None]
        allowed[:stops] &= arrival[:stops] + onward <= self.latest[school]
        return allowed
