"""Plans in and out of the library: certify a solver's plan, read anyone's, and write one by file ending."""

import dataclasses
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from sbrp.core import InputError, Instance, NoPlanError, Plan, Route, Visit
from sbrp.core.version import VERSION
from sbrp.formats.atomic import require_writable, write_atomically
from sbrp.formats.plan_files import open_plan
from sbrp.formats.plan_json import format_plan_json
from sbrp.formats.plan_nodes import format_solution
from sbrp.formats.rule_record import record_rules
from sbrp.validation import Verdict, unservable_stops, validate
from sbrp.validation.verdict import counted

ENDINGS = (".json", ".sol", ".html", ".csv", ".xlsx", ".geojson")


def require_servable(instance: Instance) -> None:
    """Raise NoPlanError, listing every stop that is proven impossible to serve."""
    unservable = unservable_stops(instance)
    if not unservable:
        return
    lines = [f"no plan exists (proven): {counted(len(unservable), 'stop')} cannot be served"]
    lines += [f"  stop {left.stop}: {left.reason}" for left in unservable]
    seats = max((kind.seats for kind in instance.fleet if kind.count != 0), default=None)
    if seats is not None and any(stop.students > seats for stop in instance.stops):
        lines.append("--split-stops shares a large stop among several buses.")
    if any("ride limit" in left.reason for left in unservable):
        lines.append("--mrt or --ride-factor allows longer rides.")
    lines.append("sbrp ils --allow-unserved plans for the other stops.")
    raise NoPlanError("\n".join(lines), proven=True, stops=(left.stop for left in unservable))


def untimed_visits(route: Route) -> tuple[Visit, ...]:
    """The visits without their times and loads, which leaves the timetable to the validator."""
    return tuple(Visit(visit.kind, visit.id) for visit in route.visits)


def certify(instance: Instance, plan: Plan) -> Plan:
    """A solver's plan, validated and timetabled, with the rules and version recorded.

    A partial plan may miss exactly the stops that it lists. Any other violation is the solver's fault.
    """
    routes = tuple(dataclasses.replace(route, visits=untimed_visits(route)) for route in plan.routes)
    verdict = validate(instance, dataclasses.replace(plan, routes=routes))
    excused = {left.stop for left in plan.unserved} if plan.status == "partial" else set()
    faults = [v for v in verdict.violations if v.kind != "missed_stop" or v.ids[0] not in excused]
    if faults:
        details = "".join(f"\n  {fault}" for fault in faults[:10])
        raise RuntimeError(
            f"a solver made an invalid plan, which is a bug in sbrp; please report it:{details}"
        )
    return dataclasses.replace(verdict.plan, rules=record_rules(instance), version=VERSION)


def read_plan(path: str | PathLike[str], instance: Instance | None = None) -> Plan:
    """Read a plan in any known format, recognised by its content. Node numbers need the `instance`."""
    return open_plan(path).read(instance)


def require_output(path: str | PathLike[str], instance: Instance) -> None:
    """Raise now the error that `write_plan` would raise after a search."""
    if _ending(path) == ".geojson" and not instance.travel.geographic:
        raise InputError(
            "GeoJSON needs latitude and longitude, but this instance has x and y; use .html", path
        )
    require_writable(path)


def write_plan(plan: Plan, path: str | PathLike[str], instance: Instance | None = None) -> None:
    """Write .json, .sol, .html, .csv, .xlsx or .geojson. All but .json need the `instance`."""
    if _ending(path) == ".json":
        write_atomically(path, format_plan_json(plan))
    elif instance is None:
        raise InputError("this kind of file needs the instance; pass it to write_plan", path)
    else:
        write_verdict(instance, validate(instance, plan), path)


def write_verdict(instance: Instance, verdict: Verdict, path: str | PathLike[str]) -> None:
    """Write a judged plan, under the rules that it was judged by."""
    from sbrp.reports import geojson, page, timetables

    require_output(path, instance)
    plan = dataclasses.replace(verdict.plan, rules=record_rules(instance))
    verdict = dataclasses.replace(verdict, plan=plan)
    formats: dict[str, Callable[[], str | bytes]] = {
        ".json": lambda: format_plan_json(plan),
        ".sol": lambda: format_solution(instance, plan),
        ".html": lambda: page.format_page(instance, verdict),
        ".csv": lambda: timetables.format_csv(instance, plan),
        ".xlsx": lambda: timetables.format_workbook(instance, verdict),
        ".geojson": lambda: geojson.format_geojson(instance, plan),
    }
    write_atomically(path, formats[_ending(path)]())


def _ending(path: str | PathLike[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        require_writable(path)
        raise InputError(f"the ending chooses the format, and must be one of {', '.join(ENDINGS)}", path)
    return ending
