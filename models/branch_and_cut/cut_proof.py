"""Prove an optimum for one school by branch-and-cut."""

import numpy as np

from sbrp.models.branch_and_cut.arcs import Arcs, possible_arcs
from sbrp.models.branch_and_cut.cut_tree import CutTree
from sbrp.models.branch_and_cut.flow_model import flow_model
from sbrp.models.branch_and_cut.set_search import load_set_search
from sbrp.models.proof import Proof, SaveModel, TooLarge

MOST_ARCS = 60_000


def _arcs(proof: Proof, sizes: range) -> Arcs:
    types = np.flatnonzero(proof.enough_of_each_type(sizes)).tolist()
    if (count := len(types) * int(proof.network.arc.sum())) > MOST_ARCS:
        raise TooLarge(f"branch-and-cut would have about {count:,} arcs; its limit is {MOST_ARCS:,}")
    return possible_arcs(proof.network, types, proof.cutoff * (1 + 1e-9))


def _save(proof: Proof, sizes: range, save: SaveModel) -> None:
    save(flow_model(_arcs(proof, sizes), sizes, proof.enough_of_each_type(sizes)))


def _reach_every_stop(arcs: Arcs) -> bool:
    return all(np.isin(np.arange(arcs.stops + 1), ends).all() for ends in (arcs.tail, arcs.head))


def prove(proof: Proof, save: SaveModel | None = None) -> None:
    """Search until `proof.best` is optimal, or no plan exists; otherwise raise CutShort."""
    load_set_search(proof.watch)
    if save and proof.objective == "cost":
        _save(proof, proof.open_sizes, save)
    for sizes in proof.rounds(singly=lambda buses: not proof.best or buses <= len(proof.best)):
        if save and proof.objective == "buses":
            _save(proof, sizes, save)
        arcs: Arcs | None = _arcs(proof, sizes)
        while arcs is not None and _reach_every_stop(arcs):
            arcs = CutTree(proof, arcs).search()
