"""The stops that no plan can serve, whatever the other buses do.

A stop is first tried on a bus of its own. Under travel by formula nothing is quicker, so a failure is a
proof. A matrix may hide a shortcut through other stops, so there the quickest paths are tried as well.
"""

import math
from collections.abc import Iterable

import numpy as np

from sbrp.core import Instance, MatrixTravel, School, Stop, Unserved
from sbrp.core.clock import PROOF_SLACK, clock
from sbrp.core.road_travel import RoadTravel
from sbrp.core.travel import Floats
from sbrp.core.wording import seconds
from sbrp.validation.verdict import called

_BLOCK = 64


def unservable_stops(instance: Instance) -> tuple[Unserved, ...]:
    """The stops that are proven impossible to serve, each with its reason."""
    if not instance.stops:
        return ()
    stops = np.array(list(instance.stop_node.values()))
    schools = np.array([instance.school_node[stop.school] for stop in instance.stops])
    depots = np.arange(len(instance.depots))[:, None]
    direct = instance.legs(stops, schools)[0]
    leads = _leads(instance, instance.legs(depots, stops)[0], instance.legs(schools, depots)[0])
    reasons = _reasons(instance, range(len(stops)), leads, direct, direct)
    if reasons and isinstance(instance.travel, RoadTravel):
        leads, drives = _by_turning_at_schools(instance, leads, direct, reasons)
        reasons = _reasons(instance, reasons, leads, drives, direct)
    elif reasons and isinstance(instance.travel, MatrixTravel):
        leads, drives = _by_quickest_paths(instance, instance.travel.times, reasons)
        reasons = _reasons(instance, reasons, leads, drives, direct)
    return tuple(Unserved(instance.stops[index].id, reason) for index, reason in reasons.items())


def _leads(instance: Instance, outbound: Floats, homebound: Floats) -> Floats:
    """For each stop, the least drive from a depot that has a large enough bus and can be reached again."""
    seats = np.full((len(instance.depots), 1), -1)
    for kind in instance.fleet:
        if kind.count != 0:
            depot = instance.depot_node[kind.depot]
            seats[depot] = np.maximum(seats[depot], kind.seats)
    usable = (seats >= [stop.students for stop in instance.stops]) & np.isfinite(homebound)
    return np.where(usable, outbound, np.inf).min(axis=0)


def _reasons(
    instance: Instance, indices: Iterable[int], leads: Floats, drives: Floats, direct: Floats
) -> dict[int, str]:
    seats = max((kind.seats for kind in instance.fleet if kind.count != 0), default=None)
    schools = {school.id: school for school in instance.schools}
    figures = np.column_stack([leads, drives, direct, instance.ride_limits]).tolist()
    reasons = {}
    for index in indices:
        stop = instance.stops[index]
        if seats is None:
            reasons[index] = "the fleet has no buses: every count is 0"
        elif stop.students > seats:
            reasons[index] = f"it has {stop.students} students, but the largest bus seats {seats}"
        elif reason := _timing_reason(instance, stop, schools[stop.school], *figures[index]):
            reasons[index] = reason
    return reasons


def _timing_reason(
    instance: Instance, stop: Stop, school: School, lead: float, drive: float, direct: float, limit: float
) -> str | None:
    boarding = instance.rules.boarding(stop.students)
    if boarding + drive > limit + PROOF_SLACK:
        if direct == math.inf:
            return f"it cannot reach {called(school)}: there is no route"
        return (
            f"the direct ride to {called(school)} takes {seconds(boarding + direct)}, "
            f"{seconds(boarding + direct - limit)} over the ride limit of {seconds(limit)}"
        )
    if lead == math.inf:
        return f"no large enough bus has a route from its depot to it, and from {called(school)} back"
    if stop.latest is not None and lead > stop.latest + PROOF_SLACK:
        return f"no bus can be there before {clock(lead)}, but its window closes at {clock(stop.latest)}"
    pickup = max(lead, stop.earliest or 0.0)
    if pickup + boarding + drive > school.latest + PROOF_SLACK:
        return (
            f"boarding at {clock(pickup)} at the earliest, its students reach {called(school)} at "
            f"{clock(pickup + boarding + drive)}, but that window closes at {clock(school.latest)}"
        )
    if stop.latest is not None and school.earliest - stop.latest > limit + 2 * PROOF_SLACK:
        return (
            f"its window closes at {clock(stop.latest)} and {called(school)} opens at "
            f"{clock(school.earliest)}: a ride of {seconds(school.earliest - stop.latest)}, "
            f"over the ride limit of {seconds(limit)}"
        )
    return None


