"""Write a plan, in the format that the file's ending names."""

import dataclasses
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from sbrp.core import InputError, Instance, Plan
from sbrp.core.atomic import require_writable, write_atomically
from sbrp.formats.instances.rule_record import record_rules
from sbrp.formats.plans.plan_json import format_plan_json
from sbrp.formats.plans.plan_nodes import format_solution
from sbrp.validation import Verdict, validate

ENDINGS = (".json", ".sol", ".html", ".csv", ".xlsx", ".geojson")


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
    from sbrp.reports import geojson, page, spreadsheets

    require_output(path, instance)
    plan = dataclasses.replace(verdict.plan, rules=record_rules(instance))
    verdict = dataclasses.replace(verdict, plan=plan)
    formats: dict[str, Callable[[], str | bytes]] = {
        ".json": lambda: format_plan_json(plan),
        ".sol": lambda: format_solution(instance, plan),
        ".html": lambda: page.format_page(instance, verdict),
        ".csv": lambda: spreadsheets.format_csv(instance, plan),
        ".xlsx": lambda: spreadsheets.format_workbook(instance, verdict),
        ".geojson": lambda: geojson.format_geojson(instance, plan),
    }
    write_atomically(path, formats[_ending(path)]())


def _ending(path: str | PathLike[str]) -> str:
    ending = Path(path).suffix.lower()
    if ending not in ENDINGS:
        require_writable(path)
        raise InputError(f"the ending chooses the format, and must be one of {', '.join(ENDINGS)}", path)
    return ending
