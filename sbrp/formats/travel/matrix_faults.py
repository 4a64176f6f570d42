"""Find the cells of a table that are not travel: marks for no route, and legs that cannot be driven."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import Floats
from sbrp.core.wording import Caution, some
from sbrp.formats.travel.matrix_survey import Pairs, Survey
from sbrp.formats.travel.matrix_units import FASTEST_KMH, SLOWEST_KMH

_NEAR_KM = 0.25  # Places this close may share a point of the road.
_FAR_KM = 1.5  # Between places this far apart, no rounding gives 0.
_MARKS = np.array(
    [
        *(10.0**digits - less for digits in range(2, 10) for less in (0, 0.01, 0.1, 1)),
        *(2.0**bits - 1 for bits in (15, 16, 31, 32)),
    ]
)


def _is_mark(figures: Floats, factors: Iterable[float]) -> Pairs:
    """Which figures are such as 9999 or 65535, in one of the units that the file may have used."""
    marks = np.outer(list(factors), _MARKS).ravel()
    return np.isin(np.minimum(figures, 1e30).astype(np.float32), marks.astype(np.float32))


def no_route_marks(table: Floats, survey: Survey, factors: list[float], least: float, most: float) -> Pairs:
    """Cells of `most` or more, those like 9999 from `least` up that stand out, and -1 or -9999."""
    marks = (table >= most) & np.isfinite(table)
    figures, km = table[survey.sample], survey.km[survey.sample]
    plain = (figures > 0) & (figures < most) & ~((figures >= least) & _is_mark(figures, factors))
    usual, longest = (np.median(figures[plain]), figures[plain].max()) if plain.any() else (0.0, 0.0)
    apart = plain & (km > 0)
    pace = np.median(figures[apart] / km[apart]) if apart.any() else 0.0
    for node in np.flatnonzero(((table >= least) & (table < most)).any(axis=1)):
        row, expected = table[node], pace * survey.km[node]
        bar = np.maximum(1.5 * expected, np.minimum(3 * (expected + usual), longest))
        high = np.flatnonzero((row >= least) & (row > bar))
        marks[node, high] |= _is_mark(row[high], factors)
    below = np.nonzero(table < 0)
    minus_one = np.isin(-table[below], factors) & ((survey.km[below] > _NEAR_KM) | (pace == 0))
    marks[below] = minus_one | (_is_mark(-table[below], factors) & (-table[below] >= least))
    return marks


def mend_negatives(table: Floats, what: str, survey: Survey, path: Path) -> list[str]:
    """OSRM gives a few pairs a negative figure, where the true one is not 0."""
    negative = table < 0
    if not negative.any():
        return []
    if negative.sum() > max(4, negative.size / 50) or max(negative.sum(0).max(), negative.sum(1).max()) > max(
        2, len(table) / 2
    ):
        raise InputError(
            f"the {what} is negative for {survey.describe(negative)}; "
            "correct it, or leave the cell empty where there is no route",
            path,
        )
    return _estimate(table, negative, f"a negative {what}", survey, path)


def _estimate(table: Floats, pairs: Pairs, fault: str, survey: Survey, path: Path) -> list[str]:
    pace = np.nan_to_num(survey.per_km(table), nan=survey.km_per_unit**-1)
    table[pairs] = survey.km[pairs] * pace
    return [
        Caution(f"{path} has {fault} for {survey.describe(pairs)}, so it is estimated from the coordinates")
    ]


def question_times(times: Floats, survey: Survey, path: Path) -> list[str]:
    """Refuse zeros that stand for no route, and warn of other legs that are too quick or too slow."""
    pace = survey.per_km(times)
    # Where a flat map's unit does not fit the table, its lengths are scaled as if buses drove at 25 km/h.
    off_scale = not survey.geographic and (pace < 3600 / FASTEST_KMH or pace > 3600 / SLOWEST_KMH)
    km = survey.km * np.float32(pace / 144) if off_scale else survey.km
    trusted = survey.geographic or survey.follows(times)
    zeros = survey.without_depots((times == 0) & (km > _NEAR_KM))
    notes: list[str] = []
    if zeros.any():
        _refuse_zeros(times, zeros, km, trusted, survey, path)
        notes.append(f"{path} has a time of 0 for {survey.describe(zeros)}, though the places lie apart")
    if trusted:
        quick = survey.without_depots((times > 0) & (km > _NEAR_KM * 2) & (times < km * (3600 / FASTEST_KMH)))
        if quick.any():
            notes.append(f"{path} means driving at over {FASTEST_KMH:.0f} km/h for {survey.describe(quick)}")
        slow = np.isfinite(times) & (times > km * (5 * (144 if off_scale else pace)) + 3600)
        if slow.any():
            notes.append(
                f"{path} has a time far longer than the distance explains for {survey.describe(slow)}"
            )
    return [Caution(f"{note}; if there is no route, leave the cell empty") for note in notes]


def _refuse_zeros(
    times: Floats, zeros: Pairs, km: np.ndarray, trusted: bool, survey: Survey, path: Path
) -> None:
    far = zeros & (km > _FAR_KM)
    others, wide = times[survey.depots :, survey.depots :] > 0, zeros & (km > 2 * _NEAR_KM)
    # A place that is no time from, or to, any other was not found on the router's map.
    lost = np.zeros(len(others), dtype=bool)
    for axis in (0, 1):
        lost |= ~others.any(axis=axis) & (wide.sum(axis=axis)[survey.depots :] > 1)
    if trusted and far.any():
        pairs = zeros if lost.any() else far
    elif lost.any():
        pairs = zeros
    else:
        return
    names = [survey.names[survey.depots + node] for node in np.flatnonzero(lost)]
    where = f"every leg to or from {some(names)}" if names else survey.describe(pairs)
    apart = f"up to {km[pairs].max():,.1f} km" if survey.geographic else "far"
    raise InputError(
        f"has a time of 0 for {where}, between places that lie {apart} apart; "
        "give the true time, or leave the cell empty where there is no route",
        path,
    )


def question_distances(distances: Floats, times: Floats, survey: Survey, path: Path) -> list[str]:
    """Estimate distances of 0 for legs that take time, and warn of those under the straight line."""
    detour = survey.per_km(distances) * survey.km_per_unit
    if not survey.geographic and not (0.5 < detour < 5 and survey.follows(distances)):
        return []
    notes = []
    zeros = survey.without_depots((distances == 0) & (times > 0) & (survey.km > _FAR_KM))
    if zeros.any():
        notes += _estimate(distances, zeros, "a distance of 0", survey, path)
    short = survey.without_depots(distances < (survey.km * 0.95 - _NEAR_KM) / survey.km_per_unit)
    if short.any() and not detour < 0.95:  # Otherwise the whole table has been questioned.
        notes.append(
            Caution(
                f"{path} has a distance shorter than the straight line for {survey.describe(short)}; "
                "check their figures and coordinates"
            )
        )
    return notes
