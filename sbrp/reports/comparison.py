"""Two plans judged under one set of rules, with their lateness on the same days."""

from dataclasses import dataclass, field, replace

from sbrp.core import Instance, Plan, Route, Visit
from sbrp.core.wording import Caution
from sbrp.reports.differences import Differences
from sbrp.reports.figures import Bus, Figures, buses_of, figures_of
from sbrp.validation import Verdict
from sbrp.validation.stress import SchoolCall, drive_plan, late_share


@dataclass(frozen=True, kw_only=True)
class ComparedPlan:
    """One of the two. `late_share` is the share of its students who are late on an average day of delays.

    `unserved` counts the calls at stops that it leaves out.
    """

    name: str
    verdict: Verdict = field(repr=False)
    figures: Figures
    late_share: float
    unserved: int
    routes: list[Bus] = field(repr=False, compare=False)
    school_calls: list[SchoolCall] = field(repr=False, compare=False)

    @property
    def valid(self) -> bool:
        return self.verdict.valid


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Two plans and what differs. `notes` holds what was assumed or noticed, beyond the instance's own."""

    instance: Instance = field(repr=False)
    before: ComparedPlan
    after: ComparedPlan
    differences: Differences
    notes: tuple[str, ...] = ()

    @property
    def plans(self) -> tuple[ComparedPlan, ComparedPlan]:
        return self.before, self.after


def comparison_of(
    instance: Instance, names: tuple[str, str], verdicts: tuple[Verdict, Verdict], found: Differences
) -> Comparison:
    """From the verdicts on both plans, and the differences between their filled-in plans."""
    plans, notes = [], list[str]()
    for side, (name, verdict) in enumerate(zip(names, verdicts, strict=True)):
        routes = buses_of(instance, verdict.plan)
        calls = drive_plan(instance, _paired_order(verdict.plan, found, side))
        plans.append(
            ComparedPlan(
                name=name,
                verdict=verdict,
                figures=figures_of(instance, routes),
                late_share=late_share(calls),
                unserved=sum(fault.kind == "missed_stop" for fault in verdict.violations),
                routes=routes,
                school_calls=calls,
            )
        )
        notes += (type(note)(f"{name}: {note}") for note in verdict.plan.notes)
    before, after = plans
    if before.figures.students != after.figures.students:
        notes.append(
            Caution(
                f"the plans do not carry the same students ({before.figures.students:,} and "
                f"{after.figures.students:,}), so their costs, rides and lateness are not like for like"
            )
        )
    return Comparison(instance=instance, before=before, after=after, differences=found, notes=tuple(notes))


def _paired_order(plan: Plan, found: Differences, side: int) -> Plan:
    """The stress test draws a bus's delays by its place in the plan, so each pair takes one place in both.

    A route with no known call holds the place of a bus that only the other plan has. Labels are the places.
    """
    vacancy = Route(visits=(Visit("stop", ""),))
    routes = (
        replace(route, label=str(place))
        for place, pair in enumerate(found.buses)
        for route in [plan.routes[at] for at in pair.routes[side]] or [vacancy]
    )
    return replace(plan, routes=tuple(routes))
