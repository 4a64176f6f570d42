"""A bus's visits as the rows of a timetable."""

from typing import NamedTuple

from sbrp.core import Stop
from sbrp.reports.figures import Bus


class VisitRow(NamedTuple):
    """One visit. `school` is where a stop's students go. An unknown id has no time, place or load."""

    order: int
    kind: str
    id: str
    name: str = ""
    time: float | None = None
    school: str | None = None
    on: int | None = None
    off: int | None = None
    aboard: int | None = None
    ride: float | None = None
    x: float | None = None
    y: float | None = None
    heading: int | None = None


def rows_of(bus: Bus) -> list[VisitRow]:
    """A row for each visit, in order."""
    rows, calls = [], iter(enumerate(bus.calls))
    for order, visit in enumerate(bus.trace.route.visits, 1):
        if visit.time is None:
            rows.append(VisitRow(order, visit.kind, visit.id))
            continue
        position, call = next(calls)
        place = call.place
        school, on, off = (
            (place.school, call.students, None) if isinstance(place, Stop) else (None, None, call.students)
        )
        ride = bus.rides.get(position)
        rows.append(
            VisitRow(
                order,
                visit.kind,
                visit.id,
                place.name,
                visit.time,
                school,
                on,
                off,
                call.load,
                ride,
                place.x,
                place.y,
                visit.heading,
            )
        )
    return rows
