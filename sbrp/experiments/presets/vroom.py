"""The tuned search against VROOM, with the same time limit and cores."""

from sbrp.experiments.outcomes import Figure, Outcomes, below, known, mean
from sbrp.experiments.presets.preset import SETTING, Preset, label, setting_cells
from sbrp.experiments.report import Plot, Report, Table, average, number, percent, side_by_side, tally
from sbrp.experiments.request import SMALL, Request
from sbrp.experiments.runs import Run

SEEDS, SECONDS = 3, 15.0
_NOTES = (
    "VROOM has no ride limit, so it was given time windows that stand in for one and leave it less freedom.",
    "Its cost is our validator's count. A plan that breaks a rule is marked and still compared, unless it "
    "leaves stops out. VROOM has no seed, and may overrun its time limit.",
)


def _runs(request: Request) -> list[Run]:
    return [
        run
        for case in request.benchmark(SMALL, "paper", loads=["mixed"])
        for method in ("tuned", "vroom")
        for run in request.runs([case], method, seeds=SEEDS, time_limits=[SECONDS])
    ]


def _report(outcomes: Outcomes, _: Request) -> Report:
    rows, summary, series = [], {}, dict[str, dict[str, Figure]]()
    for limit, group in outcomes.by("time_limit").items():
        savings = series[f"{limit:g} s"] = {}
        for case, runs in group.by_case().items():
            ours, theirs = runs.ok.where(method="tuned"), runs.where(method="vroom")
            complete = not theirs.values("missed_stops")
            savings[label(case)] = below(ours.mean("cost"), theirs.mean("cost") if complete else None)
            verdict = ", ".join("valid" if result.status == "ok" else result.status for _, result in theirs)
            rows.append([*setting_cells(case), number(ours.mean("cost")), number(theirs.mean("cost"))])
            rows[-1] += [
                percent(savings[label(case)], 1),
                average(ours.mean("buses")),
                average(theirs.mean("buses")),
            ]
            rows[-1] += [
                number(ours.mean("seconds"), 1),
                number(theirs.mean("seconds"), 1),
                verdict or "not run",
            ]
        summary[f"{limit:g} s"] = {
            "Mean cost below VROOM": percent(mean(savings.values())),
            "The same, worst setting": percent(min(known(savings.values()), default=None)),
            "Settings cheaper than VROOM": tally(saving > 0 for saving in known(savings.values())),
            "Valid plans from VROOM": tally(
                result.status == "ok" for _, result in group.where(method="vroom")
            ),
        }
    header = [*SETTING, "Cost", "VROOM", "Below", "Buses", "VROOM", "Seconds", "VROOM", "VROOM's plan"]
    return Report(
        title="The tuned search against VROOM",
        tables=[side_by_side("Time limit", summary), Table(header, rows)],
        plot=Plot("", "Cost below VROOM, %", series),
        notes=_NOTES,
    )


VROOM = Preset(_runs, _report)
