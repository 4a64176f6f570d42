"""Travel along the quickest roads between an instance's places."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from sbrp.core import InputError, Instance
from sbrp.core.travel import Floats
from sbrp.core.wording import some
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.instances.geography import great_circle_km
from sbrp.formats.instances.rule_record import FileTravel
from sbrp.formats.tables.limits import require_matrix_size
from sbrp.formats.travel.matrix import unreachable_notes
from sbrp.formats.travel.place_list import place_kinds
from sbrp.formats.travel.road_files import Segments, load_segments

FAR_FROM_ROAD_KM = 0.2
_OFF_THE_MAP_KM = 5.0
_PREFER_NETWORK_KM = 0.05


def read_roads(path: Path, instance: Instance, notes: list[str]) -> FileTravel:
    """Each place moves to the nearest point of a road; places at one spot share a row of the matrices."""
    if not instance.travel.geographic:
        raise InputError("roads need latitude and longitude, but this instance has x and y", path)
    spots, rows = np.unique(instance.coordinates, axis=0, return_inverse=True)
    require_matrix_size(len(spots), path)
    segments = load_segments(path)
    nearest, along, away = _snap(segments, spots)
    notes += _far_notes(instance, away[rows.ravel()], path)
    network = _Network.build(*_cut(segments, nearest, along))
    times, km = network.matrices()
    travel = FileTravel(
        times=times,
        distances=km * in_unit(1.0, "km", instance.travel.unit),
        rows=tuple(rows.ravel().tolist()),
        unit=instance.travel.unit,
        geographic=True,
        path=_Paths(network, times),
        option="roads",
        file=path,
    )
    notes += unreachable_notes(travel, instance)
    return travel


def _far_notes(instance: Instance, away: Floats, path: Path) -> list[str]:
    if away.min() > _OFF_THE_MAP_KM:
        raise InputError(
            f"does not cover the district: the nearest place is {away.min():,.0f} km from its roads", path
        )
    kinds = place_kinds(instance)
    far = [
        f"{kinds[node]} {instance.nodes[node].id} ({away[node] * 1000:,.0f} m)"
        for node in np.argsort(-away, kind="stable")
        if away[node] > FAR_FROM_ROAD_KM
    ]
    return [f"far from any road, and served at the nearest one: {some(far, 20)}"] if far else []


def _snap(segments: Segments, spots: Floats) -> tuple[np.ndarray, Floats, Floats]:
    """For each spot: its segment, the share of the way along it, and the km to that point.

    Buses do not stop on motorways. A map's edge leaves stubs that cannot be both entered and left,
    so a road of the main network is preferred if it is nearly as close.
    """
    size = len(segments.points)
    links = csr_array((np.ones(len(segments.ends)), tuple(segments.ends.T)), shape=(size, size))
    _, component = connected_components(links, connection="strong")
    in_network = (component[segments.ends] == np.bincount(component).argmax()).all(axis=1)
    usable = segments.can_stop if segments.can_stop.any() else ~segments.can_stop
    anywhere = _nearest(segments, np.flatnonzero(usable), spots)
    if not (usable & in_network).any():
        return anywhere
    networked = _nearest(segments, np.flatnonzero(usable & in_network), spots)
    preferred = networked[2] <= anywhere[2] + _PREFER_NETWORK_KM
    segment, along, away = (np.where(preferred, *pair) for pair in zip(networked, anywhere, strict=True))
    return segment, along, away


def _nearest(segments: Segments, among: np.ndarray, spots: Floats) -> tuple[np.ndarray, Floats, Floats]:
    import shapely

    flatten = np.array([np.cos(np.radians(np.median(spots[:, 1]))), 1.0])
    lines = segments.points[segments.ends[among]]
    found = shapely.STRtree(shapely.linestrings(lines * flatten)).nearest(shapely.points(spots * flatten))
    start, step = lines[found, 0], lines[found, 1] - lines[found, 0]
    projected = ((spots - start) * step * flatten**2).sum(axis=1)
    along = np.clip(projected / np.maximum(((step * flatten) ** 2).sum(axis=1), 1e-30), 0.0, 1.0)
    return among[found], along, great_circle_km(spots, start + along[:, None] * step)


def _cut(segments: Segments, nearest: np.ndarray, along: Floats) -> tuple[Segments, np.ndarray]:
    """The segments with a point added wherever a place lies inside one, and each place's point."""
    points, anchors = segments.points.tolist(), []
    cuts: dict[tuple[int, int], dict[float, int]] = {}
    for (start, end), share in zip(segments.ends[nearest].tolist(), along.tolist(), strict=True):
        if start > end:
            start, end, share = end, start, 1 - share
        on_segment = cuts.setdefault((start, end), {0.0: start, 1.0: end})
        anchors.append(on_segment.setdefault(round(share, 9), len(points)))
        if anchors[-1] == len(points):
            points.append(segments.points[start] * (1 - share) + segments.points[end] * share)
    pieces = []
    for index, (start, end) in enumerate(segments.ends.tolist()):
        stations = cuts.get((min(start, end), max(start, end)), {0.0: min(start, end), 1.0: max(start, end)})
        for (here, first), (there, second) in pairwise(sorted(stations.items(), reverse=start > end)):
            pieces.append((index, first, second, abs(there - here)))
    table = np.array(pieces)
    whole, ends, shares = table[:, 0].astype(int), table[:, 1:3].astype(int), table[:, 3]
    km, seconds = segments.km[whole] * shares, segments.seconds[whole] * shares
    return Segments(np.array(points), ends, km, seconds, segments.can_stop[whole]), np.array(anchors)


