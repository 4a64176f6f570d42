"""The linear programme: buses flow through the grid along trips, and every stop is served.

Rows: stops, seats (by place), side_rows, nodes. Columns: penalties (the side_rows' last), one arc out of each
node (waiting, or home from a place's last node), trips.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sbrp.core.progress import Watch
from sbrp.core.travel import Floats
from sbrp.models.bound.demand import Ints
from sbrp.models.bound.pricing import NEGLIGIBLE, TRIP, Duals, Priced
from sbrp.models.bound.pricing_graph import BUS_PRICE, PricingGraph
from sbrp.models.bound.side_constraints import SideConstraints
from sbrp.models.bound.simplex import (
    AT_LOWER,
    BASIC,
    DUAL,
    PRIMAL,
    add_columns,
    bound_rows,
    grown_basis,
    new_programme,
    optimise,
)
from sbrp.models.bound.time_grid import TimeGrid

FIRST_PENALTY, LAST_PENALTY = 1.5 * BUS_PRICE, 1e4 * BUS_PRICE
FINEST_STEP = 3.0
HAIR = 1e-5
"""Seconds that keep a moment on the intended side of a node."""
DUAL_ROUNDING = 1e-13
"""The share of the duals' size that is given up, since a small bound can be a difference of large prices."""
COLUMNS_PER_ROW, SPARE_COLUMNS = 2, 2000


