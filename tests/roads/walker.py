"""Walk a drawn route over the raw map, as a driver would. Nothing here comes from sbrp.roads."""

import math
import re
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import osmium

from sbrp.validation.trace import trace_routes

ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "road"}
ROADS |= {"service", "living_street", "busway"}
GATES = {"gate", "lift_gate", "swing_gate", "toll_booth", "cattle_grid", "entrance", "border_control", "kerb"}
NEAR = 2e-8
"""Degrees: 2 mm."""


class Move(NamedTuple):
    """Along a segment from node `a` towards node `b`, between two shares of its length."""

    way: int
    a: int
    b: int
    start: float
    end: float


def shut(tags):
    keys = ("bus", "psv", "motor_vehicle", "vehicle", "access")
    access = next((tags[key] for key in keys if key in tags), "yes")
    too_low = too_weak = False
    if height := re.fullmatch(r"([\d.]+)(')?(\d*)\"?", tags.get("maxheight", "")):
        too_low = float(height[1]) * (0.3048 if height[2] else 1) + int(height[3] or 0) * 0.0254 < 3.2
    if weight := re.match(r"([\d.]+) ?(st|lbs)?", tags.get("maxweight", "")):
        too_weak = float(weight[1]) * {None: 1, "st": 0.907, "lbs": 0.000454}[weight[2]] < 14
    return too_low or too_weak or access in ("no", "private", "emergency", "agricultural", "permit")


def directions(tags):
    """Whether a bus may drive a way forwards, and backwards."""
    private = tags.get("service") in ("driveway", "parking_aisle", "drive-through", "emergency_access")
    road = tags["highway"].removesuffix("_link") in ROADS and not private
    if not (road or {tags.get("bus"), tags.get("psv")} & {"yes", "designated"}):
        return False, False
    implied = tags["highway"] == "motorway" or tags.get("junction") == "roundabout"
    oneway = tags.get("oneway:bus", tags.get("oneway", "yes" if implied else "no"))
    if shut(tags) or tags.get("area") == "yes" or oneway == "reversible":
        return False, False
    return oneway != "-1", oneway not in ("yes", "true", "1")