@dataclass(frozen=True)
class _Network:
    """Seconds and km between neighbouring points, and the point at which each place lies."""

    points: Floats
    seconds: Any
    km: Any
    anchors: np.ndarray

    @classmethod
    def build(cls, segments: Segments, anchors: np.ndarray) -> "_Network":
        """Keeps the quickest of parallel segments, which a sparse array would add up."""
        by_time = np.argsort(segments.seconds, kind="stable")
        kept = by_time[np.unique(segments.ends[by_time], axis=0, return_index=True)[1]]
        cells, shape = tuple(segments.ends[kept].T.astype(np.int32)), (len(segments.points),) * 2
        seconds, km = (
            csr_array((part[kept], cells), shape=shape) for part in (segments.seconds, segments.km)
        )
        return cls(segments.points, seconds, km, anchors)

    def matrices(self) -> tuple[Floats, Floats]:
        """Seconds between places, and the km of those same quickest ways."""
        times, km = np.empty((2, len(self.anchors), len(self.anchors)))
        links = self.km.tocoo()
        for row, source in enumerate(self.anchors):
            seconds, before = dijkstra(self.seconds, indices=source, return_predecessors=True)
            in_tree = before[links.col] == links.row
            driven = np.zeros(len(before))
            driven[links.col[in_tree]] = links.data[in_tree]
            # Each round doubles the number of steps back towards the source that a point has summed.
            before = np.where(before < 0, source, before)
            while (before[self.anchors] != source).any():
                driven, before = driven + driven[before], before[before]
            times[row], km[row] = seconds[self.anchors], driven[self.anchors]
        return times, km


@dataclass(frozen=True)
class _Paths:
    """The points driven between two rows, found on demand; none where there is no route."""

    network: _Network
    times: Floats

    def __call__(self, origin: int, destination: int) -> list[tuple[float, float]]:
        if np.isinf(seconds := self.times[origin, destination]):
            return []
        source, trail = self.network.anchors[origin], [self.network.anchors[destination]]
        _, before = dijkstra(
            self.network.seconds, indices=source, return_predecessors=True, limit=seconds + 1
        )
        while trail[-1] != source:
            trail.append(before[trail[-1]])
        return [(x, y) for x, y in self.network.points[trail[::-1]].tolist()]
