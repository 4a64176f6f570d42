"""The two-index model in Pyomo, with each resource as a flow along the arcs.

The search leaves the flows out, and adds their consequences for the arcs as cuts.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from sbrp.core.travel import Floats
from sbrp.models.branch_and_cut.arcs import Arcs, Resource, has_stop_windows
from sbrp.models.model_network import Flags


class _Builder:
    def __init__(self, arcs: Arcs) -> None:
        self.arcs, self.model = arcs, pyo.ConcreteModel(name="branch-and-cut")
        self._index = list(zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.bus_type.tolist(), strict=True))
        self.x = self.variables("x", pyo.Binary)
        # Stands in for an empty sum, so that a row which no arc enters is still a row.
        self.model.zero = pyo.Var(bounds=(0, 0))

    def variables(self, name: str, domain: Any) -> list[Any]:
        self.model.add_component(name, pyo.Var(self._index, domain=domain))
        return list(self.model.component(name).values())

    def total(self, variables: list[Any], weights: Floats | Flags) -> Any:
        terms = [float(weights[arc]) * variables[arc] for arc in np.flatnonzero(weights)]
        return pyo.quicksum(terms) if terms else self.model.zero

    def rows(self, name: str, relations: list[Any]) -> None:
        self.model.add_component(
            name, pyo.Constraint(range(len(relations)), rule=lambda _, at: relations[at])
        )

    def gain(self, variables: list[Any], stop: int, among: Flags | bool = True) -> Any:
        """What enters a stop, less what leaves it."""
        return self.total(variables, (1.0 * (self.arcs.head == stop) - (self.arcs.tail == stop)) * among)

    def flow(self, resource: Resource) -> list[Any]:
        name, arcs = resource.name, self.arcs
        flow = self.variables(name, pyo.Reals)
        by_arc = list(zip(flow, self.x, resource.least.tolist(), resource.most.tolist(), strict=True))
        self.rows(f"c6_{name}_least", [amount >= least * x for amount, x, least, _ in by_arc])
        self.rows(f"c6_{name}_most", [amount <= most * x for amount, x, _, most in by_arc])
        used = [self.total(self.x, resource.use * (arcs.tail == stop)) for stop in range(arcs.stops)]
        self.rows(f"c7_{name}_used", [self.gain(flow, stop) >= use for stop, use in enumerate(used)])
        return flow


def flow_model(arcs: Arcs, sizes: range, most_of_type: list[int]) -> pyo.ConcreteModel:
    """All plans on these arcs with a number of buses in `sizes`."""
    build, stops, network = _Builder(arcs), range(arcs.stops), arcs.network
    x, of_type = build.x, [arcs.bus_type == m for m in range(len(most_of_type))]
    build.model.c1_cost = pyo.Objective(expr=build.total(x, arcs.cost))
    build.rows("c2_served_once", [build.total(x, arcs.head == i) == 1 for i in stops])
    build.rows("c3_flow", [build.gain(x, i, of_type[m]) == 0 for m in arcs.types for i in stops])
    buses = [build.total(x, arcs.first & own) for own in of_type]
    build.rows("c4_type_count", [count <= most for count, most in zip(buses, most_of_type, strict=True)])
    build.rows("c5_fleet_size", [(sizes[0], build.total(x, arcs.first), sizes[-1])])
    flows = {resource.name: build.flow(resource) for resource in arcs.resources}
    if (arcs.resources[0].use[~arcs.first] < 1).any():
        build.flow(arcs.stops_ahead())
    if has_stop_windows(network):
        # Windows can force waits, so a ride is the clock at its stop less the clock at the school.
        clock, arrival = flows["clock"], build.variables("arrival", pyo.NonNegativeReals)
        on_arcs = zip(arrival, clock, arcs.last.tolist(), strict=True)
        build.rows("c8_arrival", [end == now if last else end <= now for end, now, last in on_arcs])
        build.rows("c8_arrival_carried", [build.gain(arrival, i) == 0 for i in stops])
        rides = [build.total(clock, arcs.head == i) - build.total(arrival, arcs.head == i) for i in stops]
        build.rows("c9_ride_with_waits", [ride <= network.ride_limit[i] for i, ride in enumerate(rides)])
    return build.model
