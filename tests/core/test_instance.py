import dataclasses

import numpy as np
import pytest

from sbrp import InputError, MatrixTravel, Stop, Travel
from tests.builders import line_instance

STOP = {"id": "z", "x": 0, "y": 0, "school": "North", "students": 1}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"students": -1}, "students must be at least 0"),
        ({"students": None}, "students is missing"),
        ({"students": "3"}, "must be a number"),
        ({"students": 1.5}, "whole number"),
        ({"x": float("nan")}, "finite"),
        ({"earliest": 60, "latest": 0}, "opens at 00:01:00 and closes at 00:00:00"),
        ({"school": "East"}, "unknown school East"),
        ({"id": "a"}, "duplicate stop id: a"),
    ],
)
def test_a_bad_stop_is_refused_with_its_cause(change, cause):
    with pytest.raises(InputError, match=cause):
        line_instance(stops=[*line_instance().stops, Stop(**STOP | change)])


def test_a_matrix_must_cover_every_node_and_be_free_of_nan():
    with pytest.raises(InputError, match="covers 2 places, but there are 6"):
        line_instance(travel=MatrixTravel(times=np.ones((2, 2)), distances=np.ones((2, 2))))
    with pytest.raises(InputError, match="0 or more"):
        MatrixTravel(times=[[np.nan]], distances=[[1]])


def test_matrix_rows_may_be_any_sequence():
    one, other = (
        MatrixTravel(times=[[0]], distances=[[0]], rows=rows) for rows in ([0, 0], np.zeros(2, int))
    )
    assert one == other
    assert hash(one) == hash(other)


def test_a_stops_own_ride_limit_wins_and_a_relative_one_only_lengthens():
    base = line_instance()
    rules = dataclasses.replace(base.rules, ride_limit=300, ride_factor=1.5, ride_extra=60)
    stops = [*base.stops[:2], dataclasses.replace(base.stops[2], ride_limit=120)]
    assert line_instance(rules=rules, stops=stops).ride_limits == (360, 300, 120)


def test_a_degree_of_latitude_is_111_km():
    travel = Travel(metric="great_circle", speed=25)
    assert travel.distances(np.array([10.0, 50.0]), np.array([10.0, 51.0])) == pytest.approx(
        111.195, abs=1e-3
    )
