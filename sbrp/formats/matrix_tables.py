"""Read travel tables: a row for each pair of places, or squares of times and distances."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

import numpy as np

from sbrp.core import InputError, Instance
from sbrp.core.travel import Floats
from sbrp.formats.benchmark import in_unit
from sbrp.formats.cells import parse_duration, parse_number
from sbrp.formats.draft import loose_id, some
from sbrp.formats.grid import Grid, Line
from sbrp.formats.places import place_kinds, place_labels
from sbrp.formats.table import Row, Table, find_table, located

_TIME_UNITS = {
    1.0: ("s", "sec", "secs", "seconds"),
    60.0: ("min", "mins", "minutes"),
    3600.0: ("h", "hours"),
}
_DISTANCE_UNITS = {
    "km": ("km", "kilometres", "kilometers"),
    "m": ("m", "metres", "meters"),
    "mi": ("mi", "mile", "miles"),
    "ft": ("ft", "feet"),
}
_TIME_WORDS = ("time", "duration", "travel time", "drive time", "total time")
_DISTANCE_WORDS = ("distance", "dist", "length", "total distance")
_TIME_COLUMNS = {f"time ({units[-1]})": seconds for seconds, units in _TIME_UNITS.items()}
_DISTANCE_COLUMNS = {f"distance ({unit})": unit for unit in _DISTANCE_UNITS}
_NO_ROUTE = frozenset(("", "-", "inf", "infinity", "null", "none", "na", "n/a", "#n/a", "nan", "unreachable"))


def _with_units(words: Sequence[str], units: Sequence[str]) -> tuple[str, ...]:
    return (
        *(f"{word} {unit}" for word in words for unit in units),
        *(unit for unit in units if len(unit) > 1),
    )


_PAIR_COLUMNS = {
    "from": ("from id", "origin", "origin id", "source", "source id", "start", "input id"),
    "to": ("to id", "destination", "destination id", "dest", "target", "target id", "end"),
    **{column: _with_units(_TIME_WORDS, _TIME_UNITS[unit]) for column, unit in _TIME_COLUMNS.items()},
    **{
        column: _with_units(_DISTANCE_WORDS, _DISTANCE_UNITS[unit])
        for column, unit in _DISTANCE_COLUMNS.items()
    },
    "time": _TIME_WORDS,
    "distance": _DISTANCE_WORDS,
}


def read_matrix_tables(grids: Sequence[Grid], path: Path, instance: Instance) -> tuple[Floats, Floats | None]:
    """Seconds, and distances in the instance's unit if the file has them, by node number."""
    labels = _Labels(instance)
    for grid in grids:
        try:
            table = find_table(grid, _PAIR_COLUMNS, ["from", "to"])
        except InputError as error:
            if error.column is not None:
                raise
            continue
        return _read_pairs(table, labels, instance.travel.unit)
    found: dict[str, Floats] = {}
    for grid in grids:
        for caption, line, square in _squares(grid, labels):
            kind, factor = _meaning(caption, "time" in found, instance.travel.unit)
            if kind in found:
                raise InputError(f"a second table of {kind}s; keep one", grid.source, line)
            found[kind] = square * factor
    if "time" not in found:
        raise InputError(
            "holds no travel times for this instance; give columns from, to and seconds, or a square table "
            f"headed by the places' ids ({some(labels.names, 4)})",
            path,
        )
    return found["time"], found.get("distance")


class _Labels:
    """Finds the node that a label means: an id, or a kind and an id as in stop:7."""

    def __init__(self, instance: Instance) -> None:
        self.names = place_labels(instance)
        self.exact: dict[str, list[int]] = {}
        self.loose: dict[str, list[int]] = {}
        for node, (kind, place) in enumerate(zip(place_kinds(instance), instance.nodes, strict=True)):
            for label in (place.id, f"{kind}:{place.id}"):
                self.exact.setdefault(label, []).append(node)
                self.loose.setdefault(loose_id(label), []).append(node)

    def candidates(self, label: str) -> list[int]:
        return self.exact.get(label) or self.loose.get(loose_id(label), [])

    def node(self, label: str) -> int | None:
        """None for a place that the instance lacks, since a table may cover more than it."""
        nodes = self.candidates(label)
        if len(nodes) > 1:
            raise ValueError(f"id {label} is ambiguous; write {' or '.join(self.names[n] for n in nodes)}")
        return nodes[0] if nodes else None

    def require_all(self, seen: np.ndarray, what: str, source: str, line: int | None = None) -> None:
        if missing := [self.names[node] for node in np.flatnonzero(~seen)]:
            raise InputError(f"has no {what} for {some(missing)}; every place needs one", source, line)


def _figure(text: str, decimal_mark: str | None) -> float:
    if text.lower() in _NO_ROUTE:
        return np.inf
    if (value := parse_number(text, decimal_mark)) < 0:
        raise ValueError(f"{text!r} is negative; leave the cell empty where there is no route")
    return value


