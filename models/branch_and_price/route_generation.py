"""Generate the routes of one branch: roughly to see how to divide it, and exactly to settle it."""

import math

import numpy as np

from sbrp.models.branch_and_price.route_master import RouteMaster
from sbrp.models.branch_and_price.subset_rows import MOST_ROWS
from sbrp.models.pricing.duals import NEGLIGIBLE, Priced
from sbrp.models.pricing.kernels.label_room import Effort, Smalls
from sbrp.models.pricing.pricer import Pricer
from sbrp.models.proof import CutShort, Proof, TooLarge

STAGE = "pricing routes"
ROUTES_AT_ONCE, MOST_ROUTES = 40, 2500
MOST_WORK = 8_000_000_000
"""Comparisons of labels, for one last school in one round."""
ROUGH_TOLERANCE = 0.02
"""For each stop, as a share of the last round's least reduced cost."""
FINE = 0.02
"""Their least tolerance."""


class RouteGeneration:
    def __init__(self, proof: Proof, pricer: Pricer, bans: Smalls) -> None:
        self._proof, self._pricer, self.bans = proof, pricer, bans
        self.work = 0.0

    def _solve(self, master: RouteMaster) -> None:
        solved = master.solve(self._proof.watch)
        self._proof.checkpoint(STAGE)
        if not solved:
            raise CutShort("HiGHS could not solve a relaxation")

    def _price(self, master: RouteMaster, effort: Effort) -> tuple[Priced, float]:
        """Good routes, and a bound that is valid if the effort heeds everything."""
        if np.count_nonzero(master.subset_duals) > MOST_ROWS:
            raise TooLarge("the tree of branches is too deep")
        prices, rules, constant = master.prices(self.bans)
        schools = len(master.graph.areas)
        priced = self._pricer.price(prices, [effort] * schools, np.full(schools, ROUTES_AT_ONCE), rules)
        self._proof.checkpoint(STAGE)
        if priced is None or priced.overflowed.any():
            raise TooLarge("there are too many routes to price")
        self.work = priced.work.max()
        buses = master.upper[master.side_rows.buses]
        return priced, constant + buses * priced.least.min() - effort.tolerance * master.graph.stops

    def _add(self, master: RouteMaster, priced: Priced) -> bool:
        """Add the routes found, and solve again. False if none could lower the programme."""
        if not master.add_if_gainful(priced.paths[priced.paths["price"] < -NEGLIGIBLE], MOST_ROUTES):
            return False
        self._solve(master)
        return True

    def estimate(self, master: RouteMaster, cutoff: float) -> None:
        """Add routes until quick pricing finds no more, or until the branch looks settled."""
        self._solve(master)
        tolerance, all_legs = ROUGH_TOLERANCE * abs(master.value - cutoff) + FINE, False
        while True:
            priced, bound = self._price(master, Effort(tolerance, False, False, MOST_WORK, all_legs))
            if master.value > cutoff and bound + tolerance * master.graph.stops > (master.value + cutoff) / 2:
                return
            if self._add(master, priced):
                tolerance = max(ROUGH_TOLERANCE * -priced.least.min(), FINE)
            elif tolerance > FINE:
                tolerance = max(tolerance / 10, FINE)
            elif not all_legs:
                all_legs = True
            else:
                return

    def prove(self, master: RouteMaster, cutoff: float) -> tuple[float, bool]:
        """A valid bound, and whether routes were missing. The further above the cutoff, the coarser it is."""
        value = master.value
        margin = (value - cutoff) / master.graph.stops
        tolerance = margin / 2 if margin > 1e-3 else 0.0
        while not tolerance and self._add(
            master, self._price(master, Effort(FINE, True, False, MOST_WORK))[0]
        ):
            if master.value < value - FINE * master.graph.stops:
                return -math.inf, True
        changed = master.value < value
        priced, bound = self._price(master, Effort(tolerance, True, True, MOST_WORK))
        return bound, bound < cutoff and (self._add(master, priced) or changed)
