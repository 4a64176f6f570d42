"""How long proofs take, and how often the tuned search finds the proven optimum."""

from statistics import median

from sbrp.experiments.outcomes import Outcomes, above, known, mean
from sbrp.experiments.plots import Plot
from sbrp.experiments.presets.preset import Preset
from sbrp.experiments.request import Request
from sbrp.experiments.runs import Run
from sbrp.experiments.write_up import Report, ResultTable, number, percent, tally

SCHOOLS, INSTANCES, PROOF_SECONDS = 3, 10, 60.0
PROOF_METHODS = {12: "exact-paper", 25: "exact", 30: "exact"}
SIZES, BAND = range(6, 26), 5
ROUNDING_PERCENT = 1e-6
_INSTANCES = f"The instances are generated, with {SCHOOLS} schools, in random and clustered layouts by turns."


def _stops(run: Run) -> int:
    return len(run.case.instance.stops)


def _proof_runs(request: Request) -> list[Run]:
    return [
        run
        for case in request.generated(PROOF_METHODS, SCHOOLS, INSTANCES)
        for run in request.runs([case], PROOF_METHODS[len(case.instance.stops)], time_limits=[PROOF_SECONDS])
    ]


def _proofs(outcomes: Outcomes, _: Request) -> Report:
    rows, series = [], {}
    for stops, method in PROOF_METHODS.items():
        formulation = method.partition("-")[2] or "auto"
        sized = Outcomes(pair for pair in outcomes if _stops(pair[0]) == stops)
        for limit, group in sized.by("time_limit").items():
            seconds = sorted(known(result.seconds for _, result in group if result.optimal))
            in_time = tally(result.optimal and (result.seconds or 0) <= limit for _, result in group)
            times = [number(median(seconds) if seconds else None, 1), number(max(seconds, default=None), 1)]
            rows.append([formulation, str(stops), f"{limit:g}", in_time, *times])
            series[f"{formulation}, {stops} stops, {limit:g} s"] = dict(enumerate(seconds, 1))
    header = ["Formulation", "Stops", "Limit, s", "Proven in time", "Median proof, s", "Longest proof, s"]
    return Report(
        title="Time to a proven optimum",
        tables=[ResultTable(header, rows)],
        plot=Plot("Instances proven", "Seconds", series),
        notes=[_INSTANCES],
    )


def _optima_runs(request: Request) -> list[Run]:
    """--time-limit is the search's; the proofs keep theirs."""
    return [
        run
        for case in request.generated(SIZES, SCHOOLS, INSTANCES)
        for run in (
            Run(case=case, method="exact", time_limit=PROOF_SECONDS),
            *request.runs([case], "tuned", time_limits=[1]),
        )
    ]


def _optima_row(outcomes: Outcomes, limit: float, sizes: range) -> list[str]:
    sized = outcomes.select(lambda run, _: _stops(run) in sizes)
    proofs = sized.where(method="exact")
    optima = {run.case: result.cost for run, result in proofs if result.optimal}
    searches = sized.where(method="tuned", time_limit=limit).select(lambda run, _: run.case in optima)
    gaps = known(above(result.cost, optima[run.case]) for run, result in searches.ok)
    found = sum(abs(gap) <= ROUNDING_PERCENT for gap in gaps)
    return [
        *(f"{sizes[0]} to {sizes[-1]}", f"{limit:g}", tally(result.optimal for _, result in proofs)),
        *(f"{found} of {len(searches)}", percent(100 * found / len(searches) if searches else None, 1)),
        str(sum(gap < -ROUNDING_PERCENT for gap in gaps)),
        *(percent(mean(gaps), 3), percent(max(gaps, default=None), 3)),
    ]


def _optima(outcomes: Outcomes, _: Request) -> Report:
    bands = [*(SIZES[start : start + BAND] for start in range(0, len(SIZES), BAND)), SIZES]
    limits = outcomes.where(method="tuned").by("time_limit")
    header = ["Stops", "Search, s", "Proven", "Optimum found", "Share", "Below it", "Mean gap", "Largest gap"]
    proofs = outcomes.ok.where(method="exact")
    seconds = {
        stops: mean(result.seconds for run, result in proofs if _stops(run) == stops) for stops in SIZES
    }
    return Report(
        title="The tuned search against proven optima",
        tables=[
            ResultTable(header, [_optima_row(outcomes, limit, sizes) for limit in limits for sizes in bands])
        ],
        plot=Plot("Stops", "Mean seconds", {"Exact solver": seconds}),
        notes=[_INSTANCES, "The search is judged on the instances whose optimum was proven."],
    )


PROOFS = Preset(_proof_runs, _proofs)
OPTIMA = Preset(_optima_runs, _optima)
