"""Each half of the day as a morning. With time and travel reversed, an afternoon is exactly one."""

from dataclasses import replace

from sbrp.core.instance import Instance
from sbrp.core.parts import School, Stop
from sbrp.core.plan import Route, Visit
from sbrp.core.rules import Half
from sbrp.core.travel import MatrixTravel

_DAY = 86_400.0


def as_morning(instance: Instance, half: Half) -> Instance:
    """The morning problem whose plans, put through `mirrored` for an afternoon, are those of `half`."""
    rules = replace(instance.rules, when="morning")
    if half == "morning":
        return instance if rules == instance.rules else replace(instance, rules=rules)
    # Far enough beyond the last departure that any bus can be home by then.
    end = _DAY + max((school.latest_departure or 0.0 for school in instance.schools), default=0.0)

    def school_of(school: School) -> School:
        earliest, latest = school.earliest_departure or 0.0, school.latest_departure or 0.0
        return replace(school, earliest=end - latest, latest=end - earliest)

    def stop_of(stop: Stop) -> Stop:
        students, wheelchairs = stop.riders(half)
        return replace(stop, students=students, wheelchairs=wheelchairs, earliest=None, latest=None)

    travel, kept = instance.travel, [stop.needs_call(half) for stop in instance.stops]
    if isinstance(travel, MatrixTravel):
        rows = instance.matrix_rows[[True] * (len(instance.nodes) - len(kept)) + kept]
        travel = travel.reversed().with_rows(rows.tolist())
    return replace(
        instance,
        fleet=tuple(
            replace(bus, start_depot=bus.end_depot, end_depot=bus.start_depot) for bus in instance.fleet
        ),
        schools=tuple(map(school_of, instance.schools)),
        stops=tuple(stop_of(stop) for stop in instance.stops if stop.needs_call(half)),
        travel=travel,
        rules=rules,
        roster=None,  # Its counts are the morning's.
    )


def mirrored(route: Route) -> Route:
    """An afternoon route as its morning, or the reverse, without what it states of times and costs."""
    return Route(
        visits=tuple(Visit(visit.kind, visit.id, heading=visit.heading) for visit in reversed(route.visits)),
        bus_type=route.bus_type,
        label=route.label,
        when="morning" if route.when == "afternoon" else "afternoon",
    )
