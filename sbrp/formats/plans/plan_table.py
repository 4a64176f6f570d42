"""A plan with one row per visit, in a CSV file or workbook: our own timetables, or what a planner types."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sbrp.core import InputError, Instance, Plan, Route, Unserved, Visit
from sbrp.formats.plans.plan_ids import Kind, Places
from sbrp.formats.plans.plan_json import require_known_version
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.ids import loose_id
from sbrp.formats.tables.table import Row, Table, located
from sbrp.formats.tables.text import plain

TIMETABLE_SHEET = "timetable"
RECORD_SHEET = "record"
UNSERVED = "(unserved)"
"""What the bus column holds for a stop that a partial plan leaves out."""


def _numbered(*words: str) -> list[str]:
    return [
        f"{word} {ending}" for word in words for ending in ("", "id", "no", "nr", "number", "code", "name")
    ]


COLUMNS = {
    "bus": _numbered("bus", "vehicle", "veh", "route", "run"),
    "order": [
        *_numbered("order", "seq", "sequence", "position", "step"),
        "stop order",
        "visit order",
        "stop sequence",
    ],
    "type": ["bus type", "vehicle type"],
    "stop": _numbered("stop", "pickup", "bus stop"),
    "school": _numbered("school", "dropoff"),
    "place": [
        "stop or school",
        "stop/school",
        *_numbered("visit", "place", "location", "node", "site"),
        "id",
    ],
    "kind": ["visit type", "stop type", "location type", "place type", "action", "activity"],
    "note": ["reason"],
}
_KINDS: dict[str, Kind | None] = {
    **{"stop": "stop", "pickup": "stop", "school": "school", "dropoff": "school"},
    **dict.fromkeys(("depot", "yard", "garage")),
}
_FORMULA = r"'*\s*[=+\-@]|'*[\t\r]"


def as_text(cell: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula. The reader takes the apostrophe off again."""
    return f"'{cell}" if re.match(_FORMULA, cell) else cell


def _cell(row: Row, column: str) -> str:
    text = row.get(column)
    guarded = row.table.grid.sheet is None and text.startswith("'") and re.match(_FORMULA, text)
    return text[1:] if guarded else text


@dataclass
class _Bus:
    """The rows of one bus so far: each visit with its order."""

    label: str
    visits: list[tuple[float, Visit]] = field(default_factory=list)
    type: str | None = None
    type_line: int = 0

    def add(self, row: Row, visit: Visit) -> None:
        if not self.label:
            raise row.error("the cell is empty; name the bus that makes this visit", "bus")
        # A row with no order of its own stays behind the row above it.
        previous = self.visits[-1][0] if self.visits else float("-inf")
        self.visits.append((row.number("order", signed=True) if row.has("order") else previous, visit))

    def set_type(self, row: Row, name: str) -> None:
        if self.type is None:
            self.type, self.type_line = name, row.line
        elif name != self.type:
            raise row.error(
                f"bus {self.label} is of type {name} here, but of type {self.type} on line {self.type_line}; "
                "give all its rows one type, or leave this cell empty",
                "type",
            )

    def route(self) -> Route:
        visits = tuple(visit for _, visit in sorted(self.visits, key=lambda entry: entry[0]))
        return Route(visits=visits, bus_type=self.type, label=self.label)


def read_visit_table(table: Table, instance: Instance | None) -> Plan:
    """The buses in the order of their first rows. An empty bus cell repeats the one above."""
    places, types = Places(instance), [kind.name for kind in instance.fleet] if instance else []
    buses: dict[str, _Bus] = {}
    unserved, label = [], ""
    for row in table:
        label = re.sub(r"^(\d+)[.,]0$", r"\1", _cell(row, "bus")) or label
        visit = _visit(row, places, types)
        if label == UNSERVED:
            unserved += [Unserved(visit.id, _cell(row, "note") or "no reason given")] if visit else []
            continue
        bus = buses.setdefault(label, _Bus(label))
        if visit:
            bus.add(row, visit)
        if name := _bus_type(row, types):
            bus.set_type(row, name)
    return Plan(
        routes=tuple(bus.route() for bus in buses.values() if bus.visits),
        status="partial" if unserved else "feasible",
        unserved=tuple(unserved),
        notes=(*table.notes, *places.notes(), *_order_notes(buses.values())),
    )


def _bus_type(row: Row, types: list[str]) -> str | None:
    """The fleet's spelling of the row's type. A column named type may hold stop and school instead."""
    text = _cell(row, "type")
    if text in types:
        return text
    if not row.has("type") or plain(text) in _KINDS:
        return None
    return next((name for name in types if loose_id(name) == loose_id(text)), text)


def _visit(row: Row, places: Places, types: list[str]) -> Visit | None:
    """The row's visit; None for a depot, or for a heading or total that names no place."""
    table = row.table
    column = "stop" if "stop" in table else "place"
    word = plain(row.get("kind") or ("" if row.get("type") in types else row.get("type")))
    if word in _KINDS and _KINDS[word] is None:
        return None
    kind, certain = _KINDS.get(word), word in _KINDS
    if not _names_place(row, column, places):
        if not _names_place(row, "school", places):
            return None
        column, kind, certain = "school", "school", True
    elif kind is None and "school" in table:
        kind = "school" if column == "place" and row.get(column) == row.get("school") else "stop"
    try:
        return places.visit(_cell(row, column), kind, certain=certain)
    except ValueError as error:
        raise row.error(str(error), column) from None


def _names_place(row: Row, column: str, places: Places) -> bool:
    """Whether the cell is filled. A dash or N/A is not, unless it is someone's id."""
    instance, text = places.instance, _cell(row, column)
    return row.has(column) or (
        instance is not None and (text in instance.stop_node or text in instance.school_node)
    )


def _order_notes(buses: Iterable[_Bus]) -> list[str]:
    tied = []
    for bus in buses:
        orders = [order for order, _ in bus.visits if order > float("-inf")]
        if len(set(orders)) < len(orders):
            tied.append(bus.label)
    return (
        [f"visits with the same order, or none, follow their rows: bus {', '.join(tied[:10])}"]
        if tied
        else []
    )


def read_record(grids: list[Grid]) -> dict[str, Any]:
    """The rules on the record sheet of a workbook that we wrote; none if there is no such sheet."""
    grid = next((grid for grid in grids if grid.sheet == RECORD_SHEET), None)
    lines = list(grid or ())
    if grid is None or not lines or lines[0][1][:2] != ["key", "json"]:
        return {}
    record = {}
    for line, (key, *cells) in lines[1:]:
        try:
            record[key] = json.loads(cells[0] if cells else "")
        except (ValueError, RecursionError):
            raise InputError(f"{key} is damaged; mend it, or delete this sheet", grid.source, line) from None
    with located(grid.source):
        require_known_version(record)
    return {key.removeprefix("rules."): value for key, value in record.items() if key.startswith("rules.")}
