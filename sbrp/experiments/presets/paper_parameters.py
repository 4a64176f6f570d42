"""The paper's Tables 4 and 5 and Figures 6 and 7: the order of operators, the deviation, the iterations."""

from collections.abc import Iterable, Mapping
from typing import Any

from sbrp.experiments import published
from sbrp.experiments.outcomes import Figure, Outcomes, above, below, mean
from sbrp.experiments.plots import Plot
from sbrp.experiments.presets.paper_results import SEEDS, cost_cases
from sbrp.experiments.presets.preset import Preset
from sbrp.experiments.request import LOADS, Request, changed_parameters
from sbrp.experiments.runs import Run
from sbrp.experiments.write_up import Report, ResultTable, number, percent

ORDERS = ("fls", "rls", "rvnd", "vnd")
DEVIATIONS = {row["deviation"]: float(row["deviation"]) for row in published.rows("deviations")}
ITERATIONS, PAPERS_ITERATIONS, STEP = 100, 50, 10
_BASIS = (
    "A cost is the best of the seeds, averaged over the settings, on the runs that every variant has made. "
    "The paper's are over its 16 settings of each load."
)


def _sweep(request: Request, name: str, values: Iterable[Any]) -> list[Run]:
    cases = cost_cases(request)
    runs = [
        run for value in values for run in request.runs(cases, "paper", seeds=SEEDS, parameters={name: value})
    ]
    return sorted(runs, key=lambda run: cases.index(run.case))


def _with(outcomes: Outcomes, load: str, name: str, value: Any) -> Outcomes:
    return outcomes.where(load, parameters=changed_parameters({name: value}))


def _winner(load: str, costs: Mapping[str, Figure], papers_choice: str) -> list[str]:
    ranking = sorted((cost, name) for name, cost in costs.items() if cost is not None)
    if len(ranking) < 2:
        return []
    (least, best), (most, worst) = ranking[0], ranking[-1]
    behind = percent(above(costs[papers_choice], least))
    choice = (
        "as in the paper"
        if best == papers_choice
        else f"and the paper's {papers_choice} is {behind} above it"
    )
    return [
        f"With {load} load {best} is best, {choice}. "
        f"The worst, {worst}, is {percent(above(most, least))} above the best."
    ]


def _table4(outcomes: Outcomes, _: Request) -> Report:
    comparable = outcomes.ok.shared_by_all("variant")
    rows, series = [], dict[str, dict[str, Figure]]()
    for printed in published.rows("orders"):
        load, order = printed["load"], printed["order"].upper()
        runs = _with(comparable, load, "order", printed["order"])
        cost, spread, seconds = (float(printed[column]) for column in ("cost", "std_percent", "seconds"))
        rows.append([load, order, number(runs.mean_best()), number(cost)])
        rows[-1] += [percent(mean(group.spread() for group in runs.by_case().values())), percent(spread)]
        rows[-1] += [number(runs.mean("seconds"), 2), number(seconds, 2)]
        series.setdefault(load, {})[order] = runs.mean_best()
        series.setdefault(f"{load}, paper", {})[order] = cost
    return Report(
        title="Table 4: the order of the operators",
        tables=[ResultTable(["Load", "Order", "Cost", "Paper", "Std", "Paper", "Seconds", "Paper"], rows)],
        plot=Plot("Order", "Mean best cost", series),
        notes=[
            *(line for load in LOADS for line in _winner(load, series[load], "VND")),
            _BASIS,
            published.PAPER,
        ],
    )


