"""The stress test's findings for the terminal, as text and as JSON values."""

from collections.abc import Sequence
from typing import Any

from sbrp.core import Instance
from sbrp.reports.figures import hour
from sbrp.reports.lateness import Lateness, StressResult

MOST_ROWS = 10


def format_lateness(instance: Instance, stress: StressResult) -> str:
    """The share late, and the worst schools, buses and runs."""
    overall, names = stress.overall, {school.id: school.name for school in instance.schools}
    share = f"{overall.share:.1%} of students are late on an average day"
    if len(stress.by_half) > 1:
        share += " (" + ", ".join(f"{half} {own.share:.1%}" for half, own in stress.by_half.items()) + ")"
    runs = [
        (f"bus {run.bus}, run {run.number}, {hour(run.start)}, {', '.join(run.schools)}", run.lateness)
        for run in stress.runs_at_risk
    ]
    schools = [(f"{school} {names[school]}".strip(), own) for school, own in stress.by_school.items()]
    tables = (
        _table("By school", stress, schools, len(schools)),
        _table("By bus", stress, list(stress.by_bus.items()), MOST_ROWS),
        _table("Runs most at risk", stress, runs, MOST_ROWS),
    )
    return "\n\n".join([f"Stress test: {share}\n{stress.assumptions}", *filter(None, tables)])


def _table(title: str, stress: StressResult, rows: Sequence[tuple[str, Lateness]], most: int) -> str:
    if not rows:
        return ""
    cells = [(title, stress.counting.capitalize(), "Late", "By, min")]
    for name, own in rows[:most]:
        delay = "no route" if own.seconds is None else f"{own.seconds / 60:.1f}" if own.share else ""
        cells.append((name, f"{own.students:,}", f"{own.share:.1%}", delay))
    width = max(len(row[0]) for row in cells)
    lines = [(name.ljust(width) + "".join(cell.rjust(10) for cell in rest)).rstrip() for name, *rest in cells]
    if len(rows) > most:
        lines.append(f"and {len(rows) - most:,} more, which --json and the workbook list")
    return "\n".join(lines)


def lateness_document(stress: StressResult) -> dict[str, Any]:
    def cells(own: Lateness) -> dict[str, Any]:
        return {"students": own.students, "late_share": own.share, "seconds_late": own.seconds}

    return {
        **cells(stress.overall),
        "by_half": [{"when": half, **cells(own)} for half, own in stress.by_half.items()],
        "by_school": [{"school": school, **cells(own)} for school, own in stress.by_school.items()],
        "by_bus": [{"bus": bus, **cells(own)} for bus, own in stress.by_bus.items()],
        "runs_at_risk": [
            {"bus": run.bus, "run": run.number, "when": run.when, "start": run.start, "schools": run.schools}
            | cells(run.lateness)
            for run in stress.runs_at_risk
        ],
        **{
            name: getattr(stress, name)
            for name in ("days", "seed", "leg_spread", "day_spread", "assumptions")
        },
    }
