"""What the compiled loop keeps beside the plan itself."""

from typing import NamedTuple

from sbrp.core.compiled import inline_subroutine
from sbrp.core.travel import Floats
from sbrp.heuristics.kernel.problem import Records, record_type
from sbrp.heuristics.kernel.state import Integers

CARRY_ON, PAUSE, SHRINK = range(3)
"""What the loop does when no stop is waiting: nothing, return, or force a route onto a smaller bus."""

# Set by the caller: the `temperature`; the `fixed_share` of bus costs that acceptance sees; the `growth` of
# a waiting stop's penalty each time that it is tried; `when_placed`; the fixed cost of the `dearest_bus`;
# and whether some type is `counted`. Kept by the loop: the lengths of the `waiting` and `loose` lists, and
# the students missed by the best plan and its objective.
CONTROL = record_type(
    "temperature fixed_share growth dearest_bus best_missed best_value", "when_placed counted waiting loose"
)


class Workspace(NamedTuple):
    """`related` holds two kinds of neighbour lists. `members` are the stops in this part of the plan;
    those on no route are `waiting`, each at the price in `penalties`. `loose` stops are those that the
    present step must place, and `keys` sorts them. The best plan is in `best_nodes` and `best_routes`.
    """

    control: Records
    related: Integers
    members: Integers
    waiting: Integers
    penalties: Floats
    loose: Integers
    keys: Floats
    place: Records
    best_nodes: Integers
    best_routes: Records


@inline_subroutine
def loosen(work: Workspace, stop: int) -> None:
    """List a stop for the next recreate step."""
    control = work.control[0]
    work.loose[control.loose] = stop
    control.loose += 1
