"""Follow one bus through its visits: who boards, who gets off, and how long each step takes."""

import math
from dataclasses import dataclass, field

from sbrp.core import Instance, Route, School, Stop, Visit


@dataclass(slots=True)
class Call:
    """A visit to a known place. `drive` and `distance` lead here from the call before; both are 0 at first.

    `riders` holds, at a school, the positions of the stops whose students get off.
    """

    visit: Visit
    place: Stop | School
    node: int
    students: int
    service: float
    load: int
    empty: bool
    riders: tuple[int, ...] = ()
    ride_limit: float = math.inf
    drive: float = 0.0
    distance: float = 0.0
    berth: int | None = None  # On roads.


@dataclass
class Trace:
    """A bus's calls. `stranded` holds the positions of the stops whose students never get off."""

    bus: str
    route: Route
    calls: list[Call] = field(default_factory=list)
    unknown: list[Visit] = field(default_factory=list)
    stranded: list[int] = field(default_factory=list)
    # By depot id: seconds and distance to the first call, and from the last.
    outbound: dict[str, tuple[float, float]] = field(default_factory=dict)
    homebound: dict[str, tuple[float, float]] = field(default_factory=dict)
    distance_between_calls: float = 0.0
    peak: int = 0

    def distance(self, depot: str) -> float:
        """The whole distance driven from `depot` and back."""
        return self.outbound[depot][1] + self.distance_between_calls + self.homebound[depot][1]


def trace_routes(instance: Instance, routes: tuple[Route, ...]) -> list[Trace]:
    """A trace for each bus that leaves its depot, named by its label or else its position."""
    traces = [
        Trace(str(position) if route.label is None else route.label, route)
        for position, route in enumerate(routes, 1)
        if route.visits
    ]
    for trace in traces:
        _follow_students(instance, trace)
        _measure_legs(instance, trace)
    return traces


def _follow_students(instance: Instance, trace: Trace) -> None:
    rules, calls = instance.rules, trace.calls
    first_school, first_stop = len(instance.depots), len(instance.depots) + len(instance.schools)
    aboard: dict[str, list[int]] = {}
    load = 0
    for visit in trace.route.visits:
        node = (instance.stop_node if visit.kind == "stop" else instance.school_node).get(visit.id)
        if node is None:
            trace.unknown.append(visit)
        elif visit.kind == "stop":
            stop, limit = instance.stops[node - first_stop], instance.ride_limits[node - first_stop]
            aboard.setdefault(stop.school, []).append(len(calls))
            load += stop.students
            service = rules.boarding(stop.students)
            calls.append(Call(visit, stop, node, stop.students, service, load, False, ride_limit=limit))
        else:
            school, riders = instance.schools[node - first_school], tuple(aboard.pop(visit.id, ()))
            leaving = sum(calls[rider].students for rider in riders)
            load -= leaving
            calls.append(
                Call(visit, school, node, leaving, rules.unloading(leaving), load, not aboard, riders)
            )
    trace.stranded = sorted(position for positions in aboard.values() for position in positions)
    trace.peak = max((call.load for call in calls), default=0)


def _measure_legs(instance: Instance, trace: Trace) -> None:
    if not trace.calls:
        trace.outbound = trace.homebound = dict.fromkeys(instance.depot_node, (0.0, 0.0))
        return
    nodes, depots = [call.node for call in trace.calls], list(instance.depot_node.values())
    times, distances = instance.legs(
        depots + [nodes[-1]] * len(depots) + nodes[:-1], [nodes[0]] * len(depots) + depots + nodes[1:]
    )
    legs = zip(times.tolist(), distances.tolist(), strict=True)
    trace.outbound = {depot: next(legs) for depot in instance.depot_node}
    trace.homebound = {depot: next(legs) for depot in instance.depot_node}
    for call, leg in zip(trace.calls[1:], legs, strict=True):
        call.drive, call.distance = leg
    trace.distance_between_calls = math.fsum(call.distance for call in trace.calls)
