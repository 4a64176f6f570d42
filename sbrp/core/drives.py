"""What a driver and a map need to know about the streets."""

from typing import NamedTuple

from sbrp.core.travel import Floats


class Step(NamedTuple):
    """One line of directions: do this, then go on for `km`."""

    action: str  # Such as "turn left".
    street: str
    km: float
    turns_round: bool = False  # At a dead end.


class Drive(NamedTuple):
    """The way from one berth to the next. It is empty if there is none."""

    points: Floats  # Longitude and latitude.
    steps: tuple[Step, ...] = ()
    dead_ends: tuple[tuple[float, float], ...] = ()  # Where the bus turns round.


class StreetLine(NamedTuple):
    """A stretch of street to draw."""

    name: str
    kind: str
    points: Floats
