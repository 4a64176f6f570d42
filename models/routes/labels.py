"""Partial routes, extended by one visit many thousands at a time.

A label stands for every timetable of its visits. If the bus leaves its last visit at time t, which may be
any time from `ready` on, it must start unloading at school s by min(t + spare[s], due[s]): the students
aboard were picked up as late as t allows. That is all the future needs to know of the rides under way.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.model_network import Flags, Ints, Network
from sbrp.models.routes.bitsets import Weights, first_minima
from sbrp.models.routes.scope import Scope

ROUNDING = 1e-10
"""Sums of the same legs in another order differ by less than this; dominance treats them as ties."""


class Labels(NamedTuple):
    """The last axis of each array runs over labels.

    `load` and `room` have the rows of the network's `room`; `spare` and `due` have a row per school.
    """

    visited: Ints
    last: Ints
    parent: Ints
    load: Ints
    room: Ints  # The peak load, rounded up to what some type has.
    distance: Floats
    ready: Floats
    spare: Floats  # Infinite while no stop of the school is aboard.
    due: Floats

    def take(self, chosen: Ints) -> "Labels":
        return Labels._make(field.take(chosen, axis=-1) for field in self)

    @property
    def size(self) -> int:
        return len(self.visited)

    @property
    def nbytes(self) -> int:
        return sum(field.nbytes for field in self)


def joined(parts: list[Labels]) -> Labels:
    """Several batches as one."""
    return Labels(*(np.concatenate(fields, axis=-1) for fields in zip(*parts, strict=True)))


class Extender:
    """The rules of one visit, for bus `types` that share a depot node. A `scope` rules out more."""

    def __init__(self, network: Network, types: Sequence[int], scope: Scope | None = None) -> None:
        self._network, self._depot = network, network.depot_of[types[0]]
        self._room_classes = [np.unique(row) for row in network.room[:, list(types)]]
        self._least_students = scope.least_students if scope else (0,) * len(network.schools)
        self._one_of_each = scope.one_of_each if scope else ((),) * len(network.schools)
        duties = zip(network.schools, self._least_students, self._one_of_each, strict=True)
        self.must_visit = [school for school, students, sets in duties if students or sets]
        self._room_taken = [Weights(row) for row in network.room_taken]
        self._unloading = Weights(network.unloading)
        # Under single load the arcs alone keep schools apart.
        mixed = network.instance.rules.load == "mixed"
        self._kept_apart = [
            [row for row, j in enumerate(network.schools) if mixed and not network.may_mix(i, j)]
            for i in network.stops
        ]
        self._stops_of = {j: sum(1 << i for i in network.stops_of(j)) for j in network.schools}
        self._opens = network.earliest[network.schools, None]
        self._closes = network.latest[network.schools, None]

    def start(self) -> Labels:
        """The empty bus at its depot at 00:00."""
        whole, real = np.zeros(1, dtype=np.int64), np.zeros(1)
        spare = np.full(self._closes.shape, np.inf)
        empty = np.zeros((len(self._room_classes), 1), dtype=np.int64)
        return Labels(whole, whole + self._depot, whole, empty, empty, real, real, spare, self._closes)

    def candidates(self, labels: Labels, place: int) -> Ints:
        """The labels that pass the quick tests for a visit to `place`."""
        network = self._network
        if place in network.stops:
            barred = 1 << place | 1 << int(network.school_of[place])
            allowed = labels.visited & barred == 0
            for row, classes in enumerate(self._room_classes):
                allowed &= labels.load[row] <= classes[-1] - network.room_taken[row, place]
            for row in self._kept_apart[place]:
                allowed &= np.isinf(labels.spare[row])
        else:
            allowed = self._may_unload(labels, place)
        chosen = np.flatnonzero(allowed)
        leg = np.where(network.arc[:, place], network.time[:, place], np.inf)
        return chosen[labels.ready[chosen] + leg[labels.last[chosen]] <= network.latest[place]]

    def _may_unload(self, labels: Labels, school: int) -> Flags:
        """A call needs someone aboard for the school, and must leave no more than other buses can take."""
        row = school - self._network.schools.start
        allowed = np.isfinite(labels.spare[row])
        if least := self._least_students[row]:
            allowed &= self._room_taken[0].of(labels.visited & self._stops_of[school]) >= least
        for stops in self._one_of_each[row]:
            allowed &= labels.visited & stops != 0
        return allowed

    def extend(self, labels: Labels, chosen: Ints, place: int) -> Labels:
        """The feasible labels that follow from a visit to `place` by the `chosen` candidates."""
        network, old = self._network, labels.take(chosen)
        leg = network.time[old.last, place]
        arrival = np.maximum(old.ready + leg, network.earliest[place])
        spare, due, room = old.spare - leg, old.due, old.room
        if place in network.stops:
            row = network.school_of[place] - network.schools.start
            spare[row] = np.minimum(spare[row], network.ride_limit[place])
            latest, service = network.latest[place], network.service[place]
            load = old.load + network.room_taken[:, [place]]
            for peak, aboard, classes in zip(room, load, self._room_classes, strict=True):
                np.maximum(peak, classes[np.searchsorted(classes, aboard)], out=peak)
        else:
            row = place - network.schools.start
            latest = np.where(spare[row] >= 0, due[row], -1.0)
            spare[row], due[row] = np.inf, self._closes[row]
            leaving = old.visited & self._stops_of[place]
            service = network.service[place] + self._unloading.of(leaving)
            load = old.load - np.array([taken.of(leaving) for taken in self._room_taken])

        # However late the bus leaves, this visit started by `latest`.
        due = np.minimum(due, latest + spare)
        spare -= service
        # Leaving sooner than this would keep someone aboard too long before their school opens.
        ready = np.maximum(arrival + service, (self._opens - spare).max(axis=0))
        # Spare time that `due` rules out anyway would only keep equal labels apart.
        np.minimum(spare, due - ready, out=spare, where=np.isfinite(spare))
        distance = old.distance + network.distance[old.last, place]
        last = np.full(len(chosen), place)
        new = Labels(old.visited | 1 << place, last, chosen, load, room, distance, ready, spare, due)
        feasible = (arrival <= latest) & self._schools_in_reach(new, place)
        return new if feasible.all() else new.take(np.flatnonzero(feasible))

    def _schools_in_reach(self, labels: Labels, place: int) -> Flags:
        """Whether the quickest path from `place` is in time for each school that the bus has yet to visit."""
        schools = self._network.schools
        onward = self._network.quickest[place, schools, None]
        in_time = (labels.spare >= onward) & (np.maximum(labels.ready + onward, self._opens) <= labels.due)
        excused = np.isinf(labels.spare)
        for school in self.must_visit:
            excused[school - schools.start] = labels.visited & 1 << school != 0
        return np.all(in_time | excused, axis=0)


def undominated(labels: Labels) -> Labels:
    """Of labels with one last visit, drop each that another with the same visits beats in every respect."""
    alive = np.argsort(labels.visited, kind="stable")
    kept = [alive[:0]]
    while len(alive):
        distance = labels.distance[alive]
        shortest, run = first_minima(labels.visited[alive], distance + ROUNDING * labels.ready[alive])
        kept.append(alive[shortest])
        rivals = np.ones(len(alive), dtype=bool)
        rivals[shortest] = False
        alive, winner = alive[rivals], kept[-1][run[rivals]]
        better = (labels.room.take(alive, axis=1) < labels.room.take(winner, axis=1)).any(axis=0)
        for lower_is_better in (labels.distance, labels.ready):
            better |= lower_is_better[alive] < lower_is_better[winner] - ROUNDING
        for higher_is_better in (*labels.spare, *labels.due):
            better |= higher_is_better[alive] > higher_is_better[winner] + ROUNDING
        alive = alive[better]
    return labels.take(np.concatenate(kept))
