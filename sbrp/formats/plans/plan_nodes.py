"""Plans as node numbers, which in our files count from 0 through the depots, the schools and the stops.

There are three forms: Park's bare lists, VRPLIB's `Route #1: ...` lines, and our `.sol` files, which are
VRPLIB solutions with further `key: JSON` lines.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

from sbrp.core import Depot, InputError, Instance, Plan, Route, Stop, Visit
from sbrp.core.rules import Half
from sbrp.formats.plans.plan_halves import unstated_half
from sbrp.formats.plans.plan_ids import Places
from sbrp.formats.plans.plan_json import header_fields, plain_number, plan_header, stated_half
from sbrp.formats.plans.plan_numbering import Numbering, likeliest_numbering, our_numbering
from sbrp.formats.tables.table import located

_ROUTE = re.compile(r"\s*route\s*#?\s*([^\s:,;]+)\s*:(.*)", re.IGNORECASE)
_VERSION = re.compile(r"^\s*format_version\s*:", re.IGNORECASE | re.MULTILINE)
_NUMBER = re.compile(r"[0-9]{1,18}")


def is_node_list(text: str) -> bool:
    return re.match(r"\s*0\s+(?:\d+|EOF)(?:\s|$)", text, re.IGNORECASE) is not None


def is_vrplib_solution(text: str) -> bool:
    """Whether there is a route line. A title such as "Route 7: mornings" above a table is not one."""
    routes = filter(None, map(_ROUTE.match, text.split("\n")))
    return any(re.fullmatch(r"[\d\s,]+", route[2]) or "#" in route[0] for route in routes)


def is_own_solution(text: str) -> bool:
    return _VERSION.search(text) is not None


def _is_node(instance: Instance, word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None and int(word) < len(instance.nodes)


def _unpadded(words: list[str]) -> list[str]:
    return [str(int(word)) if _NUMBER.fullmatch(word) else word for word in words]


def _node_visit(numbering: Numbering, word: str) -> Visit | None:
    """The visit to a node; None for a depot. A number that no node has becomes an unknown stop."""
    place = numbering.get(word)
    if place is None:
        return Visit("stop", f"node {word}")
    return (
        None if isinstance(place, Depot) else Visit("stop" if isinstance(place, Stop) else "school", place.id)
    )


def _route(instance: Instance, visits: Iterable[Visit | None], label: str | None = None) -> Route:
    calls = tuple(filter(None, visits))
    return Route(visits=calls, label=label, when=unstated_half(instance, calls[0] if calls else None))


def _needed(instance: Instance | None, source: str) -> Instance:
    if instance is None:
        raise InputError("holds node numbers, which need their instance; pass it to read_plan", source)
    return instance


def read_node_list(text: str, source: str, instance: Instance | None) -> Plan:
    """Numbers, with 0 opening each bus."""
    instance = _needed(instance, source)
    words = []
    for line, content in enumerate(text.split("\n"), 1):
        for word in _unpadded(content.split()):
            if _NUMBER.fullmatch(word):
                words.append(word)
            elif word.upper() != "EOF":
                raise InputError(f"{word[:40]!r} is not a node number; mend or delete it", source, line)
    lists = [list(part) for opens, part in groupby(words, key="0".__eq__) if not opens]
    numbering, notes = likeliest_numbering(instance, lists)
    stretches = (groupby((_node_visit(numbering, word) for word in part), key=bool) for part in lists)
    routes = (_route(instance, visits) for part in stretches for away, visits in part if away)
    return Plan(routes=tuple(routes), notes=tuple(notes))


def read_vrplib_solution(text: str, source: str, instance: Instance | None) -> Plan:
    """The route lines. They hold node numbers, unless more of their words are the instance's ids."""
    instance = _needed(instance, source)
    matches = ((line, _ROUTE.match(content)) for line, content in enumerate(text.split("\n"), 1))
    lines = [(line, match[1], match[2].replace(",", " ").split()) for line, match in matches if match]
    words = [word for _, _, visits in lines for word in visits]
    ids = sum(word in instance.stop_node or word in instance.school_node for word in words)
    by_id = ids > sum(_is_node(instance, word) for word in words)
    numbering, notes = our_numbering(instance), ["the routes were read as ids, not node numbers"] * by_id
    if not by_id and not is_own_solution(text):
        numbering, notes = likeliest_numbering(instance, [_unpadded(names) for _, _, names in lines])
    places, routes = Places(instance), []
    for position, (line, label, names) in enumerate(lines, 1):
        with located(source, line):
            if by_id:
                visits = [places.visit(name, None) for name in names]
            else:
                visits = [_node_visit(numbering, name) for name in _unpadded(names)]
        routes.append(_route(instance, visits, None if label == str(position) else label))
    return Plan(routes=tuple(routes), notes=tuple(notes))


