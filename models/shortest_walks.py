"""Deal students out among open stops so that they walk least: a transportation problem."""

import numpy as np
from scipy import sparse

from sbrp.core.progress import Watch
from sbrp.core.travel import Floats
from sbrp.models.model_network import Ints
from sbrp.models.simplex import DUAL, add_columns, new_programme, optimise


def shortest_walks(
    students: Ints, km: Floats, limits: list[tuple[Ints, Floats]], watch: Watch
) -> Ints | None:
    """One walk for each student, by position, or None if the watch ends first.

    Each of the `limits` gives every walk a group, and every group its most students. The groups of one must
    lie within those of the next, which makes the solution whole.
    """
    known, rows = np.unique(students, return_inverse=True)
    groups = [(rows, np.ones(len(known))), *limits]
    upper = np.concatenate([most for _, most in groups])
    highs = new_programme(np.where(np.arange(len(upper)) < len(known), 1.0, 0.0), upper)
    each = np.arange(len(km))
    blocks = [
        sparse.csc_array((np.ones(len(km)), (group, each)), (len(most), len(km))) for group, most in groups
    ]
    add_columns(highs, km, sparse.vstack(blocks))
    if not optimise(highs, watch, DUAL):
        return None
    return np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5)
