"""Parse the flags of `sbrp bench` that take lists."""

import contextlib
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from sbrp.core import InputError
from sbrp.core.errors import require_amount, require_choice
from sbrp.formats.tables.cells import parse_duration


def words(values: Sequence[str] | None) -> list[str]:
    """A flag may be repeated, or list its values between commas."""
    return list(
        dict.fromkeys(word.strip() for value in values or () for word in value.split(",") if word.strip())
    )


def choices(flag: str, values: Sequence[str] | None, allowed: Iterable[str]) -> list[Any]:
    for word in words(values):
        require_choice(flag, word, allowed)
    return words(values)


def durations(flag: str, values: Sequence[str] | None) -> list[float]:
    try:
        numbers = [parse_duration(word) for word in words(values)]
    except ValueError:
        raise InputError(
            f"{flag} takes numbers of seconds, or such as 45min, between commas, not {' '.join(values or ())}"
        ) from None
    for number in numbers:
        require_amount(flag, number)
    return list(dict.fromkeys(numbers))


def _value(word: str) -> Any:
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(word)
    return word.lower().replace("+", ",")  # Commas are taken, so a sequence is written spi+wri.


def parameter_sets(assignments: Sequence[str] | None) -> list[dict[str, Any]]:
    """Every combination of the values in flags such as order=vnd,fls."""
    values = {}
    for assignment in assignments or ():
        name, _, listed = assignment.partition("=")
        if not words([listed]):
            raise InputError(f"--parameter takes NAME=VALUE, as in order=vnd,fls, not {assignment}")
        values[name.strip().replace("-", "_")] = [_value(word) for word in words([listed])]
    return [dict(zip(values, chosen, strict=True)) for chosen in product(*values.values())]
