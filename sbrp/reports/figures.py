"""The figures and phrases that the summary and the reports share."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from sbrp.core import BusType, Instance, Plan, Travel
from sbrp.core.travel import KM_PER_MILE
from sbrp.core.vehicles import Vehicles, alike_groups
from sbrp.core.wording import counted, seconds, some
from sbrp.reports.distances import shown_distance
from sbrp.validation.trace import Call, Trace, trace_routes

_ROAD_UNITS = {
    **dict.fromkeys(("bus_height", "bus_width", "bus_length"), ("m", "ft", 0.3048)),
    "bus_weight": ("t", "US tons", 0.90718474),
    "top_speed": ("km/h", "mph", KM_PER_MILE),
}


@dataclass(frozen=True)
class Bus:
    """One bus of a plan that the validator has filled in."""

    trace: Trace
    type: BusType

    @property
    def label(self) -> str:
        return self.trace.bus

    @property
    def calls(self) -> list[Call]:
        return self.trace.calls

    @cached_property
    def times(self) -> list[float]:
        """When service starts at each call."""
        return [call.visit.time or 0.0 for call in self.calls]

    @cached_property
    def rides(self) -> dict[int, float]:
        """The seconds ridden, by the position of the stop."""
        return {
            stop: time - self.times[stop]
            for call, time in zip(self.calls, self.times, strict=True)
            for stop in call.riders
        }

    @property
    def leaves(self) -> float:
        """When the bus leaves its depot."""
        if not self.calls:
            return 0.0
        return max(0.0, self.times[0] - finite(self.trace.outbound[self.type.depot][0]))

    @property
    def returns(self) -> float:
        """When the bus is back at its depot."""
        if not self.calls:
            return 0.0
        return self.times[-1] + self.calls[-1].service + finite(self.trace.homebound[self.type.depot][0])


def finite(amount: float) -> float:
    """A leg with no route is shown as taking nothing; the violations name it."""
    return amount if amount < math.inf else 0.0


def buses_of(instance: Instance, plan: Plan) -> list[Bus]:
    """The buses of a filled-in plan."""
    types = {kind.name: kind for kind in instance.fleet}
    return [Bus(trace, types[trace.route.bus_type or ""]) for trace in trace_routes(instance, plan.routes)]


@dataclass(frozen=True, kw_only=True)
class Figures:
    """A plan's totals. The mean ride is per student; seat use is the buses' peak loads over their seats."""

    fixed_cost: float
    distance_cost: float
    distance: float
    buses_by_type: dict[str, int]
    stops: int
    students: int
    mean_ride: float
    longest_ride: float
    seat_use: float


def figures_of(instance: Instance, buses: list[Bus]) -> Figures:
    """Add up the buses of a plan."""
    rides = [(ride, bus.calls[stop].students) for bus in buses for stop, ride in bus.rides.items()]
    students = sum(count for _, count in rides)
    distances = [finite(bus.trace.distance(bus.type.depot)) for bus in buses]
    vehicles, uses = Vehicles(instance.fleet), Counter(bus.type for bus in buses)
    by_type: Counter[str] = Counter()
    for kind in filter(uses.__contains__, instance.fleet):
        by_type[f"{kind.seats}-seat" if kind in vehicles else kind.name] += uses[kind]
    return Figures(
        fixed_cost=math.fsum(bus.type.fixed_cost for bus in buses),
        distance_cost=math.fsum(b.type.cost_per_distance * d for b, d in zip(buses, distances, strict=True)),
        distance=math.fsum(distances),
        buses_by_type=dict(by_type),
        stops=len(rides),
        students=students,
        mean_ride=sum(ride * count for ride, count in rides) / max(1, students),
        longest_ride=max((ride for ride, _ in rides), default=0.0),
        seat_use=sum(bus.trace.peak for bus in buses) / max(1, sum(bus.type.seats for bus in buses)),
    )


def describe_bound(plan: Plan) -> str | None:
    """How near the optimum the plan is proven to be, if anything is proven."""
    bound, optimal = plan.lower_bound, plan.status == "optimal"
    if plan.status == "partial" or plan.cost is None or (bound is None and not optimal):
        return None
    if plan.objective == "buses":
        buses = len(plan.routes)
        needed = buses if bound is None else math.ceil(bound - 1e-6)
        phrase = f"{counted(buses, 'bus')}; at least {needed:,} {'is' if needed == 1 else 'are'} needed"
        return f"{phrase}: optimal" if optimal else phrase
    if optimal or bound is None:
        return f"cost {plan.cost:,.2f}; no plan costs less: optimal"
    gap = max(0.0, 1 - bound / plan.cost) if plan.cost else 0.0
    return f"cost {plan.cost:,.2f}; every plan costs at least {bound:,.2f} (gap {gap:.2%})"


def describe_rules(instance: Instance) -> dict[str, str]:
    """The rules in force, by heading."""
    rules = instance.rules
    limit = f"ride limit {seconds(rules.ride_limit)}"
    if rules.ride_factor is not None:
        limit += (
            f", or {rules.ride_factor:g} x the direct ride + {seconds(rules.ride_extra)} if that is longer"
        )
    if own := sum(stop.ride_limit is not None for stop in instance.stops):
        limit += f" (an own limit at {counted(own, 'stop')})"
    return {
        "Rules": f"{rules.load} load; {limit}",
        "Service": (
            f"boarding {rules.boarding_time:g} s + {rules.boarding_per_student:g} s a student; "
            f"unloading {rules.unloading_time:g} s + {rules.unloading_per_student:g} s a student"
        ),
        "Travel": _describe_travel(instance),
        "Roads": _describe_road_settings(instance),
        "Fleet": _describe_fleet(instance),
    }


def _describe_road_settings(instance: Instance) -> str:
    """The settings that the instance records; lengths and speeds also in the district's units."""
    phrases = []
    for name, value in (instance.record.get("road_settings") or {}).items():
        words = name.replace("_", " ")
        if isinstance(value, bool):
            phrases.append(words if value else f"no {words}")
        elif isinstance(value, list | tuple):
            phrases += [f"{counted(len(value), 'street')} {words}"] if value else []
        elif name in _ROAD_UNITS:
            unit, customary, size = _ROAD_UNITS[name]
            metric = f"{value:.3g} {unit}"
            both = f"{round(value / size, 1):,g} {customary} ({metric})"
            phrases.append(f"{words} {both if instance.shown_unit == 'mi' else metric}")
        else:
            phrases.append(f"{words} {value}")
    return ", ".join(phrases)


