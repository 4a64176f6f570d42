"""What a search is to do for the students, once it has its cheapest plan."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sbrp.core import Route, Rules

_TIES, _RIDES, _PUNCTUALITY = 0.03, 0.3, 0.65


def refining_shares(rules: Rules) -> tuple[float, float]:
    """Of the whole time or iterations: for punctuality, and for rides."""
    rides = _RIDES if rules.ride_budget else _TIES
    return (_PUNCTUALITY * (1 - rides), rides * _PUNCTUALITY) if rules.on_time else (0.0, rides)


@dataclass(frozen=True, kw_only=True)
class Refinement:
    rules: Rules
    most_late: float  # The share of students, if the rules have `on_time`.
    late_share: Callable[[Sequence[Route]], float]  # By the stress test.
    mirrored: bool  # Whether the morning stands for an afternoon.
    # For one half of a day, whose start is only refined: its part of the day's cost.
    day_cost: float | None = None
