"""Turn a trail into a line to draw and directions to follow."""

from collections.abc import Iterator

import numpy as np

from sbrp.core.drives import Drive, StreetLine
from sbrp.core.travel import Floats
from sbrp.roads.links import point_at
from sbrp.roads.network import RoadNetwork
from sbrp.roads.router import Trail


def drive_of(network: RoadNetwork, trail: Trail | None) -> Drive:
    if trail is None:
        return Drive(np.empty((0, 2)))
    lines = [_points(network, *stretch) for stretch in _stretches(network, trail)]
    return Drive(np.concatenate([lines[0], *(line[1:] for line in lines[1:])]))


def _stretches(network: RoadNetwork, trail: Trail) -> Iterator[tuple[int, float, float]]:
    """Each link with the km at which the bus enters and leaves it."""
    for at, link in enumerate(trail.links.tolist()):
        last = at == len(trail.links) - 1
        yield link, 0.0 if at else trail.start_km, trail.end_km if last else float(network.links.km[link])


def _points(network: RoadNetwork, link: int, start: float, end: float) -> Floats:
    streets, links, piece = network.streets, network.links, link // 2
    if link % 2:
        return _points(network, link - 1, links.km[link] - end, links.km[link] - start)[::-1]
    first, after = links.first_segment[piece : piece + 2]
    line = streets.points[np.append(streets.ends[first, 0], streets.ends[first:after, 1])]
    if start == 0 and end == links.km[link]:
        return line
    along = links.chainage[first : after + 1] - links.chainage[first]
    tips = point_at(streets, links, np.array([piece, piece]), np.array([start, end]))
    return np.concatenate([tips[:1], line[(along > start + 1e-9) & (along < end - 1e-9)], tips[1:]])


def street_lines(network: RoadNetwork) -> Iterator[StreetLine]:
    links = network.links
    for link in range(0, len(links.km), 2):
        street = network.streets.streets[links.street[link]]
        yield StreetLine(street.name, street.kind, _points(network, link, 0.0, links.km[link]))
