"""Catch latitudes and longitudes that cannot be meant, before they turn into a plan."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbrp.core import Travel
from sbrp.core.travel import Floats
from sbrp.core.wording import Caution, some
from sbrp.formats.tables.cells import parse_number
from sbrp.formats.tables.table import Row

great_circle_km = Travel(metric="great_circle", speed=1.0).distances

_NEAR_KM = 30.0
_FAR_KM = 200.0
_ANTARCTIC = -60.0


class Sited(NamedTuple):
    """A place as its row gives it; x is the longitude."""

    kind: str
    id: str
    x: float
    y: float
    row: Row

    @property
    def label(self) -> str:
        return f"{self.kind} {self.id}"


Groups = Sequence[Sequence[Sited]]


def parse_degrees(text: str, hemispheres: str) -> float:
    if text[-1] in hemispheres and not text.isalpha():
        return abs(parse_number(text[:-1].rstrip("° "), grouping=False)) * (-1 if text[-1] in "WS" else 1)
    return parse_number(text, grouping=False)


def _points(places: Sequence[Sited]) -> Floats:
    return np.array([(place.x, place.y) for place in places]).reshape(-1, 2)


def look_like_degrees(groups: Groups) -> bool:
    """Whether most x and y lie within a degree of a point far from the origin, as no flat map's would."""
    points = _points([place for group in groups for place in group])
    centre = np.median(points, axis=0)
    spread = np.median(np.abs(points - centre).max(axis=1))
    return bool(0 < spread < 0.5 and 5 < np.abs(centre).max() <= 180 and (points % 1).any())


def require_plausible(groups: Groups) -> list[str]:
    """Refuse places at (0, 0), off the globe, swapped or with a lost sign; return notes on far ones."""
    places = [place for group in groups for place in group]
    points = _points(places)
    lon, lat = np.abs(points).T
    _refuse(places, (lon < 1e-6) & (lat < 1e-6), "is at (0, 0), the mark of an address that was not found")
    _refuse(places, (lat > 90) & (lat <= 180) & (lon <= 90), "has latitude and longitude swapped")
    _refuse(places, (lat > 90) | (lon > 180), "is off the globe: latitude runs to 90 and longitude to 180")
    centre, spread = _centre(groups)
    away = great_circle_km(points, centre)
    outlying = away > max(_NEAR_KM, 5 * spread)
    rest = f"the rest lie around ({centre[1]:.3f}, {centre[0]:.3f})"
    for mended, fault in (
        (points[:, ::-1], "seems to have latitude and longitude swapped"),
        (points * (-1, 1), "seems to have the wrong sign on its longitude"),
        (points * (1, -1), "seems to have the wrong sign on its latitude"),
    ):
        nearer = great_circle_km(mended, centre) < np.minimum(away / 4, _FAR_KM)
        _refuse(places, outlying & nearer, f"{fault}: {rest}")
    _refuse(places, points[:, 1] < _ANTARCTIC, "is in Antarctica, so latitude and longitude seem swapped")
    far = [f"{places[i].label} ({away[i]:,.0f} km)" for i in np.flatnonzero(outlying & (away > _FAR_KM))]
    return [Caution(f"far from the other places, so check the coordinates: {some(far)}")] if far else []


def _centre(groups: Groups) -> tuple[Floats, float]:
    """The most central place, and how far the near ones lie from it. Each table has an equal vote."""
    samples = [_points(group[:: max(1, len(group) // 100)]) for group in groups if group]
    points = np.concatenate(samples)
    weights = np.concatenate([np.full(len(sample), 1 / len(sample)) for sample in samples])
    apart = great_circle_km(points[:, None], points)
    central = int(np.argmin(apart @ weights + 1e6 * (points[:, 1] < _ANTARCTIC)))
    return points[central], float(np.quantile(apart[central], 0.25, method="lower"))


def _refuse(places: Sequence[Sited], faulty: np.ndarray, fault: str) -> None:
    if not faulty.any():
        return
    first, *others = (places[i] for i in np.flatnonzero(faulty).tolist())
    also = some([f"{place.label} (line {place.row.line})" for place in others], 20)
    given = f"latitude {first.y:g}, longitude {first.x:g}"
    raise first.row.error(
        f"{first.label} ({given}) {fault}; correct its coordinates" + (f". Likewise: {also}" if also else "")
    )