def solution_header(text: str, source: str) -> dict[str, Any]:
    """The `key: JSON` lines of one of our `.sol` files."""
    header = {}
    for line, content in enumerate(text.split("\n"), 1):
        key, colon, value = content.partition(":")
        if colon and not _ROUTE.match(content) and not content.lstrip().startswith("#"):
            try:
                header[key.strip().lower()] = json.loads(value)
            except (ValueError, RecursionError):
                cause = (
                    f"the value of {key.strip()} must be JSON: a number, a list, or text in quotation marks"
                )
                raise InputError(cause, source, line) from None
    with located(source):
        header_fields(header)
    return header


def solution_halves(header: dict[str, Any], source: str) -> list[Half]:
    """Each route's half; none if there are only mornings."""
    stated = header.get("when", [])
    if not isinstance(stated, list):
        raise InputError('when must list "morning" or "afternoon" for each route', source)
    with located(source):
        return [stated_half(half, "each entry of when") for half in stated]


def read_own_solution(text: str, source: str, instance: Instance | None) -> Plan:
    """A `.sol` file, with its bus types and all that it states."""
    header, routes = solution_header(text, source), read_vrplib_solution(text, source, instance).routes
    header["when"] = solution_halves(header, source) or ["morning"] * len(routes)
    for key, attribute in (("types", "bus_type"), ("labels", "label"), ("when", "when")):
        names = header.get(key, [getattr(route, attribute) for route in routes])
        sound = isinstance(names, list) and all(name is None or isinstance(name, str) for name in names)
        if not sound or len(names) != len(routes):
            raise InputError(
                f"{key} must list one name for each of the {len(routes)} routes; mend or delete it", source
            )
        routes = tuple(replace(route, **{attribute: name}) for route, name in zip(routes, names, strict=True))
    if "headings" in header:
        routes = _with_headings(routes, header["headings"], source)
    return Plan(routes=routes, **header_fields(header))


def _with_headings(routes: tuple[Route, ...], headings: Any, source: str) -> tuple[Route, ...]:
    try:
        return tuple(
            replace(
                route,
                visits=tuple(
                    replace(v, heading=h and int(h)) for v, h in zip(route.visits, own, strict=True)
                ),
            )
            for route, own in zip(routes, headings, strict=True)
        )
    except (TypeError, ValueError, OverflowError):
        raise InputError("headings must have one entry for each visit; delete that line", source) from None


def _header_value(value: Any) -> str:
    """JSON that `vrplib` passes over: it takes any line with "Route" for one, and reads in any encoding."""
    return json.dumps(value, allow_nan=False, default=plain_number).replace("Route", r"\u0052oute")


def format_solution(instance: Instance, plan: Plan) -> str:
    """A `.sol` file: the routes, their types, the totals and the rules, but no times."""
    nodes = {"stop": instance.stop_node, "school": instance.school_node}
    lines = []
    for number, route in enumerate(plan.routes, 1):
        for visit in route.visits:
            if visit.id not in nodes[visit.kind]:
                raise InputError(f"unknown {visit.kind} {visit.id} has no node number; write .json instead")
        lines.append(
            f"Route #{number}: " + " ".join(str(nodes[visit.kind][visit.id]) for visit in route.visits)
        )
    header = {"types": [route.bus_type for route in plan.routes]} | plan_header(replace(plan, notes=()))
    if any(route.label is not None for route in plan.routes):
        header["labels"] = [route.label for route in plan.routes]
    if any(route.when == "afternoon" for route in plan.routes):
        header["when"] = [route.when for route in plan.routes]
    if any(visit.heading is not None for route in plan.routes for visit in route.visits):
        header["headings"] = [[visit.heading for visit in route.visits] for route in plan.routes]
    lines += [f"{key.capitalize()}: {_header_value(value)}" for key, value in header.items()]
    return "\n".join(lines) + "\n"
