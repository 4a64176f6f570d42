"""The conventions of the benchmark of Park, Tae and Kim (2012), which its files leave unsaid."""

from collections.abc import Sequence

from sbrp.core import BusType, Depot, Travel
from sbrp.core.travel import FEET_PER_MILE, KM_IN

DEPOT = Depot(id="900000", x=105600.0, y=105600.0)
TRAVEL = Travel(metric="manhattan", speed=20.0, scale=1 / FEET_PER_MILE, unit="mi")
PARK_SEATS = 66
FLEETS = {
    "paper": (("A", 50, 2500.0), ("B", 60, 2800.0), ("C", 70, 3000.0)),
    "park": (("bus", PARK_SEATS, 3000.0),),
}


def in_unit(amount: float, given: str, wanted: str) -> float:
    """Convert a distance or speed. A unit that we do not know is taken to be the one wanted."""
    return amount if given == wanted or wanted not in KM_IN else amount * (KM_IN[given] / KM_IN[wanted])


def named_fleet(name: str, depots: Sequence[Depot], unit: str) -> tuple[BusType, ...]:
    """Fleet `paper` or `park`, unlimited, at 1 a mile, at every depot."""
    return tuple(
        BusType(
            name=bus if len(depots) == 1 else f"{bus}-{depot.id}",
            seats=seats,
            fixed_cost=fixed_cost,
            cost_per_distance=1 / in_unit(1.0, "mi", unit),
            depot=depot.id,
        )
        for depot in depots
        for bus, seats, fixed_cost in FLEETS[name]
    )
