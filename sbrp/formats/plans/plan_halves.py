"""Tell a plan's mornings from its afternoons, by what it says or else by how its routes begin."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sbrp.core import Instance, Visit
from sbrp.core.rules import Half
from sbrp.formats.tables.table import Row, Table
from sbrp.formats.tables.text import plain

_WORDS: dict[str, Half] = {"morning": "morning", "am": "morning", "afternoon": "afternoon", "pm": "afternoon"}
_IN_A_NAME = re.compile(r"(?<![a-z])([ap]\.?m|morning|afternoon)(?![a-z])", re.IGNORECASE)


class HalfMark(NamedTuple):
    """A row's half. One that is `listed` has a district's own mark, such as AM or a run called PM2."""

    half: Half | None = None
    listed: bool = False


def half_named(word: str) -> Half | None:
    return _WORDS.get(plain(word))


def marked_rows(table: Table, bus_column: str) -> Iterator[tuple[Row, HalfMark]]:
    """Each row with its mark. One that names no run and no half has that of its bus's row above."""
    # A column of this name may hold something else, such as times.
    stated = "when" in table and any(half_named(row.get("when")) for row in table)
    mark, bus = HalfMark(), ""
    for row in table:
        if row.get(bus_column) not in ("", bus):
            mark, bus = HalfMark(), row.get(bus_column)
        runs = " ".join(row.get(name) for name in ("route", "run", "trip"))
        if stated and row.has("when"):
            if (half := half_named(row.get("when"))) is None:
                raise row.error(f"{row.get('when')!r} must be morning or afternoon, or AM or PM", "when")
            mark = HalfMark(half, plain(row.get("when")) != half)
        elif word := _IN_A_NAME.search(runs):
            mark = HalfMark(half_named(word[1]), True)
        elif runs.strip() and not stated:
            mark = HalfMark()
        yield row, mark


def unstated_half(instance: Instance | None, first: Visit | None) -> Half:
    """Where afternoons are planned, a route that begins at a school is one."""
    planned = instance is not None and "afternoon" in instance.rules.halves
    return "afternoon" if planned and first is not None and first.kind == "school" else "morning"
