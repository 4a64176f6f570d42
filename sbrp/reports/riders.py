"""The roster as reports show it: who boards where, who walks to school, and the spread of walks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from sbrp.core import Instance, Stop
from sbrp.core.roster import WALK_SLACK, Student
from sbrp.core.travel import KM_PER_MILE, Floats
from sbrp.reports.lists import alphabetical
from sbrp.validation.measured_roster import MeasuredRoster

MOST_BINS = 12


class ListedStudent(NamedTuple):
    """`stop` is the part that takes them, if theirs is split. `walk` is in kilometres, if it is known: to the
    stop or, for one who `walks_to_school`, to the school.
    """

    student: Student
    stop: Stop | None
    walk: float | None
    walks_to_school: bool


class WalkSpread(NamedTuple):
    """The walks to stops, in the unit shown. Each of `bins` counts those up to one more `step`."""

    students: int
    at_the_door: int
    mean: float
    median: float
    nine_in_ten: float
    longest: float
    step: float
    bins: list[int]


@dataclass(frozen=True, kw_only=True)
class RosterListing:
    """`students` are in order of name. An anonymous listing has none, and only the totals."""

    students: list[ListedStudent]
    size: int
    walkers: int
    spread: WalkSpread | None
    unit: str
    anonymous: bool

    def shown(self, km: float | None) -> float | None:
        return None if km is None else round(km / _km_in(self.unit), 3)

    @cached_property
    def at_stop(self) -> dict[str, list[Student]]:
        """By the id of the stop."""
        students: dict[str, list[Student]] = {}
        for listed in self.students:
            if listed.stop:
                students.setdefault(listed.stop.id, []).append(listed.student)
        return students


def roster_listing(instance: Instance, anonymous: bool = False) -> RosterListing | None:
    if instance.roster is None:
        return None
    measured = MeasuredRoster(instance, instance.roster)
    unit = "mi" if instance.shown_unit == "mi" else "km"
    walks = measured.walks[np.isfinite(measured.walks)]
    return RosterListing(
        students=[] if anonymous else sorted(_listed(measured), key=_by_name),
        size=len(instance.roster.students),
        walkers=int(measured.walkers.sum()),
        spread=_spread(walks / _km_in(unit)) if len(walks) else None,
        unit=unit,
        anonymous=anonymous,
    )


def _km_in(unit: str) -> float:
    return KM_PER_MILE if unit == "mi" else 1.0


def _by_name(listed: ListedStudent) -> str:
    return alphabetical(listed.student.name or listed.student.id)


def _listed(measured: MeasuredRoster) -> Iterator[ListedStudent]:
    room = {
        (at, chair): _room(parts, chair)
        for at, parts in enumerate(measured.parts.values())
        for chair in (False, True)
    }
    columns = (
        measured.stop_of,
        np.where(measured.walkers, measured.to_school, measured.walks),
        measured.walkers,
    )
    for student, at, walk, walks in zip(
        measured.roster.students, *(c.tolist() for c in columns), strict=True
    ):
        stop = next(room[at, student.wheelchair]) if at >= 0 else None
        yield ListedStudent(student, stop, walk if walk < math.inf else None, walks)


def _room(parts: Sequence[Stop], wheelchair: bool) -> Iterator[Stop]:
    """A stop's parts, once for each seat or wheelchair place that they take; then the last, for any more."""
    own = (
        repeat(part, part.wheelchairs if wheelchair else part.students - part.wheelchairs) for part in parts
    )
    return chain(*own, repeat(parts[-1]))


def _spread(walks: Floats) -> WalkSpread:
    longest = float(walks.max())
    steps = (digit * 10.0**power for power in range(-2, 400) for digit in (1, 2, 5))
    step = next(step for step in steps if longest <= MOST_BINS * step)
    bins = np.bincount(np.ceil((walks - WALK_SLACK) / step).clip(min=1).astype(int) - 1)
    median, nine_in_ten = np.quantile(walks, [0.5, 0.9], method="inverted_cdf").tolist()
    return WalkSpread(
        len(walks),
        int((walks == 0).sum()),
        float(walks.mean()),
        median,
        nine_in_ten,
        longest,
        step,
        bins.tolist(),
    )
