"""`python -m sbrp.check`: judge anyone's plan."""

import json
from dataclasses import replace
from typing import Annotated, Any, cast

import typer

from sbrp.commands.instance_options import InstanceOptions, with_instance_options
from sbrp.commands.judging import InstanceArgument, PlanArgument, RideStart, Tolerance, judge
from sbrp.commands.running import run, tell_notes
from sbrp.commands.summary import summary
from sbrp.core import Instance
from sbrp.core.wording import Caution, counted
from sbrp.reports.lateness import StressResult, describe_punctuality, misses_on_time, stress_result
from sbrp.reports.lateness_text import format_lateness, lateness_document
from sbrp.validation import Verdict, Violation, passing_tolerance
from sbrp.validation.measured_roster import MeasuredRoster
from sbrp.validation.roster_faults import abridged
from sbrp.validation.validator import RideFrom

VIOLATIONS_FOUND = 1


@with_instance_options
def command(
    instance_path: InstanceArgument,
    plan_path: PlanArgument,
    options: InstanceOptions,
    tolerance: Tolerance = 0.0,
    ride_from: RideStart = "arrival",
    as_json: Annotated[bool, typer.Option("--json", help="Print the verdict as JSON.")] = False,
    stress: Annotated[
        bool, typer.Option("--stress", help="Drive the plan on days of random delays, and say who is late.")
    ] = False,
) -> None:
    """Judge a plan and explain every violation. Exits 0 if it is valid, and 1 if not."""
    instance, plan, verdict = judge(instance_path, plan_path, options, tolerance, ride_from)
    enough = passing_tolerance(instance, plan, verdict, cast(RideFrom, ride_from))
    hints = [f"every violation is small: --tolerance {enough} would pass this plan"] if enough else []
    result = stress_result(instance, verdict.plan) if stress or instance.rules.on_time else None
    missed = _missed_punctuality(instance, result)
    if as_json:
        notes = list(dict.fromkeys((*instance.notes, *verdict.plan.notes, *hints, *missed)))
        tell_notes(notes)
        document = _document(verdict) | {"passing_tolerance": enough, "notes": notes} | _roster(instance)
        print(json.dumps(document | (_punctuality(instance, result, stress) if result else {}), indent=2))
    else:
        status = _status(verdict)
        # The violations list the unserved stops, with their reasons.
        print(summary(instance, replace(verdict.plan, unserved=()), status, result))
        if stress and result:
            print("", format_lateness(instance, result), sep="\n")
        if missed:
            print("", *missed, sep="\n")
        if not verdict.valid:
            shown = abridged(verdict.violations)
            hints += [] if set(shown) == set(verdict.violations) else ["--json lists them all"]
            print("", *shown, "", "; ".join([status, *hints]), sep="\n")
    if not verdict.valid:
        raise typer.Exit(VIOLATIONS_FOUND)


def _status(verdict: Verdict) -> str:
    if verdict.valid:
        return "valid"
    partial = " (a partial plan)" if verdict.plan.status == "partial" else ""
    return f"not valid{partial}: {counted(len(verdict.violations), 'violation')}"


def _missed_punctuality(instance: Instance, result: StressResult | None) -> list[Caution]:
    if result is None or not misses_on_time(instance, result):
        return []
    return [
        Caution(
            f"on_time: {describe_punctuality(instance, result)}, under the assumed spreads. "
            "That is no violation, as a plan is judged at the stated travel times"
        )
    ]


def _punctuality(instance: Instance, result: StressResult, in_full: bool) -> dict[str, Any]:
    document: dict[str, Any] = {"stress": lateness_document(result)} if in_full else {}
    if instance.rules.on_time:
        document["on_time"] = {
            "asked": instance.rules.on_time,
            "reached": result.on_time,
            "met": not misses_on_time(instance, result),
            "assumptions": result.assumptions,
        }
    return document


def _roster(instance: Instance) -> dict[str, Any]:
    if instance.roster is None:
        return {}
    walkers = int(MeasuredRoster(instance, instance.roster).walkers.sum())
    return {"roster": {"students": len(instance.roster.students), "in_walk_zone": walkers}}


def _document(verdict: Verdict) -> dict[str, Any]:
    return {
        "valid": verdict.valid,
        "cost": verdict.plan.cost,
        "buses": verdict.buses,
        "partial": verdict.plan.status == "partial",
        "violations": list(map(_violation, verdict.violations)),
    }


def _violation(violation: Violation) -> dict[str, Any]:
    fields = ("rule", "kind", "equation", "bus", "message", "ids", "excess", "chain", "when")
    return {name: getattr(violation, name) for name in fields}


if __name__ == "__main__":
    run(command, "check")
