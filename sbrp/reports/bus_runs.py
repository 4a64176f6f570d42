"""A route as runs. A run lasts from when the first student boards until the bus is empty again."""

from typing import NamedTuple

from sbrp.core import School
from sbrp.reports.figures import Bus


class BusRun(NamedTuple):
    number: int  # From 1, within its morning or afternoon.
    positions: range  # Among the bus's calls.
    schools: tuple[School, ...]


def runs_of(bus: Bus) -> list[BusRun]:
    """Every call is in one run, even where a plan that is not valid leaves students aboard."""
    runs: list[BusRun] = []
    first = 0
    for after, call in enumerate(bus.calls, 1):
        if call.empty or after == len(bus.calls):
            schools = (call.place for call in bus.calls[first:after] if isinstance(call.place, School))
            runs.append(BusRun(len(runs) + 1, range(first, after), tuple(dict.fromkeys(schools))))
            first = after
    return runs
