"""The shifts that groups of schools may take, and steps from one choice of them to another."""

from collections.abc import Iterator, Sequence
from random import Random

from sbrp.core.bell_times import BellGroup

Shifts = tuple[float, ...]
"""Seconds, by group."""


class ShiftSpace:
    """`home` is today's times, or the nearest to them that the schools' own limits allow."""

    def __init__(self, groups: Sequence[BellGroup], attended: set[str]) -> None:
        self.groups = groups
        self.group_of = {school: at for at, group in enumerate(groups) for school in group.schools}
        self.today: Shifts = (0.0,) * len(groups)
        self.home: Shifts = tuple(min(group.shifts, key=abs) for group in groups)
        self.movable = [
            at for at, group in enumerate(groups) if len(group.shifts) > 1 and attended & set(group.schools)
        ]
        self._sizes = [len(group.schools) for group in groups]
        self._longest = max((abs(shift) for group in groups for shift in group.shifts), default=0.0)

    def by_school(self, shifts: Shifts) -> dict[str, float]:
        """Those that move."""
        return {school: shifts[at] for school, at in self.group_of.items() if shifts[at]}

    def moved(self, shifts: Shifts) -> int:
        return sum(size for size, shift in zip(self._sizes, shifts, strict=True) if shift)

    @property
    def most_moved(self) -> int:
        return sum(size for at, size in enumerate(self._sizes) if self.home[at] or at in self.movable)

    def upset(self, shifts: Shifts) -> float:
        """The schools moved, each counting from a half for the least move up to 1 for the longest."""
        return sum(
            size * (1 + abs(shift) / self._longest) / 2
            for size, shift in zip(self._sizes, shifts, strict=True)
            if shift
        )

    def neighbour(self, shifts: Shifts, most_moved: int, random: Random) -> Shifts:
        """One group takes another shift, and others go back if too many schools have then moved."""
        changed = list(shifts)
        away = [at for at in self.movable if shifts[at] != self.home[at]]
        group = random.choice(away if away and random.random() < 0.3 else self.movable)
        changed[group] = random.choice(self.groups[group].shifts)
        excess = self.moved(tuple(changed)) - most_moved
        others = [at for at in away if at != group and not self.home[at]] if excess > 0 else []
        while excess > 0 and others:
            other = others.pop(random.randrange(len(others)))
            changed[other], excess = 0.0, excess - self._sizes[other]
        return shifts if excess > 0 else tuple(changed)

    def gentler(self, shifts: Shifts, group: int) -> Iterator[Shifts]:
        """With one group's move undone, and then with it shortened less and less."""
        for shift in sorted(self.groups[group].shifts, key=abs):
            if abs(shift) < abs(shifts[group]) and shift * shifts[group] >= 0:
                yield (*shifts[:group], shift, *shifts[group + 1 :])
