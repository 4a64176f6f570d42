"""Which of a district's tables hold its stops, its students and its candidates. Their columns decide."""

from collections.abc import Mapping
from dataclasses import replace

from sbrp.core import InputError
from sbrp.core.wording import Caution
from sbrp.formats.instances.district_columns import STOP_COLUMNS
from sbrp.formats.instances.roster_columns import CANDIDATE_COLUMNS, STUDENT_COLUMNS, WALK_COLUMNS
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.ids import loose_id
from sbrp.formats.tables.table import Table, find_table, heading_key

_COLUMNS = {
    "stops": STOP_COLUMNS,
    "students": STUDENT_COLUMNS,
    "candidates": CANDIDATE_COLUMNS,
    "walks": WALK_COLUMNS,
}
_OF_A_PERSON = ("first_name", "last_name", "grade", "wheelchair", "max_walk")
_RULES_OF_A_STOP = ("earliest", "latest", "ride_limit", "ride_limit_min", "door_side", "students_pm")


def rider_tables(grids: Mapping[str, Grid], schools: int, wanted: bool, notes: list[str]) -> dict[str, Table]:
    """By what each is read as. Unless a roster is `wanted`, stops that count their students need none."""
    roles = {name: grids[name] for name in _COLUMNS if name in grids and any(grids[name])}
    if "students" not in roles and "stops" not in roles:
        find_table(grids.get("stops") or grids["students"], {}, ["id", "lat", "lon", "school"])
    stops = find_table(roles["stops"], STOP_COLUMNS) if "stops" in roles else None
    if stops is None:
        pass
    elif "students" not in roles or not _has_rows(roles["students"]):
        if _lists_students(stops, wanted):
            roles["students"] = roles.pop("stops")
            notes.append(f"{stops.source} was read as a roster, with one student in each row")
        else:
            stops.require("students")
            return _without_roster(stops, roles, "there is no table of students", notes)
    elif "students" in stops and stops.count_rows(1):
        if not wanted and not _has_stops(roles["students"]):
            notes.append(
                f"the stops and their counts are those of {stops.source}; "
                f"to choose stops for {roles['students'].source} instead, run sbrp stops"
            )
            return {"stops": stops}
    elif "school" not in stops and schools > 1 and "candidates" not in roles:
        roles["candidates"] = roles.pop("stops")
        notes.append(f"{stops.source} names no schools, so its rows were read as candidates for stops")
    tables = {name: find_table(grid, _COLUMNS[name]) for name, grid in roles.items()}
    students = tables["students"]
    if stops is not None and students.grid is stops.grid:  # No other table could say what `stop` names.
        own = {name: at for name, at in students.positions.items() if name != "stop"}
        tables["students"] = replace(students, positions=own)
        if idle := [stops.header[at] for name, at in stops.positions.items() if name in _RULES_OF_A_STOP]:
            notes.append(Caution(f"{stops.source}: a roster has no {', '.join(idle)}, so that is not kept"))
    return {name: table for name, table in tables.items() if name == "students" or table.count_rows(1)}


def _has_rows(grid: Grid) -> bool:
    return any(count for count, _ in enumerate(grid))


def _without_roster(stops: Table, roles: dict[str, Grid], cause: str, notes: list[str]) -> dict[str, Table]:
    idle = [roles[name] for name in ("candidates", "walks") if name in roles and _has_rows(roles[name])]
    notes += [Caution(f"{grid.source} is not used, since {cause}") for grid in idle]
    return {"stops": stops}


def _lists_students(stops: Table, wanted: bool) -> bool:
    """Without a count, it has a person's columns or no unknown one, which might be the count."""
    if "students" in stops:
        return wanted and {loose_id(row.get("students")) for row in stops} == {"1"}
    students = find_table(stops.grid, STUDENT_COLUMNS)
    headings = {name: heading_key(students.header[at]) for name, at in students.positions.items()}
    named = headings.get("id", "") + headings.get("name", "")
    known = {*students.positions.values(), *stops.positions.values()}
    return (
        wanted
        or any(name.startswith(_OF_A_PERSON) for name in headings.keys() - {"wheelchair"})
        or any(word in named for word in ("student", "pupil", "child", "rider"))
        or ("school" in stops and all(at in known for at, heading in enumerate(stops.header) if heading))
    )


def _has_stops(grid: Grid) -> bool:
    """Whether it is a roster that has been given stops, rather than some other list of students."""
    try:
        table = find_table(grid, STUDENT_COLUMNS, ["stop"])
    except InputError:
        return False
    return ("lat" in table or "x" in table) and any(row.has("stop") for row in table)
