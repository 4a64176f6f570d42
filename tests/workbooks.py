"""The small district as workbooks, for the tests of the readers."""

import re
from zipfile import ZipFile

import openpyxl

from sbrp.core.wording import cautions_apart
from tests.districts import TABLES


def workbook(**tables):
    """A sheet for each table of CSV text."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in tables.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    return book


def district_book(**tables):
    return workbook(**TABLES | tables)


def saved(book, folder, name="district.xlsx"):
    book.save(folder / name)
    return folder / name


def rewrite(path, pattern, replacement):
    """Change a workbook's XML, to give what openpyxl does not write."""
    with ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    assert any(re.search(pattern, part) for part in parts.values())
    with ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, re.sub(pattern, replacement, part))
    return path


def warnings(read):
    return "\n".join(cautions_apart(read.notes)[0])
