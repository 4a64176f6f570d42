"""Plans as node numbers, which count from 0 through the depots, the schools and the stops.

There are three forms: Park's bare lists, VRPLIB's `Route #1: ...` lines, and our `.sol` files, which are
VRPLIB solutions with further `key: JSON` lines.
"""

import json
import re
from dataclasses import replace
from typing import Any

from sbrp.core import InputError, Instance, Plan, Route, Visit
from sbrp.formats.plans.plan_ids import Places
from sbrp.formats.plans.plan_json import compact, header_fields, plan_header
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


def _node_visit(instance: Instance, word: str) -> Visit | None:
    """The visit to a node; None for a depot. A number beyond the last node becomes an unknown stop."""
    if not _is_node(instance, word):
        return Visit("stop", f"node {word}")
    node, depots = int(word), len(instance.depots)
    if node < depots:
        return None
    return Visit("school" if node < depots + len(instance.schools) else "stop", instance.nodes[node].id)


def _needed(instance: Instance | None, source: str) -> Instance:
    if instance is None:
        raise InputError("holds node numbers, which need their instance; pass it to read_plan", source)
    return instance


def read_node_list(text: str, source: str, instance: Instance | None) -> Plan:
    """Numbers, with 0 opening each bus."""
    instance = _needed(instance, source)
    buses: list[list[Visit]] = []
    for line, content in enumerate(text.split("\n"), 1):
        for word in content.split():
            if word.upper() == "EOF":
                continue
            if not _NUMBER.fullmatch(word):
                raise InputError(f"{word[:40]!r} is not a node number; mend or delete it", source, line)
            if visit := _node_visit(instance, word):
                buses[-1].append(visit)
            else:
                buses.append([])
    return Plan(routes=tuple(Route(visits=tuple(visits)) for visits in buses if visits))


def read_vrplib_solution(text: str, source: str, instance: Instance | None) -> Plan:
    """The route lines. They hold node numbers, unless more of their words are the instance's ids."""
    instance = _needed(instance, source)
    matches = ((line, _ROUTE.match(content)) for line, content in enumerate(text.split("\n"), 1))
    lines = [(line, match[1], match[2].replace(",", " ").split()) for line, match in matches if match]
    words = [word for _, _, visits in lines for word in visits]
    ids = sum(word in instance.stop_node or word in instance.school_node for word in words)
    by_id = ids > sum(_is_node(instance, word) for word in words)
    places, routes = Places(instance), []
    for position, (line, label, names) in enumerate(lines, 1):
        with located(source, line):
            visits = [places.visit(name, None) if by_id else _node_visit(instance, name) for name in names]
        routes.append(
            Route(visits=tuple(filter(None, visits)), label=None if label == str(position) else label)
        )
    return Plan(
        routes=tuple(routes), notes=("the routes were read as ids, not node numbers",) if by_id else ()
    )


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


def read_own_solution(text: str, source: str, instance: Instance | None) -> Plan:
    """A `.sol` file, with its bus types and all that it states."""
    header, routes = solution_header(text, source), read_vrplib_solution(text, source, instance).routes
    for key, attribute in (("types", "bus_type"), ("labels", "label")):
        names = header.get(key, [getattr(route, attribute) for route in routes])
        sound = isinstance(names, list) and all(name is None or isinstance(name, str) for name in names)
        if not sound or len(names) != len(routes):
            raise InputError(
                f"{key} must list one name for each of the {len(routes)} routes; mend or delete it", source
            )
        routes = tuple(replace(route, **{attribute: name}) for route, name in zip(routes, names, strict=True))
    return Plan(routes=routes, **header_fields(header))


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
    lines += [f"{key.capitalize()}: {compact(value)}" for key, value in header.items()]
    return "\n".join(lines) + "\n"
