"""Prove an optimum with the routes formulation."""

from sbrp.core import InputError
from sbrp.models.proof import Proof, SaveModel
from sbrp.models.routes.branch_and_bound import PartitionSearch, Refuted
from sbrp.models.routes.listing import Listing
from sbrp.models.routes.partition import fleet_limits, partition_model
from sbrp.models.routes.scope import scope_of

MOST_ROUTES_WRITTEN = 200_000
SMALL_FLEET = 4
"""Fleets up to this size get a list each: their routes are many, and one size narrows the scope most."""


def _save(proof: Proof, sizes: range, save: SaveModel) -> None:
    columns = Listing(proof, scope_of(proof, sizes)).columns
    if columns.size > MOST_ROUTES_WRITTEN:
        raise InputError(
            f"the routes model has {columns.size:,} routes, and at most {MOST_ROUTES_WRITTEN:,} are written "
            "to a file; use --formulation paper with --write-model"
        )
    save(partition_model(columns, len(proof.network.stops), fleet_limits(proof.fleet_bounds, sizes)))


def prove(proof: Proof, save: SaveModel | None = None) -> None:
    """Search until `proof.best` is optimal, or no plan exists; otherwise raise CutShort."""
    if save and proof.objective == "cost":
        _save(proof, proof.open_sizes, save)
    listing = None
    for sizes in proof.rounds(singly=lambda buses: buses <= SMALL_FLEET):
        if save and proof.objective == "buses":
            _save(proof, sizes, save)
        scope = scope_of(proof, sizes)
        while True:
            if listing is None or listing.scope != scope:
                listing = None  # Free its memory first.
                listing = Listing(proof, scope)
            try:
                PartitionSearch(proof, listing).run(fleet_limits(proof.fleet_bounds, sizes))
                break
            except Refuted:
                listing = None
