"""Load the roads that a bus may drive from an OpenStreetMap or GraphML file, with osmnx."""

import bz2
import gzip
import io
import math
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import KM_PER_MILE, Floats
from sbrp.formats.instances.geography import great_circle_km
from sbrp.formats.tables.limits import MAX_FILE_BYTES, require_file_size
from sbrp.formats.tables.text import decode, read_bytes

SPEED_BY_CLASS = {
    "motorway": 90.0,
    "trunk": 70.0,
    "primary": 55.0,
    "secondary": 50.0,
    "tertiary": 40.0,
    "unclassified": 35.0,
    "residential": 30.0,
    "road": 30.0,
    "busway": 30.0,
    "service": 15.0,
    "living_street": 10.0,
}
"""The classes of road that a bus may use, with km/h for those that state no limit."""


class Segments(NamedTuple):
    """Straight, directed pieces of road between rows of `points`, which are (longitude, latitude)."""

    points: Floats
    ends: np.ndarray
    km: Floats
    seconds: Floats
    can_stop: np.ndarray


def load_segments(path: Path) -> Segments:
    """Every direction of every drivable road in the file."""
    try:
        import osmnx
    except ImportError:
        raise InputError("--roads needs osmnx; install it with: pip install 'osmnx>=2'") from None
    text = _xml_text(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = _graphml(osmnx, text) if "<graphml" in text[:5000] else _osm(osmnx, text, path)
            segments = _segments(graph)
    except InputError:
        raise
    except ElementTree.ParseError as error:
        raise InputError(
            f"is not well-formed XML ({error}); export it again", path, error.position[0]
        ) from None
    except Exception as error:  # osmnx and networkx raise many kinds for a file that lacks what they expect.
        raise InputError(f"is not a usable road map ({type(error).__name__}: {error})", path) from None
    if not len(segments.ends):
        raise _no_roads(path)
    if not (np.abs(segments.points) <= (180, 90)).all():
        raise InputError("its x and y are not longitude and latitude, and it names no other crs", path)
    return segments


def _no_roads(path: Path) -> InputError:
    return InputError("has no road that a bus may drive; export an area with streets", path)


def _xml_text(path: Path) -> str:
    data = read_bytes(path)
    if b"OSMHeader" in data[:100]:
        raise InputError("is a .pbf file; convert it first, as with: osmium cat map.osm.pbf -o map.osm", path)
    if data.startswith((b"\x1f\x8b", b"BZh")):
        packed = io.BytesIO(data)
        try:
            with bz2.BZ2File(packed) if data.startswith(b"BZh") else gzip.GzipFile(fileobj=packed) as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError) as error:
            raise InputError(f"cannot be unpacked: {error}", path) from None
        require_file_size(len(data), path)
    text = decode(data, path).lstrip()
    if not text.startswith("<"):
        raise InputError("is neither OpenStreetMap XML nor GraphML", path)
    return re.sub(r"^<\?xml[^>]*>", "", text)  # Its declared encoding no longer applies.


def _graphml(osmnx: Any, text: str) -> Any:
    """Read by networkx, since osmnx's own loader refuses the ids and flags that other programs write."""
    import networkx
    import shapely

    graph = networkx.parse_graphml(text, force_multigraph=True).to_directed()
    for _, node in graph.nodes(data=True):
        node["x"], node["y"] = float(node.get("x", node.get("lon"))), float(node.get("y", node.get("lat")))
    for *_, edge in graph.edges(data=True):
        if "geometry" in edge:
            edge["geometry"] = shapely.from_wkt(edge["geometry"])
    if osmnx.projection.is_projected(graph.graph.setdefault("crs", "epsg:4326")):
        graph.graph["simplified"] = True  # Otherwise osmnx leaves the edges' geometry unprojected.
        graph = osmnx.project_graph(graph, to_latlong=True)
    return graph


def _osm(osmnx: Any, text: str, path: Path) -> Any:
    """osmnx loads every way in a file, buildings and footpaths too, so it is given only the roads."""
    root = ElementTree.fromstring(text)
    nodes = {node.get("id"): node for node in root.iterfind("node") if node.get("lat")}
    ways = [piece for way in root.iterfind("way") for piece in _road_pieces(way, nodes)]
    if not ways:
        raise _no_roads(path)
    roads = ElementTree.Element("osm")
    for name in dict.fromkeys(step.get("ref") for way in ways for step in way.iterfind("nd")):
        ElementTree.SubElement(roads, "node", {key: nodes[name].attrib[key] for key in ("id", "lat", "lon")})
    for number, way in enumerate(ways, 1):
        way.set("id", str(number))
        roads.append(way)
    with tempfile.TemporaryDirectory() as folder:
        ElementTree.ElementTree(roads).write(file := Path(folder, "roads.osm"), encoding="utf-8")
        return osmnx.graph_from_xml(file, simplify=False, retain_all=True)