def _pair_figure(row: Row, column: str, factor: float) -> float:
    text, mark = row.get(column), row.table.grid.decimal_mark
    try:
        return parse_duration(text) if ":" in text else _figure(text, mark) * factor
    except ValueError as error:
        raise row.error(str(error), column) from None


def _read_pairs(table: Table, labels: _Labels, unit: str) -> tuple[Floats, Floats | None]:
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


def _squares(grid: Grid, labels: _Labels) -> Iterator[tuple[str, int, Floats]]:
    """Each square with the words that describe it, the nearest first, and its first line."""
    rows, captions = iter(grid), [grid.sheet or ""]
    size, labelled = len(labels.names), False
    for line, cells in rows:
        known = {cell for cell in cells if labels.candidates(cell)}
        filled = [cell for cell in cells if cell]
        if (
            len(filled) <= size == len(_trimmed(cells, size))
            and cells[0] in ("0", "0.0", "0,0")
            and len(known) < size
        ):
            square = _plain_square(grid, chain([(line, cells)], rows), size)
        elif len(known) >= min(size, max(2, len(filled) / 2), max(2, size / 2)):
            if labelled and labels.candidates(cells[0]) and len(known) < size:
                raise InputError(f"a second row for {cells[0]}; keep one", grid.source, line)
            square, corner = _labelled_square(grid, (line, cells), rows, labels)
            captions.insert(0, corner)
            labelled = True
        else:
            captions.insert(0, " ".join(filled) if len(filled) < 3 else "")
            continue
        yield "\n".join(captions), line, square
        captions = []


def _trimmed(cells: list[str], size: int) -> list[str]:
    return cells if any(cells[size:]) else cells[:size]


def _plain_square(grid: Grid, rows: Iterator[Line], size: int) -> Floats:
    """A square without ids, in the order of the nodes."""
    square = []
    for line, cells in islice(rows, size):
        with located(grid.source, line):
            if len(_trimmed(cells, size)) != size:
                raise ValueError(f"{len(cells)} cells, but the instance has {size} places")
            square.append(_figures(cells[:size], grid.decimal_mark))
    if len(square) < size:
        raise InputError(f"has {len(square)} rows, but the instance has {size} places", grid.source)
    return np.array(square)


def _labelled_square(grid: Grid, header: Line, rows: Iterator[Line], labels: _Labels) -> tuple[Floats, str]:
    """A square with ids along its top and down its side, and the text in its corner."""
    size, (header_line, headings) = len(labels.names), header
    with located(grid.source, header_line):
        nodes = [labels.node(heading) for heading in headings]
        if nodes[0] is not None and nodes.count(nodes[0]) == 1:  # The corner cell was left out.
            headings, nodes = ["", *headings], [None, *nodes]
        column_of = {node: column for column, node in enumerate(nodes) if column and node is not None}
        if repeated := [headings[i] for i, node in enumerate(nodes) if i and column_of.get(node, i) != i]:
            raise ValueError(f"two columns for {repeated[0]}; keep one")
    labels.require_all(np.isin(range(size), list(column_of)), "column", grid.source, header_line)
    columns = [column_of[node] for node in range(size)]
    side = max(i for i in range(min(columns)) if i == 0 or not any(headings[:i]))
    square, seen = np.empty((size, size)), np.zeros(size, dtype=bool)
    for line, cells in rows:
        with located(grid.source, line):
            if (node := labels.node("".join(cells[side : side + 1]) or cells[0])) is None:
                continue
            if seen[node]:
                raise ValueError(f"a second row for {labels.names[node]}; keep one")
            if grid.delimiter and (len(cells) <= max(columns) or any(cells[len(headings) :])):
                raise ValueError(f"{len(cells)} cells under a header of {len(headings)}")
            cells = cells + [""] * (len(headings) - len(cells))
            square[node], seen[node] = _figures([cells[i] for i in columns], grid.decimal_mark), True
        if seen.all():
            break
    labels.require_all(seen, "row", grid.source, header_line)
    return square, headings[side]


def _figures(cells: list[str], decimal_mark: str | None) -> Floats:
    if decimal_mark == "." or "." not in "".join(cells):
        with suppress(ValueError):  # Plain numbers, as nearly all are, convert in one step.
            values = np.array(cells, dtype=float)
            if (values >= 0).all():
                return values
    return np.array([_figure(cell, decimal_mark) for cell in cells])


def _meaning(caption: str, have_times: bool, unit: str) -> tuple[str, float]:
    """Whether a square holds times or distances, and the factor that gives seconds or `unit`."""
    for text in caption.lower().split("\n"):
        words = set(re.findall(r"(?<![a-z'])[a-z]+", text))
        for seconds, names in _TIME_UNITS.items():
            if words.intersection(names):
                return "time", seconds
        for given, names in _DISTANCE_UNITS.items():
            if words.intersection(names):
                return "distance", in_unit(1.0, given, unit)
    timed = re.search("time|duration", caption.lower())
    return "distance" if have_times or ("distance" in caption.lower() and not timed) else "time", 1.0
