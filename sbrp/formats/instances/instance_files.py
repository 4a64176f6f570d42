"""Recognise the format of an instance by what its file or folder holds."""

from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from sbrp.core import InputError
from sbrp.core.wording import some
from sbrp.formats.instances.district import read_district, table_named
from sbrp.formats.instances.park import read_park
from sbrp.formats.instances.stated_instance import StatedInstance
from sbrp.formats.instances.vrplib_reader import read_vrplib
from sbrp.formats.tables.grid import grids_from, is_workbook, read_grids
from sbrp.formats.tables.text import decode, read_bytes

Item = TypeVar("Item")

_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_NEEDED = ("schools", "stops", "depots")


def read_stated(path: Path) -> StatedInstance:
    if path.is_dir():
        return _read_folder(path)
    data = read_bytes(path)
    if not is_workbook(data):
        notes: list[str] = []
        stated = read_vrplib(decode(data, path, notes), path)
        stated.notes += notes
        return stated
    sheets = [(grid.sheet or "", grid) for grid in grids_from(data, str(path))]
    grids = _by_table(sheets, path)
    if missing := [table for table in _NEEDED if table not in grids]:
        found = some([name for name, _ in sheets])
        raise InputError(f"missing sheet {', '.join(missing)}; add it or rename one of: {found}", path)
    return read_district(grids, path)


def tables_in(folder: Path) -> dict[str, Path]:
    """The files of an instance's folder that are read, by the table that each holds."""
    try:
        found = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in _TABLE_ENDINGS]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", folder) from None
    return _by_table([(path.name, path) for path in found if not path.name.startswith((".", "~$"))], folder)


def _read_folder(folder: Path) -> StatedInstance:
    files = tables_in(folder)
    places = [files[table] for table in ("schools", "stops") if table in files]
    if "depots" not in files and places and all(path.suffix.lower() == ".txt" for path in places):
        if len(places) == 1:
            raise InputError(f"missing file {'Schools' if 'stops' in files else 'Stops'}.txt", folder)
        stated = read_park(*places)
        stated.notes += [
            f"{path} is not read with a benchmark folder" for path in files.values() if path not in places
        ]
        return stated
    if missing := [f"{table}.csv" for table in _NEEDED if table not in files]:
        raise InputError(
            f"missing file {', '.join(missing)}; a folder holds schools.csv, stops.csv, depots.csv and "
            "fleet.csv, or the benchmark's Schools.txt and Stops.txt",
            folder,
        )
    return read_district({table: read_grids(path)[0] for table, path in files.items()}, folder)


def _by_table(named: Iterable[tuple[str, Item]], source: Path) -> dict[str, Item]:
    """Files or sheets by the table that their name announces. The proper name beats a synonym."""
    candidates: dict[str, dict[str, Item]] = {}
    for name, item in named:
        if table := table_named(_stem(name)):
            candidates.setdefault(table, {})[name] = item
    chosen = {}
    for table, items in candidates.items():
        names = [name for name in items if _stem(name) == table] or list(items)
        if len(names) > 1:
            raise InputError(f"{' and '.join(names)} could each be the {table}; keep one", source)
        chosen[table] = items[names[0]]
    return chosen


def _stem(name: str) -> str:
    """The name without its endings; Windows hides them, so stops.csv.csv is common."""
    name = name.strip().lower()
    while name.endswith(_TABLE_ENDINGS):
        name = name.rpartition(".")[0]
    return name
