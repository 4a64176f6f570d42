"""Who rides: the students, where they may board, and how far they walk. Walks are in kilometres."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sbrp.core.errors import InputError, require_amount
from sbrp.core.parts import require_place
from sbrp.core.travel import Floats
from sbrp.core.wording import some

WALK_SLACK = 1e-6
"""Kilometres by which a comparison of walks may be off."""


@dataclass(frozen=True, kw_only=True)
class Student:
    """One rider and their home. A `max_walk` of 0 is door to door, and None takes the roster's.

    `stop` is a stop's id or, before stops are chosen, a candidate's. Unless `fixed` is false, it was set by
    hand and is kept. `walk` is a claim for the validator.
    """

    id: str
    x: float
    y: float
    school: str
    name: str = ""
    grade: str = ""
    wheelchair: bool = False
    max_walk: float | None = None
    stop: str | None = None
    fixed: bool = True
    walk: float | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        require_place(f"student {self.id}", self)
        require_amount(f"student {self.id}: the longest walk", self.max_walk)


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A place where a stop may be opened, once for each school."""

    id: str
    x: float
    y: float
    name: str = ""

    def __post_init__(self) -> None:
        require_place(f"candidate {self.id}", self)


@dataclass(frozen=True, eq=False)
class WalkTable:
    """The only walks allowed, by positions in the roster's `students` and `candidates`.

    From a map it has each walk within its student's limit, and each to the stop that a student already has.
    `to_school` has each student's walk to school, infinite if it is beyond the walk zone; without it, that
    walk is a straight line times the detour.
    """

    students: NDArray[np.int32]
    candidates: NDArray[np.int32]
    km: Floats
    to_school: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Roster:
    """With no `candidates`, every home is one. With no `walks`, a walk is a straight line times `detour`.

    A stop at a student's own coordinates is no walk, whatever the table says. Those within `walk_zone` of
    their school get no bus, wheelchairs aside; a zone of 0 holds nobody.
    """

    students: tuple[Student, ...]
    candidates: tuple[Candidate, ...] = ()
    walks: WalkTable | None = field(default=None, compare=False, repr=False)
    max_walk: float = 0.4
    detour: float = 1.0
    most_per_stop: int = 20
    walk_zone: float = 0.0
    nearest_stop: bool = False
    anonymous: bool = False  # Whether reports leave the students out.

    def __post_init__(self) -> None:
        for part, things in (("students", self.students), ("candidates", self.candidates)):
            object.__setattr__(self, part, tuple(things))
            ids = Counter(thing.id for thing in getattr(self, part))
            if repeated := [name for name, count in ids.items() if count > 1]:
                raise InputError(f"duplicate ids of {part}: {some(repeated)}")
        require_amount("the longest walk", self.max_walk)
        require_amount("the detour of walks", self.detour, least=1)
        require_amount("most_per_stop", self.most_per_stop, least=1, whole=True)
        require_amount("the walk zone", self.walk_zone)

    @cached_property
    def homes(self) -> Floats:
        """One (x, y) row per student."""
        return np.array([(student.x, student.y) for student in self.students], dtype=float).reshape(-1, 2)

    @cached_property
    def walk_limits(self) -> Floats:
        return np.array([self.max_walk if s.max_walk is None else s.max_walk for s in self.students], float)
