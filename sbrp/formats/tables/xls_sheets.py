"""The sheets of an Excel 97-2003 workbook, through xlrd: calamine would give error values as blanks."""

import datetime
import io
from typing import Any

import xlrd

from sbrp.formats.tables.sheet import Sheet, cell_text


def read_xls(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Sheet(
            saved.name,
            hidden=saved.visibility != 0,
            rows={row + 1: [_text(cell, book) for cell in saved.row(row)] for row in range(saved.nrows)},
            merges=[(top + 1, left + 1, bottom, right) for top, bottom, left, right in saved.merged_cells],
            hidden_rows={row + 1 for row, info in saved.rowinfo_map.items() if info.hidden},
            hidden_columns={column + 1 for column, info in saved.colinfo_map.items() if info.hidden},
        )
        for saved in book.sheets()
    ]


def _text(cell: Any, book: Any) -> str:
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style and style.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        value = bool(value)
    elif cell.ctype == xlrd.XL_CELL_DATE:
        timed = value < 1 or number_format.lower().startswith("[h")
        value = datetime.timedelta(days=value) if timed else xlrd.xldate_as_datetime(value, book.datemode)
    return cell_text(value, number_format)
