"""Recognise the format of an instance by what its file or folder holds."""

from pathlib import Path

from sbrp.formats.district import read_folder, read_workbook
from sbrp.formats.draft import Draft
from sbrp.formats.grid import grids_from, is_workbook
from sbrp.formats.text import decode, read_bytes
from sbrp.formats.vrplib_reader import read_vrplib


def read_draft(path: Path) -> Draft:
    if path.is_dir():
        return read_folder(path)
    data = read_bytes(path)
    if is_workbook(data):
        return read_workbook(grids_from(data, str(path)), path)
    notes: list[str] = []
    draft = read_vrplib(decode(data, path, notes), path)
    draft.notes += notes
    return draft
