"""The solution tables of Park, Tae and Kim (2012)."""

from sbrp.core import Instance, Plan, Route, Visit
from sbrp.formats.plans.plan_ids import Places
from sbrp.formats.tables.table import Row, Table

COLUMNS: dict[str, list[str]] = {"Veh_ID": [], "Seq": [], "ID": [], "SvcTime": [], "Destination": []}
DEPOT_IDS = ("900000", "900001")


def read_park_plan(table: Table, instance: Instance | None) -> Plan:
    """Each vehicle's rows by `Seq`, without the depot and without the row that restarts from a school."""
    vehicles: dict[str, list[Row]] = {}
    for row in table:
        vehicles.setdefault(row.text("Veh_ID"), []).append(row)
    places = Places(instance)
    routes = tuple(Route(visits=_visits(rows, places), label=label) for label, rows in vehicles.items())
    return Plan(routes=routes, notes=(*table.notes, *places.notes()))


def _visits(rows: list[Row], places: Places) -> tuple[Visit, ...]:
    schools = {row.get("Destination") for row in rows}
    visits: list[Visit] = []
    for row in sorted(rows, key=lambda row: row.number("Seq")):
        name = row.text("ID")
        if name in DEPOT_IDS:
            continue
        visit = row.parse("ID", places.visit, "school" if name in schools else "stop")
        restart = visit and visit.kind == "school" and visits[-1:] == [visit] and row.number("SvcTime") == 0
        if visit and not restart:
            visits.append(visit)
    return tuple(visits)
