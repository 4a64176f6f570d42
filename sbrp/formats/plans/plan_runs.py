"""Join the rows of one bus into a route. Districts list it run by run, often with no rows for schools."""

import math
import re
from dataclasses import dataclass
from itertools import groupby

from sbrp.core import Instance, Visit
from sbrp.core.rules import Half


@dataclass(frozen=True)
class Listed:
    """One row. `school` is the school visited or the stop's own; `order` is -inf if no row has given one."""

    visit: Visit
    order: float
    run: str
    school: str | None


Run = list[Listed]


def has_ties(rows: Run) -> bool:
    """Whether two rows have the same order."""
    orders = [row.order for row in rows if row.order > -math.inf]
    return len(set(orders)) < len(orders)


def runs_of(rows: Run, instance: Instance | None, half: Half, *, open_ended: bool) -> list[Run]:
    """A bus's runs in the order driven. `open_ended` says that the rows leave out the schools."""
    named = _grouped(rows, [row.run for row in rows])
    if not has_ties(rows) and (not open_ended or len(named) == 1 or rows[0].order > -math.inf):
        rows = _in_order(rows)
        if not open_ended:
            return [rows]
        if not rows[0].run and len(named) == 1:
            return _cut_where_empty(rows)
        if len(list(groupby(row.run for row in rows))) == len(named):
            return _grouped(rows, [row.run for row in rows])
    if len(named) > 1 or (open_ended and rows[0].run):
        runs = named
        if len({re.sub(r"\d+", "", run[0].run) for run in runs}) == 1:
            runs.sort(key=lambda run: [float(number) for number in re.findall(r"\d+", run[0].run)])
    else:
        runs = _unnamed_runs(rows, half, open_ended)
    return _by_bell(list(map(_in_order, runs)), instance, half)


def visits_of(
    runs: list[Run], instance: Instance | None, half: Half, *, open_ended: bool
) -> tuple[Visit, ...]:
    """The visits. An open-ended run goes on to its schools, or in the afternoon begins with them."""
    visits: list[Visit] = []
    for run in runs:
        stops = [row.visit for row in run]
        schools = _schools(run) if open_ended else []
        while schools:
            school = min(schools, key=lambda name: _urgency(name, stops, instance, half))
            schools.remove(school)
            stops.insert(len(stops) if half == "morning" else 0, Visit("school", school))
        visits += stops
    return tuple(visits)


def _in_order(rows: Run) -> Run:
    return sorted(rows, key=lambda row: row.order)


def _grouped(rows: Run, keys: list[str]) -> list[Run]:
    groups: dict[str, Run] = {}
    for key, row in zip(keys, rows, strict=True):
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def _schools(run: Run) -> list[str]:
    return list(dict.fromkeys(row.school for row in run if row.school))


def _cut_where_empty(rows: Run) -> list[Run]:
    """A run ends once no later stop is for any of its schools."""
    last = {row.school: at for at, row in enumerate(rows) if row.school}
    runs: list[Run] = []
    end = -1
    for at, row in enumerate(rows):
        if not runs or (at > end and row.school):
            runs.append([])
        runs[-1].append(row)
        end = max(end, last.get(row.school or "", -1))
    return runs


def _unnamed_runs(rows: Run, half: Half, open_ended: bool) -> list[Run]:
    """The runs of a bus whose orders repeat: one for each fresh start of the count, or for each school."""
    restarts = [[rows[0]]]
    for row in rows[1:]:
        if row.order == rows[0].order < restarts[-1][-1].order:
            restarts.append([])
        restarts[-1].append(row)
    sound = not any(has_ties(run) or run != _in_order(run) for run in restarts)
    if not open_ended:
        ends = (run[-1 if half == "morning" else 0] for run in restarts)
        return restarts if sound and all(row.visit.kind == "school" for row in ends) else [rows]
    by_school = _grouped(rows, [row.school or "" for row in rows])
    if sound and sum(len(_schools(run)) for run in restarts) == len(_schools(rows)):
        return restarts
    return _cut_where_empty(_in_order(rows)) if any(map(has_ties, by_school)) else by_school


def _window(school: str, instance: Instance | None, half: Half) -> tuple[float, float]:
    """The close and the opening."""
    if instance is None or school not in instance.school_node:
        return math.inf, math.inf
    place = instance.schools[instance.school_node[school] - len(instance.depots)]
    opens, closes = place.window(half)
    return (math.inf, math.inf) if opens is None or closes is None else (closes, opens)


def _by_bell(runs: list[Run], instance: Instance | None, half: Half) -> list[Run]:
    """A run moves ahead of those whose school both opens and closes later: lists are often alphabetical."""
    placed: list[tuple[tuple[float, float], Run]] = []
    for run in runs:
        window = min(
            (_window(school, instance, half) for school in _schools(run)), default=(math.inf, math.inf)
        )
        later = (at for at, (other, _) in enumerate(placed) if window[0] < other[0] and window[1] < other[1])
        placed.insert(next(later, len(placed)), (window, run))
    return [run for _, run in placed]


def _urgency(school: str, visits: list[Visit], instance: Instance | None, half: Half) -> tuple[float, ...]:
    """Least for the school to put next to `visits`: by the window, and then the nearest.

    That is the first to close in the morning. An afternoon is built backwards, so there it is the last.
    """
    morning = half == "morning"
    drive, end = 0.0, visits[-1 if morning else 0]
    if instance is not None:
        here = (instance.stop_node if end.kind == "stop" else instance.school_node).get(end.id)
        if here is not None and (there := instance.school_node.get(school)) is not None:
            drive = float(
                (instance.legs([here], [there]) if morning else instance.legs([there], [here]))[0][0]
            )
    return *(time if morning else -time for time in _window(school, instance, half)), drive
