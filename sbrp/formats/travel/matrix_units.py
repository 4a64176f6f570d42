"""Settle the units of a travel table where its format leaves them open, and question those that it states."""

from pathlib import Path

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import KM_IN, Floats
from sbrp.core.wording import Caution
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.travel.matrix_cells import DISTANCE_UNITS, TIME_UNITS, TravelFigures
from sbrp.formats.travel.matrix_survey import Survey

FASTEST_KMH = 250.0
SLOWEST_KMH = 4.0  # Along the straight line. Metres taken for seconds give 3.6 at most.
_HOW_READ = "unless a heading, or a square table's corner cell, says `minutes`, `metres` or `miles`"


def settle_units(figures: TravelFigures, survey: Survey, unit: str, path: Path, notes: list[str]) -> None:
    """Bring the figures to seconds and `unit`, in place."""
    if figures.cost and figures.times is not None:
        pace = survey.per_km(figures.times)
        if pace > 3600 / SLOWEST_KMH and _distance_unit(figures.times, survey):
            figures.times, figures.distances, figures.open_distance = None, figures.times, figures.cost
        elif _drivable(pace):
            notes.append(Caution(f"{path}: {figures.cost} was read as seconds, which fits the coordinates"))
        else:
            raise InputError(
                f"{figures.cost} fits the coordinates neither as seconds nor as metres; "
                "rename the column to `seconds`, `minutes` or `hours`",
                path,
            )
    elif figures.times is not None and figures.distances is None and _straight_metres(figures.times, survey):
        figures.times, figures.distances, figures.open_distance = None, figures.times, "the table"
    if figures.open_time and figures.times is not None:
        pace = survey.per_km(figures.times)
        seconds = next((each for each in (60.0, 1.0, 3600.0) if _drivable(pace * each)), 60.0)
        figures.times *= seconds
        said = _assumed(figures.open_time, TIME_UNITS[seconds][-1], path)
        notes.append(said if seconds == 60 else Caution(said))  # Minutes are ArcGIS's default.
    if figures.open_distance and figures.distances is not None:
        given = _distance_unit(figures.distances, survey) or (unit if unit in KM_IN else "km")
        figures.distances *= in_unit(1.0, given, unit)
        notes.append(Caution(_assumed(figures.open_distance, DISTANCE_UNITS[given][-1], path)))


def _assumed(heading: str, unit: str, path: Path) -> str:
    return (
        f"{path}: {heading} states no unit, and was read as {unit}; if that is wrong, head it with its unit"
    )


def _drivable(seconds_per_km: float) -> bool:
    return 3600 / 150 < seconds_per_km <= 3600 / SLOWEST_KMH


def _distance_unit(distances: Floats, survey: Survey) -> str | None:
    """The smallest unit in which the roads are no shorter than the straight line, if they are near it."""
    least, usual = survey.per_km(distances, 0.1), survey.per_km(distances)
    fitting = (unit for unit in DISTANCE_UNITS if least * KM_IN[unit] > 0.95 and usual * KM_IN[unit] < 4)
    return min(fitting, key=KM_IN.__getitem__, default=None)


def _straight_metres(table: Floats, survey: Survey) -> bool:
    """QGIS's square distance matrix names no unit, and would pass for seconds."""
    spread = (survey.per_km(table, share) for share in (0.05, 0.95))
    return survey.geographic and len(table) > 3 and all(990 < metres < 1010 for metres in spread)


def question_units(times: Floats, distances: Floats, survey: Survey, path: Path) -> list[str]:
    """A wrong unit gives a plan that looks fine and cannot be driven.

    A flat map's own unit may be the wrong one, and its table right, so there it is only a warning.
    """
    seconds, km = times[survey.sample], distances[survey.sample] * survey.km_per_unit
    driven = np.isfinite(seconds) & np.isfinite(km) & (seconds > 0) & (km > 0)
    speed = float(np.median(km[driven]) / np.median(seconds[driven]) * 3600) if driven.any() else np.nan
    detour = survey.per_km(distances) * survey.km_per_unit
    doubts = []
    if speed > FASTEST_KMH:
        doubts.append(f"its figures mean driving at {speed:,.0f} km/h")
    if detour < 0.95 or detour > 5:
        times_over = f"{detour:,.0f}" if detour > 5 else f"{detour:.2g}"
        fitting = _distance_unit(distances, survey) is not None and 0.5 < detour < 1
        doubts.append(
            f"its distances are typically {times_over} times the straight line between the places"
            + (", as if miles were read as km" if fitting else "")
        )
    if not doubts and speed < SLOWEST_KMH * 1.3:
        doubts.append(f"its figures mean driving at {speed:.2g} km/h")
    if not doubts:
        return []
    doubt = ", and ".join(doubts)
    if not survey.geographic:
        return [Caution(f"{path}: {doubt}; check the units in its headings, and the setting distance_unit")]
    cause = f"{doubt}; times are read as seconds and distances as km (in a reply, metres) {_HOW_READ}"
    if speed > FASTEST_KMH or detour < 0.01:
        raise InputError(cause, path)
    return [Caution(f"{path}: {cause}")]
