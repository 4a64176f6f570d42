"""Split a stop that no bus can seat into parts at the same place, named like P7-1of2 and P7-2of2."""

import re
from dataclasses import replace

from sbrp.core import Instance, MatrixTravel, Plan, Stop
from sbrp.core.wording import some
from sbrp.formats.tables.limits import require_stop_count


def is_part(stop_id: str) -> bool:
    return re.search(r"-\d+of\d+$", stop_id) is not None


def visits_unknown_parts(plan: Plan, instance: Instance) -> bool:
    """Whether the plan was made with split stops, and the instance has them whole."""
    return any(
        is_part(visit.id) and visit.id not in instance.stop_node
        for route in plan.routes
        for visit in route.visits
    )


def split_large_stops(instance: Instance) -> Instance:
    """The instance with each stop that is too large in the fewest parts that fit, of near equal size."""
    seats = max((bus.seats for bus in instance.fleet if bus.count != 0), default=0)
    counts = [max(1, -(-stop.students // seats)) if seats else 1 for stop in instance.stops]
    large = [stop.id for stop, count in zip(instance.stops, counts, strict=True) if count > 1]
    if not large:
        return instance
    require_stop_count(sum(counts))
    stops = [part for stop, count in zip(instance.stops, counts, strict=True) for part in _parts(stop, count)]
    travel = instance.travel
    if isinstance(travel, MatrixTravel):
        repeats = [1] * (len(instance.nodes) - len(counts)) + counts
        travel = replace(travel, rows=tuple(instance.matrix_rows.repeat(repeats).tolist()))
    note = f"stops split to fit the largest bus, of {seats} seats: {some(large)}"
    return replace(instance, stops=tuple(stops), travel=travel, notes=(*instance.notes, note))


def _parts(stop: Stop, count: int) -> list[Stop]:
    if count == 1:
        return [stop]
    share, larger = divmod(stop.students, count)
    return [
        replace(stop, id=f"{stop.id}-{part + 1}of{count}", students=share + (part < larger))
        for part in range(count)
    ]
