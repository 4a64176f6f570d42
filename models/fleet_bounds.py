"""What counting seats and legs proves about the number of buses in a plan, and about its cost."""

import math

import numpy as np

from sbrp.models.conflicts import conflict_cliques
from sbrp.models.model_network import Network


class FleetBounds:
    """Limits that hold for every plan. Each bus in a plan serves at least one stop."""

    def __init__(self, network: Network) -> None:
        stops, fleet = len(network.stops), network.fleet
        self._network = network
        self.available = [stops if bus.count is None else min(int(bus.count), stops) for bus in fleet]
        reachable = (network.earliest <= network.latest).all()
        self.most_buses = min(stops, sum(self.available)) if reachable else 0
        self.cliques = conflict_cliques(network) if reachable else []
        self.buses_at = {school: self._buses_at(school) for school in network.schools}
        self.fewest_buses = max([*self.buses_at.values(), *map(len, self.cliques)])
        self._fixed_costs = sorted(np.repeat([bus.fixed_cost for bus in fleet], self.available).tolist())

        legs = np.where(network.arc, network.distance, np.inf)
        shortest_in = np.nan_to_num(legs.min(axis=0), posinf=0.0)
        rate = min(bus.cost_per_distance for bus in fleet)
        self._least_driving = rate * float(shortest_in[network.places].sum())
        largest_school = max(int(network.room_taken[0, network.stops_of(j)].sum()) for j in network.schools)
        self._least_fixed = largest_school * min(bus.fixed_cost / bus.seats for bus in fleet)

    def _buses_at(self, school: int) -> int:
        """The fewest buses with room for a school's students; none of them may call there twice."""
        network = self._network
        largest_first = np.sort(np.repeat(network.room, self.available, axis=1))[:, ::-1]
        needed = network.room_taken[:, network.stops_of(school)].sum(axis=1, keepdims=True)
        return 1 + int((largest_first.cumsum(axis=1) < needed).sum(axis=1).max())

    def least_cost(self, buses: int) -> float:
        """No plan with `buses` or more buses costs less."""
        if buses > self.most_buses:
            return math.inf
        return max(self._least_fixed, sum(self._fixed_costs[:buses])) + self._least_driving

    def enough_buses(self, cost: float) -> int:
        """No plan that is cheaper than `cost` has more buses."""
        return sum(self.least_cost(buses) <= cost for buses in range(1, self.most_buses + 1))

    def enough_of_type(self, bus_type: int, sizes: range, cost: float) -> int:
        """No plan with a number of buses in `sizes` that is cheaper than `cost` has more of this type."""
        fixed = self._network.fleet[bus_type].fixed_cost
        return sum(
            count * fixed + sum(self._fixed_costs[: max(0, sizes[0] - count)]) + self._least_driving <= cost
            for count in range(1, min(self.available[bus_type], sizes[-1]) + 1)
        )
