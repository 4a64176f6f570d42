"""Every setting: its names, its units, and how a typed value is read."""

import difflib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sbrp.core import Rules
from sbrp.core.errors import require_amount, require_choice
from sbrp.formats.instances.district_columns import RIDE_LIMIT_NAMES
from sbrp.formats.tables.cells import parse_duration, parse_number, parse_quantity, parse_switch
from sbrp.formats.tables.table import heading_key
from sbrp.formats.tables.text import plain
from sbrp.formats.tables.units import KMH_IN, SECONDS_IN, Units

Parser = Callable[[str, float, str | None], Any]
"""Takes the text, the size of a bare number's unit, and the decimal mark."""


@dataclass(frozen=True)
class Setting:
    """`units` may end its name, as in `ride_limit_min`, or follow its value."""

    parse: Parser
    synonyms: Sequence[str] = ()
    units: Units = field(default_factory=dict)


def _at_least(least: float, value: float) -> float:
    require_amount("it", value, least=least)
    return value


def _duration(*synonyms: str) -> Setting:
    return Setting(
        lambda text, unit, mark: _at_least(0, parse_duration(text, mark, unit)), synonyms, SECONDS_IN
    )


def _speed(text: str, unit: float, _: str | None) -> tuple[float, str]:
    """The amount and its unit of distance. They stay apart, as converting there and back would round."""
    amount = parse_quantity(text, dict.fromkeys(KMH_IN, 1.0), grouping=False)
    in_kmh = parse_quantity(text, KMH_IN, unit, grouping=False)
    return _at_least(0.001, amount), "km" if in_kmh == amount else "mi"


def _number(least: float, *synonyms: str) -> Setting:
    return Setting(lambda text, *_: _at_least(least, parse_number(text, grouping=False)), synonyms)


def _choice(words: dict[str, Sequence[str]], *synonyms: str) -> Setting:
    def parse(text: str, *_: Any) -> str:
        word = next((word for word, others in words.items() if text.lower() in others), text.lower())
        require_choice("it", word, words)
        return word

    return Setting(parse, synonyms)


_SWITCH = Setting(lambda text, *_: parse_switch(text))
_FILE = Setting(lambda text, *_: Path(text))

SETTINGS = {
    "ride_limit": _duration(*RIDE_LIMIT_NAMES),
    "ride_factor": _number(1),
    "ride_extra": _duration("extra ride time"),
    "load": _choice({"mixed": (), "single": ()}, "load mode", "loading"),
    "boarding_time": _duration("boarding", "boarding per stop", "boarding base", "boarding fixed"),
    "boarding_per_student": _duration("boarding time per student"),
    "unloading_time": _duration("unloading", "unloading per school", "unloading base", "unloading fixed"),
    "unloading_per_student": _duration("unloading time per student"),
    "earliest_before_bell": _duration(),
    "latest_before_bell": _duration(),
    "split_stops": _SWITCH,
    "speed": Setting(_speed, ("bus speed", "average speed"), KMH_IN),
    "detour": _number(1, "detour factor", "circuity"),
    "matrix": _FILE,
    "roads": _FILE,
    "metric": _choice({"euclidean": (), "manhattan": ()}),
    "distance_unit": _choice(
        {
            "km": ("kilometres", "kilometers"),
            "mi": ("mile", "miles"),
            "m": ("metres", "meters"),
            "ft": ("feet",),
        }
    ),
    "distance_scale": _number(1e-12),
}
"""Times are in seconds."""

TABLE_SETTINGS = ("earliest_before_bell", "latest_before_bell", "metric", "distance_unit", "distance_scale")
"""Those that say how to read a district's tables, and mean nothing to another kind of instance."""

SPELLINGS: dict[str, tuple[str, float]] = {
    plain(spelling) + suffix: (name, size)
    for name, setting in SETTINGS.items()
    for spelling in (name, *setting.synonyms)
    for suffix, size in {"": 1.0, **setting.units}.items()
}


def read_setting(label: str, text: str, unit: str = "", decimal_mark: str | None = ".") -> tuple[str, Any]:
    """The setting that `label` names, and its value. Raises ValueError with the cause."""
    key = heading_key(label)
    if key not in SPELLINGS:
        near = difflib.get_close_matches(key, SPELLINGS, 1)
        hint = f"did you mean {SPELLINGS[near[0]][0]}?" if near else "correct it or delete it"
        raise ValueError(f"unknown setting {label}; {hint}")
    name, size = SPELLINGS.get(key + plain(unit), SPELLINGS[key])
    return name, read_value(name, label, text, size, decimal_mark)


def read_value(name: str, label: str, text: str, unit: float = 1.0, decimal_mark: str | None = ".") -> Any:
    """The value of the setting `name`, which the user calls `label`."""
    try:
        value = SETTINGS[name].parse(text, unit, decimal_mark)
        if name in Rules.__dataclass_fields__:
            Rules(**{name: value})
    except ValueError as error:
        raise ValueError(f"{label}: {error}") from None
    return value
