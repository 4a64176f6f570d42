"""The CSV files of Delarue and Martin's SchoolBusRouting, with one row per action."""

from sbrp.core import Instance, Plan, Route, Visit
from sbrp.formats.plans.plan_ids import Kind, Places
from sbrp.formats.tables.table import Table

COLUMNS: dict[str, list[str]] = {"bus_id": [], "start_loc": [], "end_loc": [], "action": []}
_ACTIONS: dict[str, Kind | None] = {
    "pickup": "stop",
    "dropoff": "school",
    "deadhead": None,
    "travel": None,
    "wait": None,
}


def read_bird_plan(table: Table, instance: Instance | None) -> Plan:
    """Each bus's pickups and drop-offs, in the order of their rows."""
    places = Places(instance)
    buses: dict[str, list[Visit]] = {}
    for row in table:
        action = row.text("action").lower()
        if action not in _ACTIONS:
            raise row.error(f"{row.get('action')!r} is not one of {', '.join(_ACTIONS)}", "action")
        visits = buses.setdefault(row.text("bus_id"), [])
        if _ACTIONS[action] and (visit := row.parse("end_loc", places.visit, _ACTIONS[action], certain=True)):
            visits.append(visit)
    routes = tuple(Route(visits=tuple(visits), label=label) for label, visits in buses.items())
    return Plan(routes=routes, notes=(*table.notes, *places.notes()))