def _road_pieces(way: ElementTree.Element, nodes: Mapping[Any, Any]) -> Iterator[ElementTree.Element]:
    """The stretches of a drivable way whose nodes the file has; a clipped map lacks some."""
    tags = {tag.get("k", ""): tag.get("v", "") for tag in way.iterfind("tag")}
    if "highway" not in tags or way.get("action") == "delete" or not _drivable(tags):
        return
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if implied else "no")
    for present, steps in groupby(way.iterfind("nd"), lambda step: step.get("ref") in nodes):
        piece = ElementTree.Element("way")
        piece.extend(list(steps))
        if present and len(piece) > 1:
            kept = {"highway": tags["highway"], "maxspeed": tags.get("maxspeed", ""), "oneway": oneway}
            piece.extend([ElementTree.Element("tag", k=key, v=value) for key, value in kept.items()])
            yield piece


def _classes(tags: Mapping[str, Any]) -> list[str]:
    """A road's classes; an edge that osmnx merged from several ways lists them all."""
    return [name.removesuffix("_link") for name in re.findall(r"\w+", str(tags.get("highway", "")))] or [
        "road"
    ]


def _drivable(tags: Mapping[str, Any]) -> bool:
    if tags.get("area") == "yes" or not all(name in SPEED_BY_CLASS for name in _classes(tags)):
        return False
    most_specific_first = ("bus", "psv", "motor_vehicle", "vehicle", "access")
    return next((tags[key] for key in most_specific_first if key in tags), "yes") not in ("no", "private")


def _speed(tags: Mapping[str, Any]) -> float:
    """km/h: a speed that the graph states, else the lowest limit, else that of the class."""
    for key in ("speed_kph", "maxspeed"):
        stated = re.findall(r"(\d+(?:\.\d+)?) ?(mph)?", str(tags.get(key, "")))
        if limits := [float(number) * (KM_PER_MILE if mph else 1) for number, mph in stated if float(number)]:
            return min(limits)
    return min(SPEED_BY_CLASS[name] for name in _classes(tags))


def _stated(tags: Mapping[str, Any], key: str) -> float:
    value = float(tags.get(key) or "nan")
    return value if 0 <= value < np.inf else np.nan


def _segments(graph: Any) -> Segments:
    row = {node: i for i, node in enumerate(graph)}
    points = [(node["x"], node["y"]) for _, node in graph.nodes(data=True)]
    bends: dict[tuple[Any, ...], int] = {}
    edges: list[tuple[float, float, float, bool]] = []
    pieces = []
    for start, end, tags in graph.edges(data=True):
        if not _drivable(tags):
            continue
        chain = [row[start]]
        for point in _bends(tags, points[row[start]]):
            # Both directions of a street share its bends, so that a place on it is reached from both.
            chain.append(bends.setdefault((frozenset((start, end)), point), len(points)))
            if chain[-1] == len(points):
                points.append(point)
        pieces += [(len(edges), *pair) for pair in pairwise([*chain, row[end]])]
        stopping = "motorway" not in _classes(tags)
        edges.append((_stated(tags, "length") / 1000, _stated(tags, "travel_time"), _speed(tags), stopping))
    located, table = np.array(points).reshape(-1, 2), np.array(pieces, dtype=int).reshape(-1, 3)
    edge, ends = table[:, 0], table[:, 1:]
    length, seconds, speed, can_stop = np.array(edges, dtype=float).reshape(-1, 4)[edge].T
    drawn = np.maximum(great_circle_km(located[ends[:, 0]], located[ends[:, 1]]), 1e-9)
    share = drawn / np.bincount(edge, drawn)[edge]
    km = np.where(np.isnan(length), drawn, length * share)
    seconds = np.where(np.isnan(seconds), km / speed * 3600, seconds * share)
    return Segments(located, ends, km, seconds, can_stop > 0)


def _bends(tags: Mapping[str, Any], start: tuple[float, float]) -> list[tuple[float, float]]:
    """The points between an edge's ends, in driving order."""
    if tags.get("geometry") is None:
        return []
    line = [(point[0], point[1]) for point in tags["geometry"].coords]
    return line[1:-1] if math.dist(line[0], start) <= math.dist(line[-1], start) else line[-2:0:-1]
