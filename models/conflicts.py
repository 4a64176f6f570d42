"""Stops that no bus can serve together, whatever else it visits on the way."""

import numpy as np

from sbrp.models.model_network import Flags, Ints, Network


def _could_drive(network: Network, order: tuple[Ints, ...], rides: tuple[tuple[int, int], ...]) -> Flags:
    """Whether the windows and ride limits allow these visits in this order, by the quickest paths.

    Each array of `order` holds one visit of many routes. `rides` are the positions of a stop and its school.
    """
    places = np.array(order)
    steps = network.service[places[:-1]] + network.quickest[places[:-1], places[1:]]
    possible = np.isfinite(steps).all(axis=0)
    elapsed = np.zeros(places.shape)
    elapsed[1:] = np.where(possible, steps, 0.0).cumsum(axis=0)
    earliest = elapsed + np.maximum.accumulate(network.earliest[places] - elapsed)
    latest = elapsed + np.minimum.accumulate((network.latest[places] - elapsed)[::-1])[::-1]
    for on, off in rides:
        ride = np.maximum(elapsed[off] - elapsed[on], earliest[off] - latest[on])
        possible &= ride <= network.ride_limit[places[on]]
    return possible & (earliest <= latest).all(axis=0)


def _conflicts(network: Network) -> Flags:
    i, j = np.indices((len(network.stops),) * 2)
    first, second = network.school_of[i], network.school_of[j]
    together = np.where(
        first == second,
        _could_drive(network, (i, j, first), ((0, 2), (1, 2))),
        _could_drive(network, (i, j, first, second), ((0, 2), (1, 3)))
        | _could_drive(network, (i, j, second, first), ((0, 3), (1, 2))),
    )
    in_turn = (first != second) & _could_drive(network, (i, first, j, second), ((0, 1), (2, 3)))
    may_lead = in_turn | (together & network.may_mix(i, j) & network.fit_together(i, j))
    return ~(may_lead | may_lead.T) & (i != j)


def conflict_cliques(network: Network) -> list[list[int]]:
    """Groups of stops that each need a bus of their own. Every pair in conflict lies in some group."""
    conflict = _conflicts(network)
    stops = np.argsort(-conflict.sum(axis=0), kind="stable")
    conflict = conflict[np.ix_(stops, stops)]
    covered, cliques = ~conflict, []
    for i, j in np.argwhere(np.triu(conflict)).tolist():
        if not covered[i, j]:
            clique, joinable = [i, j], conflict[i] & conflict[j]
            while joinable.any():
                clique.append(int(joinable.argmax()))
                joinable &= conflict[clique[-1]]
            covered[np.ix_(clique, clique)] = True
            cliques.append(stops[clique].tolist())
    return cliques
