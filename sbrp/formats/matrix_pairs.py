"""Read a travel table with a row for each pair of places."""

from collections.abc import Sequence

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import Floats
from sbrp.formats.benchmark import in_unit
from sbrp.formats.cells import parse_duration
from sbrp.formats.grid import Grid
from sbrp.formats.matrix_cells import DISTANCE_UNITS, TIME_UNITS, Labels, parse_figure
from sbrp.formats.table import Row, Table, find_table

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
    try:
        return parse_duration(text) if ":" in text else parse_figure(text, mark) * factor
    except ValueError as error:
        raise row.error(str(error), column) from None


def read_pairs(table: Table, labels: Labels, unit: str) -> tuple[Floats, Floats | None]:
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
    figures, lines = np.full((len(columns), size, size), np.inf), np.zeros((size, size), dtype=np.int32)
    for row in table:
        start, end = row.parse("from", labels.node), row.parse("to", labels.node)
        if start is None or end is None:
            continue
        values = [_pair_figure(row, *column) for column in columns]
        if lines[start, end] and values != figures[:, start, end].tolist():
            raise row.error(f"this pair has other figures on line {lines[start, end]}; keep one")
        figures[:, start, end], lines[start, end] = values, row.line
    labels.require_all(lines.any(axis=0) | lines.any(axis=1), "row", table.source)
    np.fill_diagonal(lines, 0)
    if (
        lines.any()
        and not np.logical_and(lines, lines.T).any()
        and np.count_nonzero(lines) == size * (size - 1) / 2
    ):
        raise InputError("gives each pair in one direction only; add the rows for the way back", table.source)
    return figures[0], figures[1] if len(columns) > 1 else None
