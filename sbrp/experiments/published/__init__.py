"""Published figures to compare with. Each file begins with its source."""

import csv
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from sbrp.core import InputError
from sbrp.experiments.cases import Case

Setting = tuple[str, float, str]

PAPER = "The paper is Hou, Kong, Dang and Wang (2017); its best is of 10 runs on a 3.6 GHz i7-4790."
FEWEST_BUSES = (
    "The fewest published are the least of that paper's Table 3, the plans of Park, Tae and Kim (2012) and "
    "those of Delarue and Martin. The last are not like for like: they fix the arrival times, which is "
    "tighter than our rules, and time a ride from when the bus leaves the stop, which is looser. Later work "
    "may have fewer."
)
BOSTON = (
    "Boston's students are simulated and its speeds assumed. The real service ran about 600 buses, under "
    "traffic and rules that these files lack."
)


@cache
def rows(table: str) -> list[dict[str, str]]:
    lines = Path(__file__).with_name(f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@cache
def _by_setting(table: str) -> dict[Setting, dict[str, str]]:
    return {(row["instance"], float(row["mrt"]), row["load"]): row for row in rows(table)}


def figure(table: str, setting: Setting, column: str) -> float | None:
    cell = _by_setting(table).get(setting, {}).get(column)
    return float(cell) if cell else None


def caveats(cases: Iterable[Case]) -> list[str]:
    """What must be said wherever these cases are quoted."""
    return [BOSTON] if any("boston" in case.name.lower() for case in cases) else []


def listed(table: str, cases: Iterable[Case]) -> list[Case]:
    """The cases for which figures were published."""
    found = [case for case in cases if case.setting in _by_setting(table)]
    if not found:
        raise InputError("nothing is published for these instances and ride limits; use --preset grid")
    return found
