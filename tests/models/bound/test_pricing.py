"""Pricing against every trip, listed and timed one by one."""

import dataclasses
import itertools

import numpy as np
import pytest

from sbrp.core.progress import Watch
from sbrp.models.bound import pricing_graph as tables
from sbrp.models.bound.demand import read_demands, read_fleet
from sbrp.models.bound.fewest_trips import fewest_trips
from sbrp.models.bound.pricing import Duals, Pricer, room_for
from sbrp.models.bound.time_grid import TimeGrid
from tests.builders import random_instance


class Case:
    """A random instance with random duals of the right signs."""

    def __init__(self, seed, features, empty_stops=0):
        instance = random_instance(seed, 8, 2, features)
        stops = [
            dataclasses.replace(s, students=0) if i < empty_stops else s for i, s in enumerate(instance.stops)
        ]
        self.instance = dataclasses.replace(instance, stops=stops)
        self.demands = read_demands(self.instance)
        self.graph = tables.build_graph(self.instance, self.demands, read_fleet(instance, "cost"), Watch())
        self.grid = TimeGrid(self.graph)
        rng, schools = np.random.default_rng(seed), len(self.demands)
        worth = np.concatenate([-np.sort(-rng.uniform(0, 300, n)) for n in np.diff(self.grid.starts)])
        seats = rng.uniform(0, 3, (3, schools)) * self.graph.mixed
        self.duals = Duals(
            rng.uniform(0, 300, 8), worth, seats, rng.uniform(0, 200, (3, schools + 1, schools)), 0
        )
        nodes = np.arange(len(instance.nodes))
        self.seconds, self.distance = instance.legs(nodes[:, None], nodes)

    def price(self, exact=True):
        return Pricer(self.graph, self.grid, Watch()).price(self.duals, exact)

    def arrival(self, demand, time, start, stops):
        """When unloading starts, or None. `stops` may hold a school to pass, as a negative node number."""
        boarded, driven, place = [], 0.0, start
        for stop in (*stops, -demand.node):
            node = demand.stops[stop] if stop >= 0 else -stop
            leg = 0.0 if place is None else self.seconds[place, node]
            time, driven, place = time + leg, driven + leg, node
            if stop >= 0:
                time = max(time, demand.earliest[stop])
                if time > demand.latest[stop]:
                    return None
                boarded.append((stop, driven))
                service = demand.boarding[stop]
            else:
                service = 0.0 if node == demand.node else self.graph.unloading
            time, driven = time + service, driven + service
        if time > demand.closes or any(driven - at > demand.ride_limit[stop] for stop, at in boarded):
            return None
        return max(time, demand.opens)

    def reduced_costs(self, school, carrying=False):
        demand, fleet, duals, grid = self.demands[school], self.graph.fleet, self.duals, self.grid
        schools, prizes = len(self.demands), duals.stops[self.graph.areas[school].rows]
        for kind, size in itertools.product(range(3), range(1, len(demand.stops) + 1)):
            sources = [(schools, fleet.depot[kind], 0.0, 0.0)] + [
                (other, self.demands[other].node, time, price)
                for other in set(range(schools)) - {school}
                for span in [grid.span(kind * schools + other)]
                for time, price in zip(grid.times[span], duals.nodes[span], strict=True)
            ]
            own = grid.span(kind * schools + school)
            for stops in itertools.permutations(range(len(demand.stops)), size):
                load = demand.students[list(stops)].sum()
                if load > fleet.seats[kind]:
                    continue
                for (origin, node, time, price), cut in itertools.product(
                    sources, range(1 + carrying * size)
                ):
                    before, after = list(stops[:cut]), list(stops[cut:])
                    if cut and (origin == schools or not self.can_carry(demand, origin, before, after)):
                        continue
                    if (arrival := self.arrival(demand, time, node, after)) is None:
                        continue
                    path = [node, *demand.stops[after], demand.node]
                    ready = arrival + self.instance.rules.unloading(demand.students[after].sum())
                    yield (
                        price
                        + duals.links[kind, origin, school]
                        + fleet.rate[kind] * self.distance[path[:-1], path[1:]].sum()
                        - prizes[list(stops)].sum()
                        - duals.nodes[own][grid.times[own] <= ready][-1]
                        + duals.seats[kind, school] * (load - fleet.seats[kind])
                        + (duals.seats[kind, origin] * demand.students[before].sum() if cut else 0)
                    )

    def can_carry(self, demand, origin, before, after):
        via = self.demands[origin]
        early = dataclasses.replace(demand, node=via.node, opens=via.opens, closes=via.closes)
        onward = self.graph.unloading + self.seconds[via.node, demand.node]
        return (
            via.opens + onward <= demand.closes
            and self.arrival(early, 0.0, None, before) is not None
            and self.arrival(demand, 0.0, None, [*before, -via.node, *after]) is not None
        )

    def least(self, carrying=False):
        return [min(0, 0, *self.reduced_costs(school, carrying)) for school in range(len(self.demands))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "features", [("depots", "own_limits"), ("non_metric",), ("shared_places",)], ids="+".join
)
def test_finds_the_best_trip(seed, features):
    case = Case(seed, ("single", *features), empty_stops=seed)
    assert case.price().least == pytest.approx(case.least())
    assert (case.price(exact=False).least >= case.price().least - 1e-9).all()


@pytest.mark.parametrize("seed", range(3))
def test_short_memories_miss_no_trip(seed, monkeypatch):
    monkeypatch.setattr(tables, "NEIGHBOURS", 2)
    monkeypatch.setattr(tables, "MEMORY_BITS", 3)
    case = Case(seed, ("single", "shared_places"), empty_stops=seed)
    assert (case.price().least <= np.array(case.least()) + 1e-9).all()


@pytest.mark.parametrize("seed", range(1, 4))
def test_misses_no_trip_with_students_already_aboard(seed):
    case = Case(seed, ())
    assert case.graph.mixed
    assert (case.price().least <= np.array(case.least(carrying=True)) + 1e-9).all()


def test_fewest_trips_sees_that_stops_cannot_be_split():
    instance = random_instance(0, 5, 1)
    instance = dataclasses.replace(
        instance, stops=[dataclasses.replace(s, students=13) for s in instance.stops]
    )
    graph = tables.build_graph(instance, read_demands(instance), read_fleet(instance, "buses"), Watch())
    assert fewest_trips(graph.areas[0].run, 24, 3, room_for(graph), Watch()) == 5
