"""Stops that no bus can serve together, whatever else it visits on the way."""

from itertools import combinations, pairwise, permutations

import numpy as np

from sbrp.models.model_network import Network


def _could_drive(network: Network, order: tuple[int, ...]) -> bool:
    """Whether the windows and ride limits allow these visits in this order, by the quickest paths."""
    steps = [network.service[i] + network.quickest[i, j] for i, j in pairwise(order)]
    if not np.isfinite(steps).all():
        return False
    elapsed = np.cumsum([0.0, *steps])
    earliest = elapsed + np.maximum.accumulate(network.earliest[list(order)] - elapsed)
    latest = elapsed + np.minimum.accumulate((network.latest[list(order)] - elapsed)[::-1])[::-1]
    for start, i in enumerate(order):
        if i in network.stops:
            end = order.index(network.school_of[i])
            if max(elapsed[end] - elapsed[start], earliest[end] - latest[start]) > network.ride_limit[i]:
                return False
    return bool((earliest <= latest).all())


def _could_share(network: Network, i: int, j: int) -> bool:
    first, second = int(network.school_of[i]), int(network.school_of[j])
    orders: list[tuple[int, ...]] = [] if first == second else [(i, first, j, second), (j, second, i, first)]
    if network.may_mix(i, j) and network.fit_together(i, j):
        orders += [(*stops, *ends) for stops in ((i, j), (j, i)) for ends in permutations({first, second})]
    return any(_could_drive(network, order) for order in orders)


def conflict_cliques(network: Network) -> list[list[int]]:
    """Groups of stops that each need a bus of their own. Every pair in conflict lies in some group."""
    conflict = np.zeros((len(network.stops),) * 2, dtype=bool)
    for i, j in combinations(network.stops, 2):
        conflict[i, j] = conflict[j, i] = not _could_share(network, i, j)
    most_conflicts_first = np.argsort(-conflict.sum(axis=0), kind="stable").tolist()
    covered, cliques = ~conflict, []
    for i, j in combinations(most_conflicts_first, 2):
        if not covered[i, j]:
            clique = [i, j]
            for other in most_conflicts_first:
                if conflict[other, clique].all():
                    clique.append(other)
            covered[np.ix_(clique, clique)] = True
            cliques.append(clique)
    return cliques
