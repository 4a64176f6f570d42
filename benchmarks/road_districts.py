"""Seeded districts and maps for the road benchmarks."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium

import sbrp


def on_corners(district: sbrp.Instance, roads: Path, places: int, path: Path) -> Path:
    """Write `district` with invented stops on the map's residential corners, and an unlimited fleet."""
    ends = {
        (node.lon, node.lat)
        for way in osmium.FileProcessor(roads)
        .with_locations()
        .with_filter(osmium.filter.TagFilter(("highway", "residential")))
        if way.is_way()
        for node in way.nodes
        if node.location.valid()
    }
    points, random = np.array(sorted(ends)), np.random.default_rng(0)
    low, high = district.coordinates.min(axis=0), district.coordinates.max(axis=0)
    points = random.permutation(points[((points >= low) & (points <= high)).all(axis=1)])
    wanted = places - len(district.schools) - len(district.depots)
    # A river cuts some corners of the extract off from the schools.
    trial = sbrp.read_instance(_write(district, points[: 2 * wanted], path), roads=roads)
    stops, school = list(trial.stop_node.values()), len(trial.depots)
    round_trip = trial.legs(stops, school)[0] + trial.legs(school, stops)[0]
    return _write(district, points[: len(stops)][np.isfinite(round_trip)][:wanted], path)


def _write(district: sbrp.Instance, points: np.ndarray, path: Path) -> Path:
    """Each stop has 1 to 9 students, for one of the three nearest schools."""
    random = np.random.default_rng(1)
    sites = np.array([(school.x, school.y) for school in district.schools])
    nearest = np.linalg.norm(points[:, None] - sites, axis=2).argsort(axis=1)[:, :3]
    stops = [
        sbrp.Stop(
            id=f"p{n}",
            x=x,
            y=y,
            school=district.schools[random.choice(near)].id,
            students=int(random.integers(1, 10)),
        )
        for n, ((x, y), near) in enumerate(zip(points.tolist(), nearest, strict=True))
    ]
    fleet = [
        sbrp.BusType(name=f"bus {n}", seats=72, fixed_cost=310, cost_per_distance=1.15, depot=depot.id)
        for n, depot in enumerate(district.depots)
    ]
    sbrp.write_instance(replace(district, stops=tuple(stops), fleet=tuple(fleet)), path)
    return path


def grid_city(side: int, places: int, folder: Path) -> tuple[Path, Path]:
    """Write a district and its map: `side` squared junctions about 100 m apart, with every tenth street a
    main road, and every seventh of the others one-way.
    """
    random = np.random.default_rng(0)
    ids = np.arange(side * side).reshape(side, side)
    points = np.column_stack([ids.ravel() % side * 0.0012 - 76.0, ids.ravel() // side * 0.0009 + 40.0])
    points += random.normal(0, 0.0001, points.shape)
    roads = folder / "city.osm.pbf"
    with osmium.SimpleWriter(roads, overwrite=True) as writer:
        for number, point in enumerate(points.tolist(), 1):
            writer.add_node(osmium.osm.mutable.Node(id=number, location=point))
        for number, street in enumerate([*ids + 1, *ids.T + 1]):
            tags = {"highway": "secondary" if number % 10 == 0 else "residential", "name": f"Street {number}"}
            if number % 10 and number % 7 == 3:
                tags["oneway"] = "yes" if number % 2 else "-1"
            writer.add_way(osmium.osm.mutable.Way(id=number + 1, nodes=street.tolist(), tags=tags))
    points, count = random.permutation(points)[:places], places // 150
    schools = [
        sbrp.School(id=f"s{n}", x=x, y=y, earliest=25200 + n % 3 * 3000, latest=26400 + n % 3 * 3000)
        for n, (x, y) in enumerate(points[4 : 4 + count].tolist())
    ]
    district = sbrp.Instance(
        depots=tuple(sbrp.Depot(id=f"y{n}", x=x, y=y) for n, (x, y) in enumerate(points[:4].tolist())),
        fleet=(sbrp.BusType(name="bus", seats=72, fixed_cost=310, cost_per_distance=1.15, depot="y0"),),
        schools=tuple(schools),
        stops=(),
        travel=sbrp.Travel(metric="great_circle", speed=25, scale=1.3),
        rules=sbrp.Rules(ride_limit=3600),
    )
    return _write(district, points[4 + count :], folder / "city.txt"), roads
