"""Read a travel table with a row for each pair of places."""

from collections.abc import Sequence

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import Floats
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.tables.cells import parse_duration
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.table import Row, Table, find_table
from sbrp.formats.travel.matrix_cells import DISTANCE_UNITS, TIME_UNITS, PlaceIndex, parse_figure

_TIME_WORDS = ("time", "duration", "travel time", "drive time", "total time")
_DISTANCE_WORDS = ("distance", "dist", "length", "total distance")
_TIME_COLUMNS = {f"time ({units[-1]})": seconds for seconds, units in TIME_UNITS.items()}
_DISTANCE_COLUMNS = {f"distance ({unit})": unit for unit in DISTANCE_UNITS}


def _with_units(words: Sequence[str], units: Sequence[str]) -> tuple[str, ...]:
    return (
        *(f"{word} {unit}" for word in words for unit in units),
        *(unit for unit in units if len(unit) > 1),
    )


_PAIR_COLUMNS = {
    "from": ("from id", "origin", "origin id", "source", "source id", "start", "input id"),
    "to": ("to id", "destination", "destination id", "dest", "target", "target id", "end"),
    **{column: _with_units(_TIME_WORDS, TIME_UNITS[unit]) for column, unit in _TIME_COLUMNS.items()},
    **{
        column: _with_units(_DISTANCE_WORDS, DISTANCE_UNITS[unit])
        for column, unit in _DISTANCE_COLUMNS.items()
    },
    "time": _TIME_WORDS,
    "distance": _DISTANCE_WORDS,
}


def find_pairs(grids: Sequence[Grid]) -> Table | None:
    for grid in grids:
        try:
            return find_table(grid, _PAIR_COLUMNS, ["from", "to"])
        except InputError as error:
            if error.column is not None:
                raise
    return None


def _pair_figure(row: Row, column: str, factor: float) -> float:
    text, mark = row.get(column), row.table.grid.decimal_mark
    if mark == "." and text.replace(".", "", 1).isdecimal() and len(text) < 30:  # The usual case, kept quick.
        return float(text) * factor
    try:
        return parse_duration(text) if ":" in text else parse_figure(text, mark) * factor
    except ValueError as error:
        raise row.error(str(error), column) from None


def read_pairs(table: Table, labels: PlaceIndex, unit: str) -> tuple[Floats, Floats | None]:
    time_factors = _TIME_COLUMNS | {"time": 1.0}
    distance_factors = {name: in_unit(1.0, given, unit) for name, given in _DISTANCE_COLUMNS.items()}
    if not any(name in table for name in time_factors):
        table.require("seconds")
    columns = [
        column
        for factors in (time_factors, distance_factors | {"distance": 1.0})
        for column in [(name, factor) for name, factor in factors.items() if name in table][:1]
    ]
    size = len(labels.names)
    figures, lines = _fill(table, labels, columns)
    given = lines.reshape(size, size) > 0
    labels.require_all(given.sum(axis=0) + given.sum(axis=1) > 0, "row", table.source)
    np.fill_diagonal(given, False)
    if size > 1 and given.sum() == size * (size - 1) / 2 and not (given & given.T).any():
        raise InputError("gives each pair in one direction only; add the rows for the way back", table.source)
    times, *distances = figures.reshape(-1, size, size)
    return times, distances[0] if distances else None


def _fill(table: Table, labels: PlaceIndex, columns: list[tuple[str, float]]) -> tuple[Floats, np.ndarray]:
    """Each column's figures, and the line that gave them, for the pairs in row-major order."""
    size = len(labels.names)
    figures, lines = np.full((len(columns), size * size), np.inf), np.zeros(size * size, dtype=np.int32)
    nodes: dict[str, int | None] = {}
    for row in table:
        origin, destination = row.get("from"), row.get("to")
        if origin not in nodes or destination not in nodes:
            nodes[origin], nodes[destination] = row.parse("from", labels.node), row.parse("to", labels.node)
        start, end = nodes[origin], nodes[destination]
        if start is None or end is None:
            continue
        pair = start * size + end
        for part, (column, factor) in enumerate(columns):
            value = _pair_figure(row, column, factor)
            if lines[pair] and value != figures[part, pair]:
                raise row.error(f"this pair has other figures on line {lines[pair]}; keep one")
            figures[part, pair] = value
        lines[pair] = row.line
    return figures, lines
