"""A delimited text file or a workbook's sheet, as numbered rows of text cells."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from os import PathLike
from typing import Any

from sbrp.core import InputError
from sbrp.formats.tables.cells import decimal_mark_shown, number_text
from sbrp.formats.tables.limits import require_file_size
from sbrp.formats.tables.text import decode, read_bytes

Line = tuple[int, list[str]]

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_INVISIBLE: dict[int, str | None] = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u202a\u202c")) | {
    0xA0: " "
}


@dataclass(frozen=True)
class Grid:
    """Iterating gives (line number, trimmed cells) for each row that is not blank.

    `source` names the file and sheet for messages. A sheet has a `sheet` name and no `delimiter`.
    """

    source: str
    lines: Callable[[], Iterator[Line]]
    delimiter: str | None = None
    sheet: str | None = None
    notes: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[Line]:
        return self.lines()

    @cached_property
    def decimal_mark(self) -> str | None:
        """The mark that this grid's numbers use, or None if nothing shows it."""
        if self.delimiter is None:
            return "."
        cells = (cell for _, row in islice(self, 500) for cell in row[:50])
        shown = set(map(decimal_mark_shown, cells)) - {None}
        if len(shown) == 1:
            return shown.pop()
        return "." if self.delimiter == "," else None


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_grids(path: str | PathLike[str]) -> list[Grid]:
    """The sheets of a workbook, or the one grid of a text file. The content decides, not the ending."""
    return grids_from(read_bytes(path), str(path))


def grids_from(data: bytes, source: str) -> list[Grid]:
    """As `read_grids`, for bytes in hand."""
    if is_workbook(data):
        return _sheets(data, source)
    notes: list[str] = []
    return [text_grid(decode(data, source, notes), source, tuple(notes))]


def text_grid(text: str, source: str, notes: tuple[str, ...] = ()) -> Grid:
    """Text with commas, semicolons, tabs, bars or runs of spaces between its cells."""
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    return Grid(source, partial(_split, text, delimiter, source), delimiter, notes=notes)


def _delimiter(text: str) -> str:
    """The mark that splits the most lines into equally many cells. Commas lose ties: they may be decimal."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:200_000]).split("\n")[:200] if line.strip()]

    def agreeing(mark: str) -> float:
        counts = Counter(line.count(mark) for line in lines if mark in line.strip(" "))
        return max(counts.values(), default=0) + counts.total()

    best = max("\t;|,", key=agreeing)
    return best if agreeing(best) >= max(1, len(lines) / 2) else " "


def _split(text: str, delimiter: str, source: str) -> Iterator[Line]:
    lines = (match[0] for match in re.finditer(r".*\n|.+", text))
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    trim = str.strip if text.isascii() and '="' not in text else _trimmed
    number = 1
    try:
        for row in reader:
            if reader.line_num > number and any(_swallowed_rows(cell, delimiter) for cell in row):
                raise InputError("a quotation mark is never closed; remove it or double it", source, number)
            cells = list(map(trim, row))
            if any(cells):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"cannot be split into cells ({error}); check its quotes", source, number) from None


def _swallowed_rows(cell: str, delimiter: str) -> bool:
    """Whether a quoted cell ran on over rows of data, rather than holding a line break of its own."""
    return any(line.count(delimiter) >= 2 and delimiter + " " not in line for line in cell.split("\n")[1:])


def _trimmed(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    return cell[2:-1] if re.fullmatch(r'="[^"]*"', cell) else cell  # How exports guard leading zeros.


def _sheets(data: bytes, source: str) -> list[Grid]:
    if data.startswith(_OLD_EXCEL):
        raise InputError("is an old .xls file or has a password; save it as a plain .xlsx", source)
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_file_size(sum(member.file_size for member in archive.infolist()), source)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which do not matter here.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _sheet_lines(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML parsers raise.
        raise InputError(f"is not a readable .xlsx workbook ({error}); save it again", source) from None
    return [Grid(f"{source}, sheet {name}", lines.__iter__, sheet=name) for name, lines in sheets.items()]


def _sheet_lines(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    rows = ([_cell_text(cell) for cell in row] for row in sheet.iter_rows())
    return [(number, cells) for number, cells in enumerate(rows, 1) if any(cells)]


def _cell_text(cell: Any) -> str:
    """A cell's value as the text that a careful export would give."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = str(value) if isinstance(value, int) else number_text(value)
        padded = text.isdigit() and re.fullmatch("00+", cell.number_format or "")
        return text.zfill(len(cell.number_format)) if padded else text
    return _trimmed(str(value))
