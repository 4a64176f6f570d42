"""What every route of a better plan must be like, given how few buses that plan can have."""

from typing import NamedTuple

import numpy as np

from sbrp.models.proof import Proof


class Scope(NamedTuple):
    """Equal scopes have the same routes. The last two fields have an entry per school."""

    types: tuple[int, ...]
    plentiful: tuple[int, ...]  # The types that cannot run out.
    least_students: tuple[int, ...]  # Those who need a seat and find none on the other buses.
    one_of_each: tuple[tuple[int, ...], ...]  # Sets of stops that need as many buses as there are.


def scope_of(proof: Proof, sizes: range) -> Scope:
    """The scope of plans with a number of buses in `sizes` that could match or beat the best."""
    network, fleet_bounds, buses = proof.network, proof.fleet_bounds, sizes[-1]
    copies = proof.enough_of_each_type(sizes)
    types = tuple(np.flatnonzero(copies).tolist())
    seats = np.sort(np.repeat([bus.seats for bus in network.fleet], copies))[::-1]
    others = int(seats[: buses - 1].sum())
    stops = [network.stops_of(j) for j in network.schools]
    tight = [set(clique) for clique in fleet_bounds.cliques if len(clique) == buses]
    return Scope(
        types,
        tuple(m for m in types if fleet_bounds.available[m] >= buses),
        tuple(max(0, int(network.room_taken[0, own].sum()) - others) for own in stops),
        tuple(tuple(sum(1 << i for i in clique) for clique in tight if clique <= set(own)) for own in stops),
    )
