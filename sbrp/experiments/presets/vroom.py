"""The tuned search against VROOM, with the same time limit and cores."""

from sbrp.experiments.outcomes import Figure, Outcomes, below, known, mean
from sbrp.experiments.plots import Plot
from sbrp.experiments.presets.preset import SETTING, Preset, label, setting_cells
from sbrp.experiments.request import SMALL, Request
from sbrp.experiments.runs import VROOMS, Run
from sbrp.experiments.write_up import Report, ResultTable, average, number, percent, side_by_side, tally

SEEDS, SECONDS = 3, 15.0
_NOTES = (
    "VROOM has no ride limit, so time windows stand in for one, and it may call at a school twice. A plan "
    "that breaks our rules is marked invalid and still compared, unless it leaves stops out.",
    "With vroom, a ride can pass its limit by half the school's window; vroom-strict gives up that half.",
    "Its cost is our validator's count. It has no seed, and may overrun its time limit.",
)


def _runs(request: Request) -> list[Run]:
    rivals = [method for method in request.methods if method in VROOMS] or VROOMS
    return [
        run
        for case in request.benchmark(SMALL, "paper", loads=["mixed"])
        for method in ("tuned", *rivals)
        for run in request.runs([case], method, seeds=SEEDS, time_limits=[SECONDS])
    ]


def _summary(savings: list[float], theirs: Outcomes) -> dict[str, str]:
    return {
        "Mean cost below VROOM": percent(mean(savings)),
        "The same, worst setting": percent(min(savings, default=None)),
        "Settings cheaper than VROOM": tally(saving > 0 for saving in savings),
        "Valid plans from VROOM": f"{len(theirs.ok)} of {len(theirs)}",
        "Its mean seconds": number(theirs.mean("seconds"), 1),
    }


def _report(outcomes: Outcomes, _: Request) -> Report:
    rows, summary, series = [], {}, dict[str, dict[str, Figure]]()
    for variant, theirs in outcomes.select(lambda run, _: run.method in VROOMS).by("variant").items():
        savings = series[variant] = {}
        for run, result in theirs:
            ours = outcomes.ok.where(method="tuned", case=run.case, time_limit=run.time_limit)
            saving = None if "missed_stops" in result.figures else below(ours.mean("cost"), result.cost)
            savings[label(run.case)] = saving
            costs = [number(ours.mean("cost")), number(result.cost), percent(saving, 1)]
            buses = [average(ours.mean("buses")), number(result.buses)]
            verdict = "valid" if result.status == "ok" else result.status
            rows.append([*setting_cells(run.case), variant, *costs, *buses, verdict])
        summary[variant] = _summary(known(savings.values()), theirs)
    header = [*SETTING, "Rival", "Cost", "VROOM", "Below", "Buses", "VROOM", "VROOM's plan"]
    return Report(
        title="The tuned search against VROOM",
        tables=[side_by_side("Rival", summary), ResultTable(header, rows)],
        plot=Plot("", "Cost below VROOM, %", series),
        notes=_NOTES,
    )


VROOM = Preset(_runs, _report)