def _by_turning_at_schools(
    instance: Instance, leads: Floats, direct: Floats, suspects: Iterable[int]
) -> tuple[Floats, Floats]:
    """As `_by_quickest_paths`. On roads, the only shortcut is to turn round at a school on the way."""
    indices, depots = np.fromiter(suspects, np.intp), len(instance.depots)
    sites = np.arange(depots + len(instance.schools))
    stops = indices + len(sites)
    dwell = np.where(sites < depots, np.inf, instance.rules.unloading(0))
    between = instance.legs(sites[:, None], sites)[0]
    for via in sites:
        between = np.minimum(between, between[:, [via]] + dwell[via] + between[via])
    own = [instance.school_node[instance.stops[index].school] for index in indices]
    onward = instance.legs(stops[:, None], sites)[0] + dwell + between[:, own].T
    inward = instance.legs(sites, stops[:, None])[0] + dwell + between[:depots].min(axis=0)
    leads, drives = leads.copy(), direct.copy()
    leads[indices] = np.minimum(leads[indices], inward.min(axis=1))
    drives[indices] = np.minimum(drives[indices], onward.min(axis=1))
    return leads, drives


def _by_quickest_paths(instance: Instance, times: Floats, suspects: Iterable[int]) -> tuple[Floats, Floats]:
    """Lower bounds on the suspects' drives from a depot and to their schools."""
    rows, rules = instance.matrix_rows, instance.rules
    stop_rows = rows[list(instance.stop_node.values())]
    school_rows = rows[[instance.school_node[stop.school] for stop in instance.stops]]
    boarding = np.array([rules.boarding(stop.students) for stop in instance.stops])
    dwell = np.full(len(times), np.inf)
    np.minimum.at(dwell, stop_rows, boarding)
    np.minimum.at(dwell, school_rows, rules.unloading(0))
    depot_rows = rows[: len(instance.depots)]
    outbound = np.array([_quickest(times, row, dwell)[stop_rows] for row in depot_rows])
    homebound = np.array([_quickest(times.T, row, dwell)[school_rows] for row in depot_rows])

    by_school: dict[int, list[int]] = {}
    for index in suspects:
        by_school.setdefault(school_rows[index], []).append(index)
    drives = np.zeros(len(stop_rows))
    for row, indices in by_school.items():
        if rules.load == "single":
            dwell = np.full(len(times), np.inf)
            np.minimum.at(dwell, stop_rows[school_rows == row], boarding[school_rows == row])
        horizon = max(instance.ride_limits[index] for index in indices) + PROOF_SLACK
        drives[indices] = _quickest(times.T, row, dwell, horizon)[stop_rows[indices]]
    return _leads(instance, outbound, homebound), drives


def _quickest(times: Floats, source: int, dwell: Floats, horizon: float = math.inf) -> Floats:
    """The least times from `source`, spending `dwell` at each place on the way; exact up to `horizon`."""
    best, passed_on = times[source].copy(), np.full(len(times), np.inf)
    while (fresh := (best + dwell < passed_on) & (best + dwell <= horizon)).any():
        passed_on = best + dwell
        leaving = np.where(fresh, passed_on, np.inf)
        for start in range(0, len(times), _BLOCK):
            block = slice(start, start + _BLOCK)
            if fresh[block].any():
                np.minimum(best, (leaving[block, None] + times[block]).min(axis=0), out=best)
    return best
