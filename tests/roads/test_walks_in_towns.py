"""Walks in random towns, against slow obvious code."""

import math
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

from tests.roads.on_foot import UNCROSSED, about, mapped, walks
from tests.roads.sketches import write_map


def plain_walks(nodes, kinds, crossings, places):
    """Km between places, each given as (way, share, side, km from it). A walker stands at (node, towards,
    side), and may step round the node to any other such spot that no dangerous road parts from it.
    """
    graph = nx.Graph()

    def angle(node, towards, side=0):
        east, north = np.subtract(nodes[towards], nodes[node])
        return (math.atan2(north, east) + side * 1e-6) % math.tau

    for node in nodes:
        arms = {way.replace(node, ""): kind for way, kind in kinds.items() if node in way}
        dangerous = ["trunk"] if node in crossings else ["trunk", "primary"]
        walls = [angle(node, towards) for towards, kind in arms.items() if kind in dangerous]
        for spots in combinations(product([node], arms, (1, -1)), 2):
            low, high = sorted(angle(*spot) for spot in spots)
            if sum(low < wall < high for wall in walls) in (0, len(walls)):
                graph.add_edge(*spots, weight=0)
    for (way, kind), side in product(kinds.items(), (1, -1)):
        on = {(*way, side): 0, (*way[::-1], -side): 1}
        on |= {n: p[1] for n, p in enumerate(places) if p[0] == way and (kind != "primary" or p[2] == side)}
        for one, other in combinations(on, 2) if kind != "trunk" else ():
            graph.add_edge(one, other, weight=abs(on[one] - on[other]) * math.dist(*map(nodes.get, way)))
    return {
        (n, m): places[n][3] + km + places[m][3]
        for n in range(len(places))
        for m, km in nx.single_source_dijkstra_path_length(graph, n).items()
        if isinstance(m, int)
    }


@pytest.mark.parametrize("seed", range(8))
def test_walks_in_a_random_town_are_the_shortest_safe_ones(tmp_path, seed):
    rng = np.random.default_rng(seed)
    name = {cell: chr(0x100 + index) for index, cell in enumerate(product(range(7), repeat=2))}
    nodes = {
        letter: tuple(0.3 * np.array(cell) + rng.uniform(-0.05, 0.05, 2)) for cell, letter in name.items()
    }
    kinds = {
        name[x, y] + name[x + east, y + north]: rng.choice(
            ["residential", "primary", "trunk"], p=[0.5, 0.35, 0.15]
        )
        for (x, y), (east, north) in product(name, [(0, 1), (1, 0)])
        if (x + east, y + north) in name and rng.random() > 0.1
    }
    crossings = {node for node in nodes if rng.random() < 0.15}
    tagged = {node: (*place, *["highway=crossing"] * (node in crossings)) for node, place in nodes.items()}
    path = write_map(tmp_path / "map.osm", tagged, [f"{way} highway={kind}" for way, kind in kinds.items()])
    walkable = [way for way, kind in kinds.items() if kind != "trunk"]
    places = [
        (str(rng.choice(walkable)), rng.uniform(0.3, 0.7), int(rng.choice([1, -1])), rng.uniform(0.004, 0.02))
        for _ in range(70)
    ]
    spots = []
    for way, share, side, away in places:
        start, end = (complex(*nodes[node]) for node in way)
        spot = start + (end - start) * (share + 1j * side * away / abs(end - start))
        spots.append((spot.real, spot.imag))
    limit = rng.choice([0.45, 0.9, 3])
    found = mapped(path, spots[:40], spots[40:], max_walk=limit, students={"stop": "c0"}, **UNCROSSED)
    expected = {
        (f"s{home}", f"c{stop - 40}"): about(km)
        for (home, stop), km in plain_walks(nodes, kinds, crossings, places).items()
        if home < 40 <= stop and (km <= limit or stop == 40)
    }
    assert len(expected) > 30
    assert walks(found) == expected
