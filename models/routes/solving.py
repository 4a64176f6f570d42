"""Prove an optimum with the routes formulation."""

from sbrp.models.proof import Proof, SaveModel
from sbrp.models.routes.listing import Listing
from sbrp.models.routes.partition import fleet_limits, partition_model
from sbrp.models.routes.search import PartitionSearch

from sbrp.core import InputError

MOST_ROUTES_WRITTEN = 200_000


def prove(proof: Proof, save: SaveModel | None = None) -> None:
    """Search until `proof.best` is optimal, or no plan exists; otherwise raise CutShort."""
    listing = Listing(proof)
    if save and listing.columns.size > MOST_ROUTES_WRITTEN:
        raise InputError(
            f"the routes model has {listing.columns.size:,} routes, and at most {MOST_ROUTES_WRITTEN:,} are "
            "written to a file; use --formulation paper with --write-model"
        )
    search = PartitionSearch(proof, listing)
    for sizes in proof.rounds():
        limits = fleet_limits(proof.counting, sizes)
        if save:
            save(partition_model(listing.columns, len(proof.network.stops), limits))
        search.run(limits)