def _describe_fleet(instance: Instance) -> str:
    """A line for each type, and one for each group of alike vehicles."""
    vehicles, lines = Vehicles(instance.fleet), []
    groups = alike_groups(kind for kind in instance.fleet if kind in vehicles)
    for group in groups + [[kind] for kind in instance.fleet if kind not in vehicles]:
        kind, count = group[0], sum(member.count or 0 for member in group)
        names = some([member.name for member in group], 3)
        lines.append(
            f"{names}: {kind.seats} seats, {kind.fixed_cost:,.10g} fixed + "
            f"{kind.cost_per_distance / shown_distance(instance, 1.0):.6g} per {instance.shown_unit}, "
            + ("unlimited" if kind.count is None else f"{count:,} available")
            + (f" at {kind.depot}" if len(instance.depots) > 1 else "")
        )
    return "\n".join(lines)


def _describe_travel(instance: Instance) -> str:
    travel = instance.travel
    if not isinstance(travel, Travel):
        return "times and distances from " + ("a matrix" if travel.path is None else "the road network")
    speed = f"at {travel.speed:g} {travel.unit}/h"
    if travel.geographic:
        return f"{travel.scale:g} x the great-circle distance {speed}"
    return f"{travel.metric.capitalize()} distance {speed}"


def describe_method(plan: Plan) -> str | None:
    """How the plan was made, as far as it says."""
    parts = [plan.method] if plan.method else []
    if plan.objective:
        parts.append(f"objective {plan.objective}")
    if plan.seed is not None:
        parts.append(f"seed {plan.seed}")
    if plan.iterations is not None:
        parts.append(counted(plan.iterations, "iteration"))
    if plan.workers is not None:
        parts.append(counted(plan.workers, "worker"))
    return ", ".join(parts) or None


def minutes(duration: float) -> str:
    """A duration as '41 min 05 s'."""
    whole, rest = divmod(round(duration), 60)
    return f"{whole} min {rest:02d} s"
