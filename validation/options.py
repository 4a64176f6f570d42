"""How a route would go on each bus type, for putting routes on buses."""

from collections.abc import Sequence
from typing import NamedTuple

from sbrp.core import Instance, Route


class RouteOption(NamedTuple):
    running_cost: float  # All but the fixed cost.
    leaves_by: float  # The latest that the bus can set off.
    back_at: float  # The earliest that it can be done.


def route_options(instance: Instance, routes: Sequence[Route]) -> list[dict[str, RouteOption]]:
    """For each route, the types with a bus on which it keeps every rule, by name."""
    raise NotImplementedError
