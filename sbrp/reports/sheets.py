"""What a driver's sheet says: a block for each run, with the way to each call."""

import math
from typing import NamedTuple

from sbrp.core import Instance, Stop
from sbrp.core.drives import Drive, Step, compass_point
from sbrp.core.road_travel import ANY_HEADING, RoadTravel
from sbrp.reports.bus_runs import BusRun, runs_of
from sbrp.reports.figures import Bus, finite
from sbrp.reports.rows import VisitRow, rows_of


class Entry(NamedTuple):
    """A visit and the way to it. `steps` is None if the roads have no way."""

    row: VisitRow
    steps: tuple[Step, ...] | None = ()
    facing: str = ""
    kerb: str = ""  # The side of the street where the bus stands, by the compass.
    side: str = ""  # Where the students wait, as the driver sees it.
    crossing: bool = False
    note: str = ""


class Block(NamedTuple):
    """A run, and the empty drive to it from `origin`, which must begin by `leaves`."""

    run: BusRun
    origin: str
    leaves: float
    entries: list[Entry]


class RouteSheet(NamedTuple):
    blocks: list[Block]
    way_home: tuple[Step, ...] | None
    unknown: list[VisitRow]  # Visits to places that the instance lacks.


def sheet_of(instance: Instance, bus: Bus, drives: list[Drive]) -> RouteSheet:
    rows = rows_of(bus)
    known = [row for row in rows if row.time is not None]
    *ways, way_home = _ways(instance, bus, drives)
    entries = [_entry(instance, bus, at, row, ways[at]) for at, row in enumerate(known)]
    blocks = []
    for run in runs_of(bus):
        first, origin, leaves = run.positions.start, f"depot {bus.type.depot}", bus.leaves
        if first:
            before = bus.calls[first - 1].place
            origin, leaves = before.name or before.id, bus.times[first] - finite(bus.calls[first].drive)
        blocks.append(Block(run, origin, max(0.0, leaves), entries[first : run.positions.stop]))
    return RouteSheet(blocks, way_home, [row for row in rows if row.time is None])


def _ways(instance: Instance, bus: Bus, drives: list[Drive]) -> list[tuple[Step, ...] | None]:
    if not (isinstance(instance.travel, RoadTravel) and bus.calls):
        return [()] * len(drives)
    depot, ways = bus.type.depot, list[tuple[Step, ...] | None]()
    times = [bus.trace.outbound[depot][0], *(c.drive for c in bus.calls[1:]), bus.trace.homebound[depot][0]]
    for at, (drive, time) in enumerate(zip(drives, times, strict=True)):
        steps = drive.steps
        if steps and not (at and isinstance(bus.calls[at - 1].place, Stop)):
            # At a school or depot the bus may point any way, so left and right mean nothing.
            action = f"head {compass_point(steps[0].bearing)} on"
            if at and drive.doubles_back(drives[at - 1]):
                action = f"turn round at the school and {action}"
            steps = (steps[0]._replace(action=action), *steps[1:])
        ways.append(steps if time < math.inf else None)
    return ways


def _entry(
    instance: Instance, bus: Bus, position: int, row: VisitRow, steps: tuple[Step, ...] | None
) -> Entry:
    call, travel = bus.calls[position], instance.travel
    entry = Entry(row, steps, note=call.place.note if isinstance(call.place, Stop) else "")
    if not isinstance(travel, RoadTravel) or call.berth is None or travel.headings[call.berth] == ANY_HEADING:
        return entry
    side = {1: "right", -1: "left", 0: ""}[int(travel.sides[call.berth])]
    return entry._replace(
        facing=compass_point(travel.headings[call.berth]),
        kerb=compass_point(travel.headings[call.berth] + (-90 if travel.drives_on_left else 90)),
        side=side,
        crossing=side == ("right" if travel.drives_on_left else "left"),
    )
