"""Follow one bus through its visits: who boards, who gets off, and how long each step takes."""

import math
from dataclasses import dataclass, field

from sbrp.core import Instance, Route, School, Stop, Visit
from sbrp.core.road_travel import RoadTravel
from sbrp.validation.headings import SHORTEST, Aim, Halt, berths_facing, best_berths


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
    measure_legs(instance, traces)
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


def measure_legs(instance: Instance, traces: list[Trace], aim: Aim = SHORTEST) -> None:
    """Fill in every drive. On roads, `aim` chooses the headings that the plan leaves open."""
    for trace in traces:
        trace.outbound = trace.homebound = dict.fromkeys(instance.depot_node, (0.0, 0.0))
    traces = [trace for trace in traces if trace.calls]
    depots, travel = list(instance.depot_node.values()), instance.travel
    if isinstance(travel, RoadTravel):
        depots = [travel.berths_of(depot)[0] for depot in depots]
        routes = _take_berths(instance, travel, traces, aim)
    else:
        routes = [[call.node for call in trace.calls] for trace in traces]
    origins = [start for route in routes for start in depots + route[-1:] * len(depots) + route[:-1]]
    destinations = [end for route in routes for end in route[:1] * len(depots) + depots + route[1:]]
    measure = travel.between if isinstance(travel, RoadTravel) else instance.legs
    times, distances = measure(origins, destinations)
    legs = zip(times.tolist(), distances.tolist(), strict=True)
    for trace in traces:
        trace.outbound = {depot: next(legs) for depot in instance.depot_node}
        trace.homebound = {depot: next(legs) for depot in instance.depot_node}
        for call in trace.calls[1:]:
            call.drive, call.distance = next(legs)
        trace.distance_between_calls = math.fsum(call.distance for call in trace.calls)


def _take_berths(instance: Instance, travel: RoadTravel, traces: list[Trace], aim: Aim) -> list[list[int]]:
    depots = {name: travel.berths_of(node)[0] for name, node in instance.depot_node.items()}
    homes = {kind.name: [depots[kind.depot]] for kind in instance.fleet}
    routes = []
    for trace in traces:
        home = Halt(homes.get(trace.route.bus_type or trace.bus, list(depots.values())))
        halts = (Halt(berths_facing(travel, c.node, c.visit.heading), not c.empty) for c in trace.calls)
        routes.append([home, *halts, home])
    chosen = [berths[1:-1] for berths in best_berths(travel, routes, aim)]
    for trace, berths in zip(traces, chosen, strict=True):
        for call, berth in zip(trace.calls, berths, strict=True):
            call.berth = berth
    return chosen
