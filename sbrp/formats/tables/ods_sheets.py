"""The sheets of an OpenDocument workbook: values through calamine, and what it passes over from the XML."""

import datetime
import io
import re
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from sbrp.formats.tables.sheet import ERROR_VALUE, Sheet, cell_text

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_MOST_COLUMNS = 16_384


def read_ods(data: bytes) -> list[Sheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    with ZipFile(io.BytesIO(data)) as archive:
        content = fromstring(archive.read("content.xml"))
    tables = {table.get(f"{_TABLE}name"): table for table in content.iter(f"{_TABLE}table")}
    sheets = []
    for about in book.sheets_metadata:
        values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        rows = {number: list(map(cell_text, row)) for number, row in enumerate(values, 1)}
        sheets.append(Sheet(about.name, about.visible != SheetVisibleEnum.Visible, rows))
        _read_layout(tables[about.name], sheets[-1])
    return sheets


def _count(element: Element, attribute: str) -> int:
    return int(element.get(f"{_TABLE}number-{attribute}", 1))


def _hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_layout(table: Element, sheet: Sheet) -> None:
    last, column = len(sheet.rows), 1
    for element in table.iter(f"{_TABLE}table-column"):
        first, column = column, column + _count(element, "columns-repeated")
        if _hidden(element):
            sheet.hidden_columns.update(range(first, min(column, _MOST_COLUMNS)))
    row = 1
    for element in table.iter(f"{_TABLE}table-row"):
        first, row = row, row + _count(element, "rows-repeated")
        # Blank rows are repeated down to the millionth.
        for number in range(first, min(row, max(first, last) + 1)):
            _read_row(element, number, sheet)


def _read_row(element: Element, row: int, sheet: Sheet) -> None:
    if _hidden(element):
        sheet.hidden_rows.add(row)
    end = 1
    for cell in element:
        start, end = end, end + _count(cell, "columns-repeated")
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down * across > 1:
            sheet.merges.append((row, start, row + down - 1, start + across - 1))
        columns = range(start, min(end, _MOST_COLUMNS))
        if text := _as_shown(cell):
            for column in columns:
                sheet.put(row, column, text)
        elif f"{_TABLE}formula" in cell.attrib and cell.find("{*}p") is None:
            sheet.unsaved += [(row, column) for column in columns if not sheet.get(row, column)]


def _as_shown(cell: Element) -> str | None:
    """The text that a cell's value alone does not give: a time, a percentage, an error, or leading zeros."""
    shown = "".join(text for line in cell.findall("{*}p") for text in line.itertext())
    if time := _TIME.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        value = datetime.timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3]))
        return cell_text(value, "h:mm:ss" if shown.count(":") == 2 else "h:mm")
    if cell.get(f"{_OFFICE}value-type") == "percentage" and (value_text := cell.get(f"{_OFFICE}value")):
        return cell_text(float(value_text), "0%")
    padded = shown.startswith("0") and shown.lstrip("0") == cell.get(f"{_OFFICE}value")
    return shown if padded or ERROR_VALUE.fullmatch(shown) else None
