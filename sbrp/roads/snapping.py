"""Find the point of a street that is nearest to each place."""

from typing import NamedTuple

import numpy as np

from sbrp.core.travel import Floats, Indices
from sbrp.roads.links import flattened
from sbrp.roads.network import RoadNetwork

_SAMPLE_KM, _CANDIDATES = 0.04, 12
_PREFER_NETWORK_KM = 0.15
"""Gates and a map's edge leave scraps of street. The main network wins if it is nearly as close."""


class Snaps(NamedTuple):
    """By place."""

    piece: Indices
    along: Floats  # Km from the start of the piece.
    away: Floats  # Km from the place.


def snap(network: RoadNetwork, places: Floats) -> Snaps:
    streets, links = network.streets, network.links
    piece_of = np.arange(len(links.first_segment) - 1).repeat(np.diff(links.first_segment))
    drivable = np.isfinite(streets.seconds).any(axis=1)
    usable = drivable & np.array([street.can_stop for street in streets.streets])[streets.street_of]
    usable = usable if usable.any() else drivable
    main = usable & network.connected[piece_of]
    found = _nearest(network, np.flatnonzero(main if main.any() else usable), places)
    if main.any() and (usable & ~main).any():
        scraps = _nearest(network, np.flatnonzero(usable & ~main), places)
        found = np.where(scraps[2] + _PREFER_NETWORK_KM < found[2], scraps, found)
    segment = found[0].astype(np.intp)
    piece = piece_of[segment]
    before = links.chainage[segment] - links.chainage[links.first_segment[piece]]
    return Snaps(piece, before + found[1] * streets.km[segment], found[2])


def _nearest(network: RoadNetwork, segments: Indices, places: Floats) -> Floats:
    """Rows of the nearest segment, the share of the way along it, and the km to that point."""
    from scipy.spatial import KDTree

    streets = network.streets
    latitude = float(np.median(streets.points[:, 1]))
    lines, spots = flattened(streets.points, latitude)[streets.ends[segments]], flattened(places, latitude)
    start, step = lines[:, 0], lines[:, 1] - lines[:, 0]
    counts = 1 + (np.hypot(*step.T) / _SAMPLE_KM).astype(np.intp)
    owner = np.arange(len(segments)).repeat(counts)
    shares = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner] + 0.5) / counts[owner]
    samples = KDTree(start[owner] + shares[:, None] * step[owner], balanced_tree=False, compact_nodes=False)
    near = np.sort(owner[np.reshape(samples.query(spots, min(_CANDIDATES, len(owner)))[1], (len(spots), -1))])
    towards = spots[:, None] - start[near]
    share = np.clip((towards * step[near]).sum(-1) / np.maximum((step[near] ** 2).sum(-1), 1e-30), 0, 1)
    away = np.linalg.norm(towards - share[..., None] * step[near], axis=-1)
    best = away.argmin(axis=1)[:, None]
    return np.array([np.take_along_axis(table, best, 1)[:, 0] for table in (segments[near], share, away)])
