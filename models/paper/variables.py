"""The paper's variables x, y, T and L. The index k is one bus, of one type."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from sbrp.models.model_network import Network, Tour

BRIEF = 1.0
"""Seconds below which an arc is too short for times to order its ends, given a solver's tolerances."""


class Variables:
    """A Pyomo model that has its variables, and the sums that the equations share."""

    def __init__(self, network: Network, copies: Sequence[int]) -> None:
        self.network = network
        self.type_of: list[int] = np.repeat(np.arange(len(copies)), copies).tolist()
        self.buses = range(len(self.type_of))
        self.depot = [network.depot_of[bus_type] for bus_type in self.type_of]
        self.bus = [network.fleet[bus_type] for bus_type in self.type_of]
        self.seats = [min(bus.seats, max(1, int(network.students.sum()))) for bus in self.bus]
        self.arcs = [self._arcs(k) for k in self.buses]
        self.inner_arcs = [[arc for arc in self.arcs[k] if self.depot[k] not in arc] for k in self.buses]
        self._arc_sets = [set(arcs) for arcs in self.arcs]
        self.needs_order = any(
            network.service[i] + network.time[i, j] < BRIEF for arcs in self.inner_arcs for i, j in arcs
        )

        self.model = model = pyo.ConcreteModel(name="paper")
        visits = [(i, k) for k in self.buses for i in network.places]
        calls = [(i, k) for k in self.buses for i in self.nodes(k)]
        # The domains of x and y are equations (13) and (14).
        model.x = pyo.Var([(i, j, k) for k in self.buses for i, j in self.arcs[k]], domain=pyo.Binary)
        model.y = pyo.Var(calls, domain=pyo.Binary)
        model.T = pyo.Var(visits, bounds=(0, float(network.latest.max())))
        model.L = pyo.Var(calls, bounds=(0, max(self.seats, default=0)))
        model.U = pyo.Var(visits if self.needs_order else [], bounds=(1, len(network.places)))
        self.x, self.y, self.T, self.L, self.U = model.x, model.y, model.T, model.L, model.U

    def _arcs(self, k: int) -> list[tuple[int, int]]:
        network, nodes = self.network, self.nodes(k)
        boarding = dict.fromkeys(nodes, 0) | dict(enumerate(network.students.tolist()))
        seats = self.seats[k]
        return [
            (i, j) for i in nodes for j in nodes if network.arc[i, j] and boarding[i] + boarding[j] <= seats
        ]

    def nodes(self, k: int) -> list[int]:
        """The places, and the depot of bus k."""
        return [*self.network.places, self.depot[k]]

    def drives(self, i: int, j: int, k: int) -> bool:
        """Whether x has the index (i, j, k)."""
        return (i, j) in self._arc_sets[k]

    def leaving(self, i: int, k: int) -> Any:
        return pyo.quicksum(self.x[i, j, k] for j in self.nodes(k) if self.drives(i, j, k))

    def entering(self, j: int, k: int) -> Any:
        return pyo.quicksum(self.x[i, j, k] for i in self.nodes(k) if self.drives(i, j, k))

    def used(self, k: int) -> Any:
        """1 if bus k leaves its depot."""
        return self.y[self.depot[k], k]

    def alighting(self, school: int, k: int) -> Any:
        """The students whom bus k takes to a school."""
        network = self.network
        return pyo.quicksum(int(network.students[i]) * self.y[i, k] for i in network.stops_of(school))

    def cost(self, k: int) -> Any:
        """The cost of bus k."""
        bus, distance = self.bus[k], self.network.distance
        driving = (float(bus.cost_per_distance * distance[i, j]) * self.x[i, j, k] for i, j in self.arcs[k])
        return bus.fixed_cost * self.used(k) + pyo.quicksum(driving)

    def path(self, k: int, places: Sequence[int]) -> list[tuple[int, int]]:
        """The arcs that bus k drives to visit `places`."""
        return list(zip((self.depot[k], *places), (*places, self.depot[k]), strict=True))

    def tours(self) -> list[Tour]:
        """The plan that the values of x describe."""
        tours = []
        for k in self.buses:
            after = {i: j for i, j in self.arcs[k] if self.x[i, j, k].value}
            places, node = [], after.get(self.depot[k], self.depot[k])
            while node != self.depot[k]:
                places.append(node)
                node = after[node]
            if places:
                tours.append(Tour(self.type_of[k], tuple(places), float(pyo.value(self.cost(k)))))
        return tours

    def start_from(self, tours: Sequence[Tour]) -> None:
        """Give x and y the values of a plan, if the model has the buses for it."""
        free, driven = list(self.buses), set()
        for tour in sorted(tours, key=lambda tour: min(tour.places)):
            k = next((k for k in free if self.type_of[k] == tour.bus_type), None)
            if k is None:
                return
            free.remove(k)
            driven |= {(i, j, k) for i, j in self.path(k, tour.places)}
        visited = {(i, k) for i, _, k in driven}
        for variable, ones in ((self.x, driven), (self.y, visited)):
            for index in variable:
                variable[index].value = int(index in ones)