class Master:
    def __init__(self, graph: PricingGraph, grid: TimeGrid, side_rows: SideConstraints, watch: Watch) -> None:
        self.graph, self.grid, self.side_rows, self.watch = graph, grid, side_rows, watch
        self.trips = np.zeros(0, TRIP)
        self.visits = sparse.csr_array((0, graph.stops))
        self._schools = len(graph.areas)
        self._first_side_row = graph.stops + graph.home.size
        self.required = np.zeros(graph.stops, dtype=bool)
        self._penalty = FIRST_PENALTY
        self._retimed: tuple[NDArray[np.void], sparse.csr_array] | None = None
        self._branches: dict[int, tuple[float, float]] = {}
        self._build()

    def _build(self) -> None:
        self._side_matrix = self.side_rows.matrix()
        self._first_node = self._first_side_row + len(self.side_rows)
        self._penalties = self.graph.home.size + self._first_node
        self._first_trip = self._penalties + len(self.grid)
        self._height = self._first_node + len(self.grid)
        lower, upper = np.zeros(self._height), np.zeros(self._height)
        lower[: self.graph.stops], upper[: self._first_side_row] = self.required, np.inf
        self.highs = new_programme(lower, upper)
        self.restrict(self._branches)
        add_columns(self.highs, np.full(self._penalties, self._penalty), self._penalty_columns())
        self._add_waiting()
        add_columns(self.highs, *self._columns(self.trips, self.visits))

    def _entries(self, rows: Ints, values: ArrayLike) -> sparse.csc_array:
        """Columns with one entry each."""
        entries = np.broadcast_to(values, rows.shape).astype(float)
        return sparse.csc_array((entries, rows, np.arange(len(rows) + 1)), shape=(self._height, len(rows)))

    def _penalty_columns(self) -> sparse.csc_array:
        """A bus from nowhere at each place, and slack in each other row. They keep every dual bounded."""
        rows = np.append(self._first_node + self.grid.starts[:-1], np.arange(self._first_node))
        seats = (rows >= self.graph.stops) & (rows < self._first_side_row)
        return self._entries(rows, np.where(seats, self.graph.fleet.seats.max(), 1.0))

    def _add_waiting(self) -> None:
        nodes, last, home = np.arange(len(self.grid)), self.grid.last, self.graph.home.ravel()
        costs, waits = np.zeros(len(nodes)), np.ones(len(nodes))
        costs[last], waits[last] = np.minimum(home, LAST_PENALTY), 0.0
        rows = self._first_node + nodes
        add_columns(
            self.highs, costs, self._entries(rows + waits.astype(int), waits) - self._entries(rows, 1.0)
        )

    def _ends(self, trips: NDArray[np.void]) -> tuple[NDArray[np.bool_], Ints, Ints, Floats]:
        """Which trips leave a school, the nodes that they leave and reach, and when they are really over."""
        chained = trips["origin"] < self._schools
        ready = np.maximum(trips["opens"], trips["leaves"] + trips["span"]) + self._unloading(trips)
        heads = self.grid.node(trips["type"] * self._schools + trips["school"], ready + HAIR)
        return chained, self._tails(trips, trips["leaves"]), heads, ready

    def _unloading(self, trips: NDArray[np.void]) -> Floats:
        return self.graph.unloading + self.graph.unloading_per_load * trips["load"]

    def _links(self, trips: NDArray[np.void]) -> Ints:
        return np.ravel_multi_index((trips["type"], trips["origin"], trips["school"]), self.side_rows.shape)

    def _columns(self, trips: NDArray[np.void], visits: sparse.csr_array) -> tuple[Floats, sparse.csc_array]:
        fleet, kinds = self.graph.fleet, trips["type"]
        chained, tails, heads, _ = self._ends(trips)
        costs = fleet.rate[kinds] * trips["distance"] + np.where(chained, 0.0, fleet.fixed[kinds])
        blank = [sparse.csc_array((rows, len(trips))) for rows in (self.graph.home.size, len(self.grid))]
        counted = self._side_matrix[:, self._links(trips)]
        columns = sparse.vstack([visits.T, blank[0], counted, blank[1]], format="csc")
        columns += self._entries(self._first_node + heads, 1.0) - self._entries(
            self._first_node + tails, chained
        )
        if self.graph.mixed:
            spare = fleet.seats[kinds] - trips["load"] - trips["carried"]
            columns += self._entries(self.graph.stops + self.grid.places[heads], spare)
            columns -= self._entries(self.graph.stops + self.grid.places[tails], trips["carried"])
        return costs, columns

    def add(self, priced: Priced) -> None:
        self._forget_trips()
        self._append(priced.trips, priced.visits)
        if self._retimed is not None:
            self._append(*self._retimed)
            self._retimed = None

    def _append(self, trips: NDArray[np.void], visits: sparse.csr_array) -> None:
        """Add trips, each leaving as late as it can while it still reaches the same node."""
        trips = trips.copy()
        chained, _, heads, _ = self._ends(trips)
        latest = self._leaving_to_end_before(trips, self.grid.following(heads))
        trips["leaves"] = np.where(chained, np.maximum(latest, trips["leaves"]), 0.0)
        add_columns(self.highs, *self._columns(trips, visits))
        self.trips = np.concatenate([self.trips, trips])
        self.visits = sparse.vstack([self.visits, visits], format="csr")

    def _leaving_to_end_before(self, trips: NDArray[np.void], moments: Floats) -> Floats:
        """The time of the latest node from which each trip ends before its moment, or else of the first."""
        slack = moments - self._unloading(trips) - trips["span"] - 2 * HAIR
        return self.grid.times[self._tails(trips, np.minimum(trips["deadline"], slack))]

    def _tails(self, trips: NDArray[np.void], leaves: Floats) -> Ints:
        origins = np.minimum(trips["origin"], self._schools - 1)
        return self.grid.node(trips["type"] * self._schools + origins, leaves)

    def _forget_trips(self) -> None:
        """Keep the programme small: drop the trips of highest reduced cost."""
        room = COLUMNS_PER_ROW * int(self.required.sum()) + 5 * self.graph.home.size + SPARE_COLUMNS
        if len(self.trips) < 1.5 * room:
            return
        dropped = self._reduced_costs > max(np.partition(self._reduced_costs, room)[room], 100 * NEGLIGIBLE)
        columns = (self._first_trip + np.flatnonzero(dropped)).astype(np.int32)
        self.highs.deleteCols(len(columns), columns)
        self.trips, self.visits = self.trips[~dropped], self.visits[~dropped]

    def require(self, stops: slice, required: bool = True) -> None:
        """Insist that some stops be served, or no longer. Any choice of stops gives a relaxation."""
        self.required[stops] = required
        bound_rows(self.highs, 0, self.required.astype(float), np.full(len(self.required), np.inf))
        self._strategy = DUAL

    def restrict(self, branches: dict[int, tuple[float, float]]) -> None:
        """Hold some side_rows within narrower limits, and free the rest."""
        self._branches = branches
        self.lower, self.upper = np.array(self.side_rows.lower, float), np.array(self.side_rows.upper, float)
        for row, (lower, upper) in branches.items():
            self.lower[row], self.upper[row] = lower, upper
        bound_rows(self.highs, self._first_side_row, self.lower, self.upper)
        self._strategy = DUAL

    def solve(self) -> bool:
        """Set `value`, and `penalised` if the solution pays to break a row. False if it was not solved."""
        if not optimise(self.highs, self.watch, self._strategy):
            return False
        self._strategy = PRIMAL
        solution = self.highs.getSolution()
        values = np.array(solution.col_value)
        self._flows, self._row_duals = values[self._first_trip :], np.array(solution.row_dual)
        self._reduced_costs = np.array(solution.col_dual)[self._first_trip :]
        self.penalised = bool(values[: self._penalties].sum() > NEGLIGIBLE)
        self.value: float = self.highs.getObjectiveValue()
        return True

    def duals(self) -> Duals:
        """The solver's duals, moved where needed so that their signs are exactly right."""
        graph, grid = self.graph, self.grid
        stops, seats, side_rows, nodes = np.split(
            self._row_duals.copy(), [graph.stops, self._first_side_row, self._first_node]
        )
        stops, seats = (
            np.maximum(stops, 0.0) * self.required,
            np.maximum(seats, 0.0).reshape(graph.home.shape),
        )
        side_rows[(side_rows < 0) & np.isinf(self.upper)] = 0.0
        nodes[grid.last] = np.maximum(nodes[grid.last], -graph.home.ravel())
        for place in range(graph.home.size):
            backwards = nodes[grid.span(place)][::-1]
            np.maximum.accumulate(backwards, out=backwards)
        links = -(side_rows @ self._side_matrix).reshape(self.side_rows.shape)
        links[:, -1] += graph.fleet.fixed[:, None]
        constant = stops.sum() + side_rows @ np.where(side_rows < 0, self.upper, self.lower)
        constant -= DUAL_ROUNDING * sum(np.abs(prices).sum() for prices in (stops, nodes, seats, links))
        return Duals(stops, nodes, seats, links, float(constant))

    def link_flows(self) -> Floats:
        flows = np.bincount(self._links(self.trips), self._flows, np.prod(self.side_rows.shape))
        return flows.astype(float).reshape(self.side_rows.shape)

    def side_values(self) -> Floats:
        return self._side_matrix @ self.link_flows().ravel()

    def raise_penalty(self) -> bool:
        """Make breaking a row dearer, unless it is already as dear as the arithmetic allows."""
        if self._penalty >= LAST_PENALTY:
            return False
        self._penalty *= 4
        columns = np.arange(self._penalties, dtype=np.int32)
        self.highs.changeColsCost(len(columns), columns, np.full(len(columns), self._penalty))
        return True

    def _too_coarse(self) -> Ints:
        """The nodes from which a trip leaves although a bus that arrives there is not really free yet."""
        chained, tails, heads, ready = self._ends(self.trips[self._flows > 1e-4])
        late = ready - self.grid.times[heads] > FINEST_STEP
        return np.intersect1d(heads[late], tails[chained])

    def tighten(self) -> bool:
        """Add nodes and cuts that the solution offends against, and say whether there were any."""
        nodes, moments = self.grid.divisions(self._too_coarse())
        known = len(self.side_rows)
        self.side_rows.cut_revisits(self.link_flows())
        cuts = len(self.side_rows) - known
        if not cuts and not len(nodes):
            return False
        # A new node's waiting arc and a new cut's slack enter the basis, which keeps it dual feasible.
        basis = grown_basis(
            self.highs,
            {BASIC: self._penalties + nodes, AT_LOWER: np.full(cuts, self._penalties)},
            {BASIC: np.full(cuts, self._first_node), AT_LOWER: self._first_node + nodes + 1},
        )
        good = self._reduced_costs <= np.sort(self._reduced_costs)[: 2 * self.required.sum() + 1].max(
            initial=0
        )
        heads = self._ends(self.trips)[2]
        self.grid.split(nodes, moments)
        self._build()
        self.highs.setBasis(basis)
        self._retimed = self._sooner(np.flatnonzero(good), heads, nodes, moments)
        return True

    def _sooner(
        self, chosen: Ints, heads: Ints, nodes: Ints, moments: Floats
    ) -> tuple[NDArray[np.void], sparse.csr_array]:
        """Copies of trips that leave in time for each earlier part of the step in which they used to end."""
        chosen = chosen[self.trips["origin"][chosen] < self._schools]
        copies, parts = np.nonzero(heads[chosen, None] == nodes)
        trips = self.trips[chosen[copies]]
        leaves = self._leaving_to_end_before(trips, moments[parts])
        sooner = (leaves < trips["leaves"]) & (trips["opens"] + self._unloading(trips) < moments[parts])
        trips["leaves"] = leaves
        return trips[sooner], self.visits[chosen[copies][sooner]]
