import itertools
from dataclasses import replace

import numpy as np
import pytest

from sbrp.core import MatrixTravel, Route, Visit
from sbrp.validation import unservable_stops
from tests.builders import line_instance, random_instance
from tests.validation.plans import route_faults, with_rules


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"students": 21}, "21 students, but the largest bus seats 20"),
        ({"ride_limit": 150}, "takes 200 s, 50 s over the ride limit of 150 s"),
        ({"latest": 50}, "before 00:01:40, but its window closes at 00:00:50"),
        ({"earliest": 1000}, "reach school North at 00:20:00, but that window closes at 00:18:20"),
        ({"latest": 300}, "a ride of 700 s, over the ride limit of 600 s"),
    ],
)
def test_each_reason_carries_its_numbers(changes, reason):
    a, *others = line_instance().stops
    (left,) = unservable_stops(line_instance(stops=[replace(a, **changes), *others]))
    assert left.stop == "a"
    assert reason in left.reason


def test_a_type_with_a_count_of_zero_does_not_help():
    small, large = line_instance().fleet
    stops = [replace(stop, students=11) for stop in line_instance().stops]
    assert len(unservable_stops(line_instance(stops=stops, fleet=[small, replace(large, count=0)]))) == 3


def test_a_shortcut_through_another_stop_counts():
    table = np.full((6, 6), 100.0)
    table[3, 1] = table[0, 3] = np.inf
    assert not unservable_stops(line_instance(travel=MatrixTravel(times=table, distances=table)))
    table[3, :] = np.inf
    (left,) = unservable_stops(line_instance(travel=MatrixTravel(times=table, distances=table)))
    assert (left.stop, left.reason) == ("a", "it cannot reach school North: there is no route")


def routes_through(instance, stop):
    for size in range(len(instance.stops)):
        for others in itertools.combinations([s for s in instance.stops if s is not stop], size):
            stops = [stop, *others]
            visits = [Visit("stop", s.id) for s in stops] + [
                Visit("school", s) for s in {s.school for s in stops}
            ]
            yield from (
                Route(visits=order) for order in itertools.permutations(visits) if order[0].kind == "stop"
            )


@pytest.mark.parametrize(
    "features", [("windows",), ("non_metric", "windows"), ("non_metric", "single", "depots")]
)
def test_no_route_serves_a_stop_that_is_called_unservable(features):
    found = 0
    for seed in range(25):
        instance = with_rules(random_instance(seed, stops=3, features=features), ride_limit=600)
        unservable = {left.stop for left in unservable_stops(instance)}
        found += len(unservable)
        for stop in instance.stops:
            routes = routes_through(instance, stop)
            if stop.id in unservable:
                assert all(route_faults(instance, route) for route in routes)
            elif "non_metric" not in features:
                assert not route_faults(instance, next(routes))
    assert found >= 5
