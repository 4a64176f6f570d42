"""Rule 8: bus types, their depots and their counts. Buses with no stated type get the cheapest that fit."""

import math
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from sbrp.core import BusType, Instance
from sbrp.core.clock import TIME_SLACK
from sbrp.core.vehicles import Vehicles
from sbrp.core.wording import counted
from sbrp.validation.trace import Trace
from sbrp.validation.verdict import Violation, called

Prices = dict[BusType, float]


def route_cost(trace: Trace, bus_type: BusType) -> float:
    """The fixed cost plus the cost of the distance; infinite if a leg has no route."""
    distance = trace.distance(bus_type.depot)
    return bus_type.fixed_cost + bus_type.cost_per_distance * distance if distance < math.inf else math.inf


def assign_types(
    instance: Instance,
    traces: list[Trace],
    stated: list[BusType | None],
    longest_lead: Callable[[Trace], float],
) -> list[BusType]:
    """Each bus's `stated` type; for the others, the cheapest choice that fits them and keeps to the counts.

    `longest_lead` gives the longest drive from a depot that still lets a bus keep its times.
    """
    used = Counter(stated)
    spare = {kind: max(0, kind.count - used[kind]) for kind in instance.fleet if kind.count is not None}
    prices = [
        _best_fitting(instance, trace, longest_lead(trace))
        for trace, bus_type in zip(traces, stated, strict=True)
        if bus_type is None
    ]
    chosen = [min(options, key=options.__getitem__) for options in prices]
    if any(uses > spare.get(kind, uses) for kind, uses in Counter(chosen).items()):
        chosen = _share_out(prices, spare)
    remaining = iter(chosen)
    return [bus_type or next(remaining) for bus_type in stated]


def _best_fitting(instance: Instance, trace: Trace, longest_lead: float) -> Prices:
    """The types that fit, with their costs; if none does, those that come nearest."""
    faults, prices = {}, {}
    for kind in [kind for kind in instance.fleet if kind.count != 0] or instance.fleet:
        lead, home = trace.outbound[kind.depot][0], trace.homebound[kind.depot][0]
        lateness = max(0.0, lead - longest_lead - TIME_SLACK) if lead < math.inf else math.inf
        faults[kind] = (max(0, trace.peak - kind.seats), lead + home == math.inf, lateness)
        cost = route_cost(trace, kind)
        prices[kind] = cost if cost < math.inf else kind.fixed_cost
    fewest = min(faults.values())
    return {kind: price for kind, price in prices.items() if faults[kind] == fewest}


def _share_out(prices: list[Prices], spare: dict[BusType, int]) -> list[BusType]:
    """Solve the assignment of buses to counted vehicles, going over a count as seldom as possible."""
    from scipy.optimize import linear_sum_assignment

    vehicles = [kind for kind, count in spare.items() for _ in range(min(count, len(prices)))]
    penalty = 1 + 2 * sum(max(options.values()) for options in prices)
    # Each bus also has a column of its own: its best unlimited type, or else one beyond its count.
    costs = np.full((len(prices), len(vehicles) + len(prices)), np.inf)
    fallbacks = []
    for row, options in enumerate(prices):
        by_type = [options.get(kind, np.inf) for kind in spare]
        costs[row, : len(vehicles)] = np.repeat(
            by_type, [min(count, len(prices)) for count in spare.values()]
        )
        beyond = {kind: price + penalty * (kind in spare) for kind, price in options.items()}
        fallbacks.append(min(beyond, key=beyond.__getitem__))
        costs[row, len(vehicles) + row] = beyond[fallbacks[-1]]
    columns = vehicles + fallbacks
    return [columns[column] for column in linear_sum_assignment(costs)[1]]


def check_depot_legs(trace: Trace, bus_type: BusType) -> Iterator[Violation]:
    """Roads lead from the bus's depot and back."""
    bus, depot = trace.bus, bus_type.depot
    if trace.outbound[depot][0] == math.inf:
        first = trace.calls[0].place
        message = f"bus {bus} has no route from its depot, {depot}, to {called(first)}"
        yield Violation("no_depot_route", bus, message, (depot, first.id))
    if trace.homebound[depot][0] == math.inf:
        last = trace.calls[-1].place
        message = f"bus {bus} has no route from {called(last)} back to its depot, {depot}"
        yield Violation("no_depot_route", bus, message, (last.id, depot))


def check_counts(types: list[BusType], vehicles: Vehicles) -> Iterator[Violation]:
    """No type is used more often than its count."""
    for kind, uses in Counter(types).items():
        if kind.count is not None and uses > kind.count:
            message = (
                f"the plan needs {counted(uses, 'bus')} of type {kind.name}, "
                f"{uses - kind.count} more than the {kind.count} in the fleet"
            )
            if kind in vehicles:
                has = "only one" if kind.count else "it with a count of 0"
                message = (
                    f"the plan needs bus {kind.name} for {counted(uses, 'route')}, but the fleet has {has}"
                )
            yield Violation("count", None, message, (kind.name,), uses - kind.count)
