"""A plan under construction, as the arrays that kernels change. All memory is allocated here."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbrp.heuristics.kernel.problem import UNLIMITED, Problem, Records, record_type

Integers = NDArray[np.int64]

UNPLACED = -1
"""In `route_of`: the stop is on no route."""
NO_TYPE = -1
LONGEST_ROUTE = 1000
"""Visits that a route may have, unless a start plan has a longer one."""

# One position of a route. `load`, `riders` (stops aboard), `leg_*` and `ride_slack` describe the drive
# that follows it. `earliest` and `latest` bound the start of service by the windows before and after it;
# `clock` is that start if the bus never waits. `ride_slack` is the least spare ride time of those aboard.
VISIT = record_type(
    "leg_time leg_distance service earliest latest clock ride_slack", "node load riders school_position"
)
# `size` visits lie at positions 1 to `size`, between two copies of the depot. `inner` is the distance
# without the depot's legs. A larger type would cost at least `upgrade_floor` more, and `upgrade_fixed`
# more in fixed cost.
# `version` changes whenever the route does. `saved` says that the journal holds its earlier self.
ROUTE = record_type("cost inner upgrade_floor upgrade_fixed", "size type peak saved version")
# New buses and larger types are refused beyond `bus_limit` and `fixed_limit`. Routes from `extent` on are
# empty. `touched` counts the routes in the journal.
TOTALS = record_type("cost fixed fixed_limit", "buses bus_limit extent touched versions random")
# Working space for one school during a pass over a route; valid while `version` is the pass's.
TALLY = record_type("", "students riders position open version")
# Whether a route at some `version` `calls` at a school, and the positions after which it does or could:
# the bits of `anchors`, from `first` to `last`. `detour` and `load` are the least among them.
ACCESS = record_type("detour", "version calls anchors first last load")


class State(NamedTuple):
    """`totals` has two records: the present one, and the one at the last commit."""

    visits: Records
    routes: Records
    totals: Records
    route_of: Integers
    spare: Integers
    tallies: Records
    access: Records
    shortlist: Integers
    delays: NDArray[np.float64]
    journal: Integers
    saved_visits: Records
    saved_routes: Records


def new_state(problem: Problem, routes: int, seed: int | list[int] = 0, visits: int = LONGEST_ROUTE) -> State:
    """An empty plan with room for `routes` routes of `visits` visits, in which every stop is unplaced."""
    nodes, schools = len(problem.nodes), int(problem.rules["first_stop"][0])
    positions = min(nodes, visits) + 3
    totals = np.zeros(2, TOTALS)
    totals["fixed_limit"], totals["bus_limit"] = np.inf, UNLIMITED
    totals["random"] = np.random.SeedSequence(seed).generate_state(2).view(np.int64)
    headers = np.zeros(routes, ROUTE)
    headers["type"] = NO_TYPE
    return State(
        visits=np.zeros((routes, positions), VISIT),
        routes=headers,
        totals=totals,
        route_of=np.full(nodes, UNPLACED, np.int64),
        spare=problem.types["count"].copy(),
        tallies=np.zeros(schools, TALLY),
        access=np.zeros((2, schools, routes), ACCESS),
        shortlist=np.zeros(routes, np.int64),
        delays=np.zeros(positions),
        journal=np.zeros(routes, np.int64),
        saved_visits=np.zeros((routes, positions), VISIT),
        saved_routes=np.zeros(routes, ROUTE),
    )
