"""The rules, in plain Python. Nothing here is shared with a solver."""

from sbrp.validation.servable import unservable_stops
from sbrp.validation.validator import passing_tolerance, validate
from sbrp.validation.verdict import Verdict, Violation

__all__ = ["Verdict", "Violation", "passing_tolerance", "unservable_stops", "validate"]
