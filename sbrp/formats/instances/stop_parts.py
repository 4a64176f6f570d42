"""Split stops that the buses cannot take whole into parts at one place, named like P7-1of2 and P7-2of2."""

import re
from bisect import bisect_left, insort
from collections import ChainMap
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from sbrp.core import BusType, Instance, MatrixTravel, Plan, School, Stop
from sbrp.core.wording import some
from sbrp.formats.tables.limits import require_stop_count

Sizes = dict[str, list[int]]
"""The students in each part, by stop."""


def is_part(stop_id: str) -> bool:
    return re.search(r"-\d+of\d+$", stop_id) is not None


def visits_unknown_parts(plan: Plan, instance: Instance) -> bool:
    """Whether the plan was made with split stops, and the instance has them whole."""
    return any(
        is_part(visit.id) and visit.id not in instance.stop_node
        for route in plan.routes
        for visit in route.visits
    )


def split_stops_to_fit(instance: Instance, recorded: Sizes | None = None) -> Instance:
    """The instance with its stops in parts that the fleet can take.

    Parts are of near equal size where the buses allow it. Others are noted in the instance's record, and a
    plan's `recorded` ones are used again, so that its loads still add up.
    """
    seats = max((bus.seats for bus in instance.fleet if bus.count != 0), default=0)
    require_stop_count(sum(_part_count(stop.students, seats) for stop in instance.stops))
    even = {stop.id: _even_parts(stop.students, seats) for stop in instance.stops}
    fitted = _fitted_parts(instance, even) if recorded is None else recorded
    uneven = {name: parts for name, parts in fitted.items() if sum(parts) == sum(even.get(name, [-1]))}
    sizes = even | uneven
    split = [f"{name} ({' + '.join(map(str, parts))})" for name, parts in sizes.items() if len(parts) > 1]
    if not split:
        return instance
    stops = [part for stop in instance.stops for part in _parts(stop, sizes[stop.id])]
    travel = instance.travel
    if isinstance(travel, MatrixTravel):
        repeats = [1] * (len(instance.nodes) - len(sizes)) + [len(parts) for parts in sizes.values()]
        travel = travel.with_rows(instance.matrix_rows.repeat(repeats).tolist())
    return replace(
        instance,
        stops=tuple(stops),
        travel=travel,
        notes=(*instance.notes, f"stops split to fit the buses: {some(split)}"),
        record={**instance.record, **({"stop_parts": uneven} if uneven else {})},
    )


def _part_count(students: int, seats: int) -> int:
    return max(1, -(-students // seats)) if seats else 1


def _even_parts(students: int, seats: int) -> list[int]:
    count = _part_count(students, seats)
    share, larger = divmod(students, count)
    return [share + (part < larger) for part in range(count)]


def _fitted_parts(instance: Instance, even: Sizes) -> Sizes:
    """Other parts for the stops of schools whose even ones the fleet cannot seat at one time."""
    stops_of: dict[str, Sizes] = {school.id: {} for school in instance.schools}
    for stop in instance.stops:
        stops_of[stop.school][stop.id] = even[stop.id]
    fitted: Sizes = {}
    for schools in _simultaneous(instance.schools):
        own = [stops_of[school.id] for school in schools]
        if (together := _pack(instance.fleet, dict(ChainMap(*own)))) is not None:
            fitted |= together
        else:  # The windows may leave time for one bus to serve them in turn.
            for stops in own:
                fitted |= _pack(instance.fleet, stops) or {}
    return fitted


def _simultaneous(schools: Sequence[School]) -> list[list[School]]:
    """Groups of schools whose windows share a moment."""
    groups: list[list[School]] = []
    for school in sorted(schools, key=lambda school: school.latest):
        if not groups or school.earliest > groups[-1][0].latest:
            groups.append([])
        groups[-1].append(school)
    return groups


def _pack(fleet: Sequence[BusType], stops: Sizes) -> Sizes | None:
    """The stops that must be divided anew for all to get a seat; None if there are too few seats."""
    students = sum(map(sum, stops.values()))
    buses = sorted(
        bus.seats for bus in fleet for _ in range(min(students, students if bus.count is None else bus.count))
    )
    if sum(buses) < students:
        return None
    room = list(buses)
    if all(_seat(room, part) for part in sorted(chain(*stops.values()), reverse=True)):
        return {}
    room, divided = buses, {}
    for name in sorted(stops, key=lambda name: -sum(stops[name])):
        left, parts = sum(stops[name]), []
        while not _seat(room, left):
            parts.append(room.pop())
            left -= parts[-1]
        if [*parts, left] != stops[name]:
            divided[name] = [*parts, left]
    return divided


def _seat(room: list[int], students: int) -> bool:
    """Put students on the fullest bus that holds them, if any. `room` is the free seats, in rising order."""
    if (bus := bisect_left(room, students)) < len(room):
        insort(room, room.pop(bus) - students)
        return True
    return students == 0


def _parts(stop: Stop, sizes: list[int]) -> list[Stop]:
    if len(sizes) == 1:
        return [stop]
    return [
        replace(stop, id=f"{stop.id}-{part}of{len(sizes)}", students=size)
        for part, size in enumerate(sizes, 1)
    ]