class Walker:
    def __init__(self, path):
        self.where, self.barriers, self.rules = {}, set(), defaultdict(list)
        self.around, self.open = defaultdict(list), set()
        for item in osmium.FileProcessor(str(path)):
            if item.is_node():
                self.where[item.id] = item.lon, item.lat
                if "barrier" in item.tags and (item.tags["barrier"] not in GATES or shut(dict(item.tags))):
                    self.barriers.add(item.id)
            elif item.is_way() and "highway" in item.tags:
                self._add_way(item)
            elif item.is_relation() and "restriction" in item.tags:
                self._add_rule(item)
        self.segments = [segment for own in self.around.values() for segment in own]
        self.lines = np.array([(self.where[a], self.where[b]) for _, a, b in self.segments])
        self.low, self.high = self.lines.min(axis=1).T - NEAR, self.lines.max(axis=1).T + NEAR
        self.nodes_at = defaultdict(list)
        for node in self.around:
            self.nodes_at[self.where[node]].append(node)

    def _add_way(self, way):
        allowed = directions(dict(way.tags))
        for a, b in pairwise(node.ref for node in way.nodes):
            if a in self.where and b in self.where and a != b:
                for segment, is_open in zip([(way.id, a, b), (way.id, b, a)], allowed, strict=True):
                    self.around[segment[1]].append(segment)
                    self.open.update([segment] * is_open)

    def _add_rule(self, relation):
        roles = defaultdict(list)
        for member in relation.members:
            roles[member.role, member.type].append(member.ref)
        if roles["to", "w"] and not re.search("bus|psv", relation.tags.get("except", "")):
            for way in roles["from", "w"]:
                ways = roles["via", "w"] + roles["to", "w"][:1]
                self.rules[way].append((relation.tags["restriction"], roles["via", "n"], ways))

    def _move(self, p, q, before):
        """The move that a piece of line draws, if any. Where ways overlap, one that goes on from `before`."""
        segments = [s for node in self.nodes_at.get(p, ()) for s in self.around[node]]
        segments += [(w, b, a) for node in self.nodes_at.get(q, ()) for w, a, b in self.around[node]]
        if not segments:
            (west, south), (east, north) = self.low, self.high
            boxed = (west <= p[0]) & (p[0] <= east) & (south <= p[1]) & (p[1] <= north)
            segments = [self.segments[index] for index in np.flatnonzero(boxed)]
        moves = []
        for way, a, b in segments:
            origin = complex(*self.where[a])
            step = complex(*self.where[b]) - origin or NEAR
            start, end = ((complex(*point) - origin) / step for point in (p, q))
            slack = NEAR / abs(step)
            if (
                max(abs(start.imag), abs(end.imag), -start.real, end.real - 1) < slack
                and start.real < end.real
            ):
                moves.append(Move(way, a, b, start.real, 1.0 if end.real > 1 - slack else end.real))
        return max(moves, key=lambda m: (m[:3] in self.open, before and m.a in before[1:3]), default=None)

    def faults(self, points):
        """What is wrong with a line along which the bus has no school or depot to turn at."""
        moves = []
        for p, q in pairwise(map(tuple, np.asarray(points).tolist())):
            if math.dist(p, q) < NEAR:
                continue
            if (move := self._move(p, q, moves[-1] if moves else None)) is None:
                return [("off the streets", p)]
            if moves and moves[-1][:3] == move[:3] and moves[-1].end < 1:
                move = move._replace(start=moves.pop().start)
            moves.append(move)
        faults = [("wrong way or closed", self.where[move.a]) for move in moves if move[:3] not in self.open]
        for at, (one, other) in enumerate(pairwise(moves)):
            if (other.a, other.b) == (one.b, one.a):
                if one.end < 1 or not self.is_dead_end(one):
                    faults.append(("U-turn", self.where[one.b]))
            elif one.end < 1 or one.b != other.a:
                faults.append(("jump", self.where[one.b]))
            elif one.b in self.barriers:
                faults.append(("barrier", self.where[one.b]))
            faults += [
                (rule[0], self.where[one.b])
                for rule in self.rules[one.way]
                if self._breaks(moves[at:], *rule)
            ]
        return faults

    def is_dead_end(self, move):
        return move.b in self.barriers or not any(
            s in self.open and s[2] != move.a for s in self.around[move.b]
        )

    def _can_follow(self, node, ways, passed=()):
        """Whether a bus can drive the ways in turn from a node. If not, a rule to do so is void."""
        onward = [
            s[2] for s in self.around[node] if s[0] == ways[0] and s in self.open and s[2] not in passed
        ]
        return node not in self.barriers and any(
            len(ways) == 1 or any(self._can_follow(b, rest, (*passed, node)) for rest in (ways, ways[1:]))
            for b in onward
        )

    def _breaks(self, moves, kind, via_nodes, ways):
        """Whether the moves break a rule whose `from` way the first of them is on."""
        only, (first, second) = kind.startswith("only"), moves[:2]
        back = second.b == first.a
        if only and not self._can_follow(first.b, ways):
            return False
        if via_nodes:
            if first.way == ways[0]:
                return first.b in via_nodes and only != (
                    second.way == first.way and back == ("u_turn" in kind)
                )
            return first.b in via_nodes and not back and only != (second.way == ways[0])
        driven = []
        for before, move in pairwise(moves):
            if move.b == before.a:
                return False
            if move.way not in driven[-1:]:
                driven.append(move.way)
            if driven != ways[: len(driven)]:
                return only
            if driven == ways:
                return not only
        return False


def drawn_lines(instance, plan):
    """Each bus's line, joined across stops and cut at schools."""
    travel, depots = instance.travel, {kind.name: instance.depot_node[kind.depot] for kind in instance.fleet}
    for trace in trace_routes(instance, plan.routes):
        (home,) = travel.berths_of(depots[trace.route.bus_type])
        berths = [home, *(call.berth for call in trace.calls), home]
        line = []
        for drive, call in zip(travel.drives(berths[:-1], berths[1:]), [*trace.calls, None], strict=True):
            assert len(drive.points)
            line += drive.points.tolist()
            if call is None or call.visit.kind == "school":
                yield line
                line = line[-1:]


def km_of(line):
    lon, lat = np.radians(line).T
    return 6371.0088 * np.hypot(np.diff(lon) * np.cos(lat[1:]), np.diff(lat)).sum()
