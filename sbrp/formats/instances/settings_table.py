"""Read a district's settings: a name and a value on each row, or names in one row and values below."""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sbrp.core import InputError, Rules
from sbrp.core.errors import require_amount, require_choice
from sbrp.formats.instances.district_columns import RIDE_LIMIT_NAMES
from sbrp.formats.instances.rule_record import RULE_NAMES
from sbrp.formats.tables.cells import parse_duration, parse_number, parse_switch
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.table import heading_key
from sbrp.formats.tables.text import plain

_DURATIONS = {
    "ride_limit": RIDE_LIMIT_NAMES,
    "ride_extra": ("extra ride time",),
    "boarding_time": ("boarding", "boarding per stop", "boarding base", "boarding fixed"),
    "boarding_per_student": ("boarding time per student",),
    "unloading_time": ("unloading", "unloading per school", "unloading base", "unloading fixed"),
    "unloading_per_student": ("unloading time per student",),
    "earliest_before_bell": (),
    "latest_before_bell": (),
}
_OTHERS = {
    "load": ("load mode", "loading"),
    "detour": ("detour factor", "circuity"),
    "ride_factor": (),
    "split_stops": (),
    "matrix": (),
    "roads": (),
    "metric": (),
    "distance_unit": (),
    "distance_scale": (),
}
_TIME_UNITS = {"": 1, "s": 1, "sec": 1, "seconds": 1, "min": 60, "mins": 60, "minutes": 60}
_SPEED_UNITS = {"": "km", "kmh": "km", "kph": "km", "kmph": "km", "mph": "mi"}
_DISTANCE_UNITS = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), "km"),
    **dict.fromkeys(("mi", "mile", "miles"), "mi"),
    **dict.fromkeys(("m", "metres", "meters"), "m"),
    **dict.fromkeys(("ft", "feet"), "ft"),
}
_SPELLINGS: dict[str, tuple[str, Any]] = {
    plain(spelling) + suffix: (name, unit)
    for names, units in (
        (_DURATIONS, _TIME_UNITS),
        ({"speed": ("bus speed", "average speed")}, _SPEED_UNITS),
        (_OTHERS, {"": None}),
    )
    for name, synonyms in names.items()
    for spelling in (name, *synonyms)
    for suffix, unit in units.items()
}
_HEADINGS = ("setting", "settings", "name", "key", "parameter", "option", "rule")


def read_settings(grid: Grid, folder: Path, notes: list[str]) -> dict[str, Any]:
    """Values by setting. Times are in seconds; `speed` is an amount and its unit of distance."""
    notes += grid.notes
    settings: dict[str, Any] = {}
    for line, label, text, unit_text in _entries(grid):
        key = heading_key(label)
        if key not in _SPELLINGS:
            near = difflib.get_close_matches(key, _SPELLINGS, 1)
            hint = f"did you mean {_SPELLINGS[near[0]][0]}?" if near else "correct it or delete the row"
            raise InputError(f"unknown setting {label}; {hint}", grid.source, line)
        name, unit = _SPELLINGS.get(key + plain(unit_text), _SPELLINGS[key])
        if name in settings:
            raise InputError(f"{name} is set twice; keep one", grid.source, line)
        try:
            value = _value(name, text, unit, grid.decimal_mark)
        except ValueError as error:
            raise InputError(f"{label}: {error}", grid.source, line) from None
        settings[name] = folder / value if name in ("matrix", "roads") else value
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
        if sum(key in _SPELLINGS for key in keys) > 1 and position == len(rows) - 2 and keys[1] in _SPELLINGS:
            line, values = rows[-1]
            yield from ((line, name, value, "") for name, value in zip(cells, values, strict=False) if value)
            return
        if "value" in keys:
            value_at, header = keys.index("value"), cells
            name_at = next((keys.index(key) for key in _HEADINGS if key in keys), int(value_at == 0))
            unit_at = next((keys.index(key) for key in ("unit", "units") if key in keys), -1)
            rows = rows[position + 1 :]
            break
        if _SPELLINGS.keys() & keys:
            name_at = next(i for i, key in enumerate(keys) if key in _SPELLINGS)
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
    return list(typed.groups()) if typed and heading_key(typed[1]) in _SPELLINGS else cells


def _value(name: str, text: str, unit: Any, decimal_mark: str | None) -> Any:
    value: Any
    if name in ("matrix", "roads"):
        return text
    if name == "split_stops":
        return parse_switch(text)
    if name == "distance_unit":
        require_choice("it", text.lower(), _DISTANCE_UNITS)
        return _DISTANCE_UNITS[text.lower()]
    if name == "metric":
        require_choice("it", text.lower(), ("euclidean", "manhattan"))
        return text.lower()
    if name == "speed":
        return _speed(text, unit)
    if name == "load":
        value = text.lower()
    elif name in _DURATIONS:
        value = parse_duration(text, decimal_mark, unit)
        require_amount("it", value)
    else:
        value = parse_number(text, grouping=False)
        require_amount("it", value, least=1e-12 if name == "distance_scale" else 1)
    return getattr(Rules(**{name: value}), name) if name in RULE_NAMES else value


def _speed(text: str, unit: str) -> tuple[float, str]:
    if named := re.fullmatch(r"(.*\d) ?(km/?h|kph|mph)", text.lower()):
        text, unit = named[1], _SPEED_UNITS[plain(named[2])]
    speed = parse_number(text, grouping=False)
    require_amount("it", speed, least=0.001)
    return speed, unit
