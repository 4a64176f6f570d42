"""Read a district's settings: a name and a value on each row, or names in one row and values below."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sbrp.core import InputError
from sbrp.formats.instances.settings import SPELLINGS, read_setting
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.sheet import UnsavedFormula
from sbrp.formats.tables.table import heading_key, located

_HEADINGS = ("setting", "settings", "name", "key", "parameter", "option", "rule")


def read_settings(grid: Grid, folder: Path, notes: list[str]) -> dict[str, Any]:
    """Values by setting. Files are named relative to `folder`."""
    notes += grid.notes
    settings: dict[str, Any] = {}
    for line, label, text, unit in _entries(grid):
        if isinstance(text, UnsavedFormula):
            raise InputError(f"{label}: {text.cause}", grid.source, line)
        with located(grid.source, line):
            name, value = read_setting(label, text, unit, grid.decimal_mark)
        if name in settings:
            raise InputError(f"{name} is set twice; keep one", grid.source, line)
        settings[name] = folder / value if isinstance(value, Path) else value
    if "matrix" in settings and "roads" in settings:
        raise InputError("matrix and roads both give the travel times; keep one", grid.source)
    if settings.get("ride_extra"):
        settings.setdefault("ride_factor", 1.0)
    return settings


def _entries(grid: Grid) -> Iterator[tuple[int, str, str, str]]:
    """(line, name, value, unit) for each setting that has a value."""
    rows = [(line, _cells(cells)) for line, cells in grid if not cells[0].startswith("#")]
    name_at, value_at, unit_at, header = 0, 1, 2, None
    for position, (_, cells) in enumerate(rows):
        keys = list(map(heading_key, cells))
        if sum(key in SPELLINGS for key in keys) > 1 and position == len(rows) - 2 and keys[1] in SPELLINGS:
            line, values = rows[-1]
            yield from ((line, name, value, "") for name, value in zip(cells, values, strict=False) if value)
            return
        if "value" in keys:
            value_at, header = keys.index("value"), cells
            name_at = next((keys.index(key) for key in _HEADINGS if key in keys), int(value_at == 0))
            unit_at = next((keys.index(key) for key in ("unit", "units") if key in keys), -1)
            rows = rows[position + 1 :]
            break
        if SPELLINGS.keys() & keys:
            name_at = next(i for i, key in enumerate(keys) if key in SPELLINGS)
            value_at, unit_at = name_at + 1, name_at + 2
            break
    for line, cells in rows:
        name, value, unit = (cells[i] if 0 <= i < len(cells) else "" for i in (name_at, value_at, unit_at))
        after = cells[value_at + 1 : value_at + 2]
        if grid.delimiter == "," and len(cells) > len(header or "..") and after and after[0].isdigit():
            raise InputError(f"{name}: write {value}.{after[0]}, with a decimal point", grid.source, line)
        if value and cells != header:
            yield line, name, value, unit


def _cells(cells: list[str]) -> list[str]:
    """A row's cells, also where it is typed as `name = value` or `name: value`."""
    typed = re.fullmatch(r"([A-Za-z_ ]+?) ?[=:] ?(.+)", " ".join(cells).strip())
    return list(typed.groups()) if typed and heading_key(typed[1]) in SPELLINGS else cells
