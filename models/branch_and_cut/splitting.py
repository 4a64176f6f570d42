"""Choose how to split a branch, by trying the likeliest splits on the relaxation.

A route that is a little too long is entered by a little more than one bus. Splitting on the entries into its
stops removes all its orders at once, where splitting on legs would try them one by one.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbrp.core.travel import Floats
from sbrp.models.branch_and_cut.arc_lp import ArcLp, ArcRow, arc_row
from sbrp.models.branch_and_cut.set_rows import (
    FractionalPlan,
    distinct,
    entries_row,
    largest,
    resource_row,
    sums_by,
)
from sbrp.models.model_network import Flags

TRIED = 4
"""Splits of each kind."""
ITERATIONS = 30
"""Of the simplex method, to try one side of a split."""
LEAST_FRACTION = 0.01


class Split(NamedTuple):
    """Every plan keeps one of the two rows, and all that are `helpful`."""

    down: ArcRow
    up: ArcRow
    helpful: tuple[ArcRow, ...] = ()


def fraction(values: Floats) -> Floats:
    """How far each is from a whole number."""
    return np.abs(values - np.round(values))


def _most_telling(counts: Floats, weights: Floats | float = 1.0) -> list[int]:
    parts = fraction(counts)
    return largest(np.where(parts > LEAST_FRACTION, parts * weights, -1.0), -1.0, TRIED)


def _on_count(plan: FractionalPlan, counted: Flags) -> Split:
    below = math.floor(plan.x[counted].sum())
    return Split(arc_row(counted, upper=below), arc_row(counted, lower=below + 1))


def _on_entries(plan: FractionalPlan, members: Flags) -> Split:
    arcs, below = plan.arcs, math.floor(plan.entries(members[None])[0])
    helpful = tuple(resource_row(arcs, resource, members) for resource in arcs.resources)
    return Split(entries_row(arcs, members, -math.inf, below), entries_row(arcs, members, below + 1), helpful)


def _on_fleet(plan: FractionalPlan) -> list[Split]:
    arcs = plan.arcs
    counted = np.array([arcs.first, *(arcs.first & (arcs.bus_type == m) for m in arcs.types)])
    fractional = fraction(counted @ plan.x) > LEAST_FRACTION
    return [_on_count(plan, buses) for buses in counted[fractional][:1]]


def _on_tight_sets(plan: FractionalPlan) -> Iterator[Split]:
    found = [plan.tightest_sets(resource) for resource in plan.arcs.resources]
    sets, shortage = (np.concatenate(part) for part in zip(*found, strict=True))
    tightness = np.where(fraction(plan.entries(sets)) > LEAST_FRACTION, shortage, -1.0)
    return (_on_entries(plan, sets[at]) for at in largest(tightness, -1.0, TRIED))


def _on_remote_sets(plan: FractionalPlan) -> Iterator[Split]:
    sets, entering = plan.grown()
    sets = distinct(sets[(fraction(entering) > 0.2) & (entering < 2)])
    cost = plan.between(np.where(plan.arcs.first, 0.0, plan.arcs.cost))
    crossing = ((~sets @ (cost + cost.T)) * sets).sum(axis=1)
    return (_on_entries(plan, sets[at]) for at in _most_telling(plan.entries(sets), crossing))


def _on_legs(plan: FractionalPlan) -> Iterator[Split]:
    """Both directions count as one leg: barred from one, the relaxation would simply take the other."""
    arcs = plan.arcs
    low, high = np.minimum(arcs.tail, arcs.head), np.maximum(arcs.tail, arcs.head)
    leg = np.where(arcs.first, high * (arcs.stops + 1) + low, low * (arcs.stops + 1) + high)
    # Where a bus starts says less than its cost, which is mostly the bus's own, would suggest.
    weight = np.where(arcs.first, 0.3 * arcs.cost[~arcs.first].mean(), arcs.cost)
    share = sums_by(leg, plan.x)
    mean_weight = sums_by(leg, plan.x * weight) / np.maximum(share, LEAST_FRACTION)
    return (_on_count(plan, leg == at) for at in _most_telling(share, mean_weight))


def _on_types(plan: FractionalPlan) -> Iterator[Split]:
    visit = plan.arcs.bus_type * (plan.arcs.stops + 1) + plan.arcs.head
    return (_on_count(plan, visit == at) for at in _most_telling(sums_by(visit, plan.x)))


def _splits(plan: FractionalPlan) -> list[Split]:
    kinds = (_on_tight_sets, _on_remote_sets, _on_legs, _on_types)
    return (
        _on_fleet(plan)
        or [split for kind in kinds for split in kind(plan)]
        or [_on_count(plan, np.arange(len(plan.x)) == fraction(plan.x).argmax())]
    )


def best_split(lp: ArcLp, plan: FractionalPlan, bound: float, cutoff: float) -> Split:
    """The split that raises both bounds most. It leaves the relaxation's rows in any state."""
    splits = _splits(plan)
    if len(splits) == 1:
        return splits[0]
    rows, basis = lp.rows, lp.basis()
    gap = min(cutoff - bound, abs(bound) + 1 / lp.scale)
    best, highest = splits[0], -1.0
    for split in splits:
        score = 1.0
        for side in (split.down, split.up):
            lp.restore(rows, basis)
            lp.add([side, *split.helpful])
            score *= min(1.0, max(1e-6, (lp.estimate(cutoff, ITERATIONS) - bound) / gap))
            if score <= highest:
                break
        if score > highest:
            best, highest = split, score
    return best