def _table5(outcomes: Outcomes, _: Request) -> Report:
    comparable = outcomes.ok.shared_by_all("variant")
    series: dict[str, dict[str, Figure]] = {}
    for load in LOADS:
        series[load] = {
            name: _with(comparable, load, "deviation", value).mean_best()
            for name, value in DEVIATIONS.items()
        }
        series[f"{load}, paper"] = {
            row["deviation"]: float(row[load]) for row in published.rows("deviations")
        }
    rows = [[name, *(number(costs[name]) for costs in series.values())] for name in DEVIATIONS]
    return Report(
        title="Table 5: the deviation",
        tables=[ResultTable(["Deviation", *map(str.capitalize, series)], rows)],
        plot=Plot("Deviation", "Mean best cost", series),
        notes=[
            *(line for load in LOADS for line in _winner(load, series[load], "1e-4")),
            _BASIS,
            published.PAPER,
        ],
    )


def _curves(outcomes: Outcomes) -> tuple[dict[int, Figure], dict[int, Figure]]:
    """The mean best cost and the mean seconds after each iteration that every run reached."""
    traces = [[result.trace for _, result in runs] for runs in outcomes.by_case().values()]
    steps = range(min((len(trace) for seeds in traces for trace in seeds), default=0))
    costs = {step + 1: mean(min(trace[step][1] for trace in seeds) for seeds in traces) for step in steps}
    seconds = {step + 1: mean(trace[step][0] for seeds in traces for trace in seeds) for step in steps}
    return costs, seconds


def _by_iteration(
    series: Mapping[str, Mapping[int, Figure]], column: str, decimals: int, outcomes: Outcomes
) -> ResultTable:
    """Every tenth iteration, and the paper's figure where its Table 1 gives one."""
    last = max(map(len, series.values()), default=0)
    rows = []
    for step in sorted({*range(STEP, last, STEP), last} - {0}):
        rows.append([str(step)])
        for load, curve in series.items():
            printed = mean(
                published.figure("costs", case.setting, column) for case in outcomes.where(load).by_case()
            )
            rows[-1] += [
                number(curve.get(step), decimals),
                number(printed if step == PAPERS_ITERATIONS else None, decimals),
            ]
    return ResultTable(
        ["Iterations", *(name for load in series for name in (load.capitalize(), "Paper"))], rows
    )


def _gains(load: str, costs: Mapping[int, Figure]) -> str:
    early = percent(below(costs[PAPERS_ITERATIONS], costs[STEP]))
    late = percent(below(costs[len(costs)], costs[PAPERS_ITERATIONS]))
    return (
        f"With {load} load the cost falls {early} from iteration {STEP} to {PAPERS_ITERATIONS}, "
        f"and {late} from there to {len(costs)}."
    )


def _figure6(outcomes: Outcomes, _: Request) -> Report:
    series = {load: _curves(group)[0] for load, group in outcomes.ok.by("case.load").items()}
    gains = [_gains(load, costs) for load, costs in series.items() if len(costs) > PAPERS_ITERATIONS]
    return Report(
        title="Figure 6: cost by iterations",
        tables=[_by_iteration(series, "ils_best", 0, outcomes.ok)],
        plot=Plot("Iterations", "Mean best cost", series),
        notes=[
            *gains,
            "The paper reports a quick fall up to 50 iterations, and very little after.",
            published.PAPER,
        ],
    )


def _figure7(outcomes: Outcomes, _: Request) -> Report:
    series = {load: _curves(group)[1] for load, group in outcomes.ok.by("case.load").items()}
    return Report(
        title="Figure 7: seconds by iterations",
        tables=[_by_iteration(series, "ils_seconds", 2, outcomes.ok)],
        plot=Plot("Iterations", "Mean seconds", series),
        notes=[published.PAPER],
    )


def _long_runs(request: Request) -> list[Run]:
    return request.runs(cost_cases(request), "paper", seeds=SEEDS, iterations=ITERATIONS)


TABLE4 = Preset(lambda request: _sweep(request, "order", ORDERS), _table4)
TABLE5 = Preset(lambda request: _sweep(request, "deviation", DEVIATIONS.values()), _table5)
FIGURE6 = Preset(_long_runs, _figure6)
FIGURE7 = Preset(_long_runs, _figure7)
