"""Where a bus may stand at each place, and which way it then points."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from sbrp.core.road_travel import ANY_HEADING
from sbrp.core.travel import Floats, Indices
from sbrp.roads.graph import Spots, weigh
from sbrp.roads.links import bearings, flattened, point_at, turn_angle
from sbrp.roads.network import RoadNetwork
from sbrp.roads.snapping import Snaps

CORNER_KM = 0.015
"""A place this near a junction is on the corner, and may be served from any of its streets."""
CENTRE_LINE_KM = 0.002
"""A place this near the middle of the street shows no side."""
_SIGHT_KM = 0.01


class Kerb(IntEnum):
    """Whether the bus must have a place on its door side."""

    TURNS_ROUND = 0  # A school or depot.
    ON_MAIN_ROADS = 1
    ALWAYS = 2
    NEVER = 3


@dataclass(frozen=True, kw_only=True)
class Berths:
    first: Indices  # By place, and one more.
    spots: Spots  # By berth.
    km: Floats  # By spot: from the start of its link.
    headings: Indices  # By berth, as are the rest.
    sides: Indices  # Where the place lies: 1 to the right, -1 to the left, 0 if that does not show.
    must_cross: Indices  # The places that ask for the door side and cannot have it.


def find_berths(network: RoadNetwork, places: Floats, kerbs: Indices, snaps: Snaps) -> Berths:
    links, streets = network.links, network.streets
    place, link, km = _candidates(network, snaps, kerbs == Kerb.TURNS_ROUND)
    backwards, length = link % 2 == 1, links.km[link]

    def position(along: Floats) -> Floats:
        return point_at(streets, links, link // 2, np.where(backwards, length - along, along))

    heading = bearings(position(km - _SIGHT_KM), position(km + _SIGHT_KM))
    here = position(km)
    gap = np.hypot(*flattened(places[place] - here, float(np.median(places[:, 1]))).T)
    rightwards = gap * np.sin(np.radians(turn_angle(heading, bearings(here, places[place]))))
    side = np.where(np.abs(rightwards) < CENTRE_LINE_KM, 0, np.sign(rightwards)).astype(np.intp)
    uncrossed = network.settings.no_crossing
    main = np.array([s.main or s.kind.removesuffix("_link") in uncrossed for s in streets.streets])
    main = main[links.street[link]]
    asked = (kerbs[place] == Kerb.ALWAYS) | ((kerbs[place] == Kerb.ON_MAIN_ROADS) & main)
    crossing = asked & (side == (1 if network.drives_on_left else -1))

    # A link under a restriction has several states, and each is a berth of its own.
    by_link = np.argsort(network.link_of, kind="stable")
    spot, index = _runs(np.searchsorted(network.link_of[by_link], [link, link + 1]))
    state = by_link[index]
    turns_round = kerbs[place[spot]] == Kerb.TURNS_ROUND
    faults = np.where(turns_round, 0, 2 * ~network.on_circuit[state] + crossing[spot])
    fewest = np.full(len(places), faults.max())
    np.minimum.at(fewest, place[spot], faults)
    kept = faults == fewest[place[spot]]
    spot, state, turns_round = spot[kept], state[kept], turns_round[kept]

    opens = np.flatnonzero(~turns_round | (np.diff(place[spot], prepend=-1) > 0))
    share = km[spot] / np.maximum(length[spot], 1e-12)
    offset = weigh(links.seconds[link[spot]] * share, km[spot])
    offset = np.where(km[spot] >= length[spot], network.weights[state], offset)
    lead = spot[opens]
    return Berths(
        first=np.searchsorted(place[lead], np.arange(len(places) + 1)),
        spots=Spots(np.append(opens, len(spot)), state, offset),
        km=km[spot],
        headings=np.where(turns_round[opens], ANY_HEADING, np.round(heading[lead]) % 360).astype(np.intp),
        sides=np.where(turns_round[opens], 0, side[lead]),
        must_cross=np.flatnonzero(fewest % 2),
    )


def _runs(bounds: Indices) -> tuple[Indices, Indices]:
    """For ranges given as a row of starts and a row of ends: each member's range, and the member."""
    counts = bounds[1] - bounds[0]
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) + (bounds[0] - np.cumsum(counts) + counts)[owner]


def _candidates(
    network: RoadNetwork, snaps: Snaps, turns_round: np.ndarray
) -> tuple[Indices, Indices, Floats]:
    """Places in order, each with a link that passes it and the km along that link."""
    links, streets = network.links, network.streets
    forwards = 2 * snaps.piece
    length = links.km[forwards]
    tip = np.where(snaps.along < length / 2, links.start[forwards], links.end[forwards])
    drivable = np.isfinite(links.seconds)
    usable = drivable & np.array([street.can_stop for street in streets.streets])[links.street]
    enterable = np.bincount(links.end[usable], minlength=len(streets.points)) > 0
    at_corner = (np.minimum(snaps.along, length - snaps.along) < CORNER_KM) & ~streets.barriers[tip]
    at_corner &= enterable[tip]

    def meeting(places: Indices, among: np.ndarray, ends: Indices) -> tuple[Indices, Indices]:
        ordered = np.flatnonzero(among)[np.argsort(ends[among], kind="stable")]
        owner, index = _runs(np.searchsorted(ends[ordered], [tip[places], tip[places] + 1]))
        return places[owner], ordered[index]

    midway = np.flatnonzero(~at_corner)
    arriving = meeting(np.flatnonzero(at_corner), usable, links.end)
    leaving = meeting(np.flatnonzero(at_corner & turns_round), drivable, links.start)
    groups = (
        (midway, forwards[midway], snaps.along[midway]),
        (midway, forwards[midway] + 1, (length - snaps.along)[midway]),
        (*arriving, links.km[arriving[1]]),
        (*leaving, np.zeros(len(leaving[1]))),
    )
    place, link, km = (np.concatenate(column) for column in zip(*groups, strict=True))
    order = np.flatnonzero(drivable[link])[np.argsort(place[drivable[link]], kind="stable")]
    return place[order], link[order], np.clip(km[order], 0, links.km[link[order]])
