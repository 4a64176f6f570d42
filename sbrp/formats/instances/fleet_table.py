"""Read a table of bus types."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from sbrp.core import BusType, Depot, InputError
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.instances.stated_instance import Fleet
from sbrp.formats.tables.ids import References, UniqueIds, require_not_a_total
from sbrp.formats.tables.table import Row, Table, located

DEFAULT_FIXED_COST = 300.0
DEFAULT_COST_PER_DISTANCE = 1.0
FLEET_COLUMNS = {
    "type": ("bus type", "vehicle type", "type name", "name", "id", "bus", "bus id", "vehicle", "model"),
    "seats": ("capacity", "seating capacity", "seat count", "seating", "passengers", "size"),
    "depot": ("depot id", "yard", "yard id", "garage", "base", "depot name"),
    "count": (
        "quantity",
        "qty",
        "available",
        "number of buses",
        "bus count",
        "buses",
        "vehicles",
        "number",
        "owned",
        "buses owned",
        "buses available",
        "no of buses",
    ),
    "fixed_cost": ("cost per bus", "daily cost", "cost per day", "fixed costs", "fixed", "cost"),
    "cost_per_km": (
        "per km",
        "cost/km",
        "rate per km",
        "km cost",
        "cost per kilometre",
        "cost per kilometer",
    ),
    "cost_per_mile": ("per mile", "cost/mile", "rate per mile", "mile cost", "cost per mi", "cost/mi"),
    "cost_per_distance": ("variable cost", "rate"),
}
_RATE_UNITS = {"cost_per_km": "km", "cost_per_mile": "mi", "cost_per_distance": None}


def read_fleet(table: Table, depots: Sequence[Depot], unit: str, notes: list[str]) -> Fleet:
    """The bus types in a table of FLEET_COLUMNS, with rates per `unit`."""
    table.require("seats", *(["depot"] if len(depots) > 1 else []))
    notes.extend((*table.notes, *table.unused_notes(), *_assumptions(table, unit)))
    references = References("depot", depots, notes)
    rows = list(table)
    if not rows:
        raise InputError("has no bus types; add a row for each", table.source)
    fleet = []
    for row in rows:
        require_not_a_total(row, "type")
        depot = depots[0].id if len(depots) == 1 and not row.get("depot") else references.read(row, "depot")
        fleet.append(_bus_type(row, depot, unit))
    # One model of bus often stands in several yards, and a type's name must tell them apart.
    yards = Counter(name for name, _ in {(bus.name, bus.depot) for bus in fleet})
    fleet = [replace(bus, name=f"{bus.name}-{bus.depot}") if yards[bus.name] > 1 else bus for bus in fleet]
    names = UniqueIds("bus type")
    for row, bus in zip(rows, fleet, strict=True):
        names.add(bus.name, table.source, row.line)
    return tuple(fleet)


def _assumptions(table: Table, unit: str) -> list[str]:
    assumed = []
    if "count" not in table:
        assumed.append("no count column, so buses are unlimited")
    if "fixed_cost" not in table:
        assumed.append(f"no fixed_cost column, so each bus costs {DEFAULT_FIXED_COST:g}")
    if not any(column in table for column in _RATE_UNITS):
        assumed.append(f"no cost_per_km or cost_per_mile, so each {unit} costs {DEFAULT_COST_PER_DISTANCE:g}")
    elif "cost_per_km" not in table and "cost_per_mile" not in table:
        assumed.append(f"the rate names no unit, so it is per {unit}")
    return [f"{table.source}: {'; '.join(assumed)}"] if assumed else []


def _bus_type(row: Row, depot: str, unit: str) -> BusType:
    seats = row.whole("seats")
    counted = row.has("count") and row.get("count").lower() not in ("unlimited", "any")
    with located(row.table.source, row.line):
        return BusType(
            name=row.text("type") if "type" in row.table else f"{seats}-seat",
            seats=seats,
            fixed_cost=row.number("fixed_cost") if "fixed_cost" in row.table else DEFAULT_FIXED_COST,
            cost_per_distance=_rate(row, unit),
            depot=depot,
            count=row.whole("count") if counted else None,
        )


def _rate(row: Row, unit: str) -> float:
    columns = [column for column in _RATE_UNITS if column in row.table]
    if not columns:
        return DEFAULT_COST_PER_DISTANCE
    rates = [
        row.number(column) / in_unit(1.0, _RATE_UNITS[column] or unit, unit)
        for column in [column for column in columns if row.has(column)] or columns
    ]
    if max(rates) - min(rates) > 0.02 * max(rates):
        raise row.error(f"{' and '.join(columns)} disagree; keep one of them")
    return rates[0]
