"""Flags whose values may carry a unit, as in `--mrt 45min` and `--speed 25mph`."""

from collections.abc import Callable
from typing import Any

import typer

from sbrp.formats.tables.cells import parse_duration, parse_quantity
from sbrp.formats.tables.units import KMH_IN


def _option(parse: Callable[[str], float], metavar: str, text: str, **options: Any) -> Any:
    def parser(value: str | float) -> float:
        try:
            return float(value)
        except ValueError:
            pass
        try:
            return parse(str(value))
        except ValueError as error:
            raise typer.BadParameter(str(error)) from None

    return typer.Option(parser=parser, metavar=metavar, help=text, **options)


def duration_option(text: str, **options: Any) -> Any:
    """A flag in seconds."""
    return _option(parse_duration, "TIME", f"{text} Seconds, or such as 5min.", **options)


def speed_option(text: str) -> Any:
    """A flag in km/h."""
    return _option(lambda value: parse_quantity(value, KMH_IN), "SPEED", f"{text} km/h, or such as 20mph.")
