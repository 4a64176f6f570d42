from dataclasses import replace

import numpy as np

import sbrp
from sbrp.heuristics.kernel.travel_tables import has_shortcuts

TOWN = sbrp.generate_instance(300, 4, seed=2)
NODES = np.arange(len(TOWN.nodes))


def with_table(times, distances):
    return replace(TOWN, travel=sbrp.MatrixTravel(times=times, distances=distances, unit="mi"))


def test_rounding_and_a_cut_off_place_leave_pruning_on():
    times, distances = TOWN.legs(NODES[:, None], NODES)
    times, distances = (
        np.round(times / 60) * 60,
        distances * np.random.default_rng(0).uniform(1, 1.3, times.shape),
    )
    times[-1, :-1] = times[:-1, -1] = np.inf
    instance = with_table(times, distances)
    assert not has_shortcuts(instance, instance.travel)


def test_one_real_shortcut_in_a_large_table_is_seen_and_used():
    times, distances = TOWN.legs(NODES[:, None], NODES)
    stop = TOWN.stops[100]
    times[TOWN.stop_node[stop.id], TOWN.school_node[stop.school]] = np.inf
    instance = with_table(times, distances)
    assert has_shortcuts(instance, instance.travel)
    assert sbrp.solve(instance, iterations=50, workers=1).status == "feasible"
