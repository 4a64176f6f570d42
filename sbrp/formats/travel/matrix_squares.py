"""Read a square table of travel times, and a second one of distances if there is one."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import numpy as np

from sbrp.core import InputError
from sbrp.core.travel import Floats
from sbrp.core.wording import Caution, some
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.tables.grid import Grid, Line
from sbrp.formats.tables.table import located
from sbrp.formats.travel.matrix_cells import (
    DISTANCE_UNITS,
    TIME_UNITS,
    PlaceIndex,
    TravelFigures,
    parse_figures,
)


def read_squares(
    grids: Sequence[Grid], labels: PlaceIndex, unit: str, path: Path, notes: list[str]
) -> TravelFigures:
    found: dict[str, Floats] = {}
    for grid in sorted(grids, key=lambda grid: grid.hidden):
        for index, (caption, line, square) in enumerate(_squares(grid, labels)):
            if index == 0 and grid.hidden and _meaning(caption, False, unit)[0] in found:
                notes.append(Caution(f"{grid.source} is hidden, and was not read"))
                break
            notes += grid.notes
            kind, factor = _meaning(caption, "time" in found, unit)
            if kind in found:
                raise InputError(f"a second table of {kind}s; keep one", grid.source, line)
            found[kind] = np.multiply(square, factor, out=square)
    if "time" not in found:
        raise InputError(
            "holds no travel times for this instance; give columns from, to and seconds, or a square table "
            f"headed by the places' ids ({some(labels.names, 4)})",
            path,
        )
    return TravelFigures(found["time"], found.get("distance"))


def _squares(grid: Grid, labels: PlaceIndex) -> Iterator[tuple[str, int, Floats]]:
    """Each square with the words that describe it, the nearest first, and its first line."""
    rows, captions = iter(grid), [grid.sheet or ""]
    size = len(labels.names)
    for line, cells in rows:
        known = {cell for cell in cells if labels.candidates(cell)}
        filled = [cell for cell in cells if cell]
        if (
            len(filled) <= size == len(_trimmed(cells, size))
            and re.fullmatch(r"0([.,]0*)?(e.00)?", cells[0])
            and len(known) < size
        ):
            square = _plain_square(grid, chain([(line, cells)], rows), size)
        elif len(known) >= min(size, max(2, len(filled) / 2), max(2, size / 2)):
            square, corner = _labelled_square(grid, (line, cells), rows, labels)
            captions.insert(0, corner)
        else:
            captions.insert(0, " ".join(filled) if len(filled) < 3 else "")
            continue
        yield "\n".join(captions), line, square
        captions = []


def _trimmed(cells: list[str], size: int) -> list[str]:
    return cells if any(cells[size:]) else cells[:size]


def _plain_square(grid: Grid, rows: Iterator[Line], size: int) -> Floats:
    """A square without ids, in the order of the nodes."""
    square, count = np.empty((size, size)), 0
    for count, (line, cells) in enumerate(islice(rows, size), 1):
        with located(grid.source, line):
            if len(_trimmed(cells, size)) != size:
                raise ValueError(f"{len(cells)} cells, but the instance has {size} places")
            square[count - 1] = parse_figures(cells[:size], grid.decimal_mark)
    if count < size:
        raise InputError(f"has {count} rows, but the instance has {size} places", grid.source)
    return square


def _labelled_square(
    grid: Grid, header: Line, rows: Iterator[Line], labels: PlaceIndex
) -> tuple[Floats, str]:
    """A square with ids along its top and down one column, and the heading of that column."""
    size, (header_line, headings) = len(labels.names), header
    first = list(islice(rows, 1))
    sample = first[0][1] if first else []
    if labels.candidates(headings[0]) and any(sample[len(headings) :]):
        headings = ["", *headings]  # The corner cell was left out.
    columns = _columns(headings, labels, grid.source, header_line)
    spare = sorted(set(range(len(sample))) - set(columns))
    side = next((column for column in spare if labels.candidates(sample[column])), min(spare, default=0))
    square, seen, last = np.empty((size, size)), np.zeros(size, dtype=bool), max(side, *columns)
    figures_of = itemgetter(*columns)
    for line, cells in chain(first, rows):
        with located(grid.source, line):
            padded = cells + [""] * (last + 1 - len(cells))
            if (node := labels.node(padded[side])) is None:
                continue
            if seen[node]:
                raise ValueError(f"a second row for {labels.names[node]}; keep one")
            if grid.delimiter and (len(cells) <= last or any(cells[len(headings) :])):
                raise ValueError(f"{len(cells)} cells under a header of {len(headings)}")
            square[node], seen[node] = parse_figures(list(figures_of(padded)), grid.decimal_mark), True
        if seen.all():
            break
    labels.require_all(seen, "row", grid.source, header_line)
    return square, "".join(headings[side : side + 1])


def _columns(headings: list[str], labels: PlaceIndex, source: str, line: int) -> list[int]:
    """Each node's column."""
    column_of: dict[int, int] = {}
    with located(source, line):
        for column, heading in enumerate(headings):
            node = labels.node(heading) if labels.candidates(heading) else None
            if node is not None and column_of.setdefault(node, column) != column:
                raise ValueError(f"two columns for {heading}; keep one")
    nodes = range(len(labels.names))
    labels.require_all(np.isin(nodes, list(column_of)), "column", source, line)
    return [column_of[node] for node in nodes]


def _meaning(caption: str, have_times: bool, unit: str) -> tuple[str, float]:
    """Whether a square holds times or distances, and the factor that gives seconds or `unit`."""
    for text in caption.lower().split("\n"):
        words = set(re.findall(r"(?<![a-z'])[a-z]+", text))
        for seconds, names in TIME_UNITS.items():
            if words.intersection(names):
                return "time", seconds
        for given, names in DISTANCE_UNITS.items():
            if words.intersection(names):
                return "distance", in_unit(1.0, given, unit)
    timed = re.search("time|duration", caption.lower())
    return "distance" if have_times or ("distance" in caption.lower() and not timed) else "time", 1.0
