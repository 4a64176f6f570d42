"""The presets' arithmetic, on made-up results whose summaries are known."""

import csv
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from sbrp.core import InputError
from sbrp.experiments import campaign, plots, published
from sbrp.experiments.cases import Case, cut_case
from sbrp.experiments.outcomes import Outcomes
from sbrp.experiments.presets import PRESETS
from sbrp.experiments.request import Request
from sbrp.experiments.results import Result, Store
from sbrp.experiments.write_up import format_report, write_report
from tests.builders import random_instance


@pytest.fixture(scope="module")
def park(shared, tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    return Request(folder=shared / "data/park", store=Store(out), records=out / "records", seeds=2, count=1)


@pytest.fixture
def markdown(park, monkeypatch):
    """A preset's page, given a function from a run to its result's fields, or to None if it was not made."""
    monkeypatch.setattr(plots, "draw", lambda *_: None)

    def page(name, fields):
        runs = PRESETS[name].runs(park)
        made = ((run, fields(run)) for run in runs)
        outcomes = Outcomes((run, Result(**{"status": "ok", "seconds": 1.0} | f)) for run, f in made if f)
        return write_report(name, PRESETS[name].report(outcomes, park), runs, outcomes, park.store)

    return page


def printed(run, column="ils_best"):
    return published.figure("costs", run.case.setting, column)


@pytest.mark.parametrize(
    "name",
    [name for name in PRESETS if name not in ("grid", "boston", "scale", "large", "schittekat", "bird")],
)
def test_a_preset_reports_with_no_runs_and_with_failed_ones(markdown, name):
    if name == "vroom":
        pytest.importorskip("vroom")
    assert "Not run: " in markdown(name, lambda _: None)
    assert "Failed: " in markdown(name, lambda _: {"status": "failed", "error": "no plan", "seconds": None})


def test_the_papers_own_costs_give_the_papers_own_findings(markdown):
    columns = {"paper": "ils_best", "rlbh": "rlbh", "albh": "albh"}

    def as_printed(run):
        return {"cost": printed(run, columns[run.method]) + 100 * run.seed}

    first, second = markdown("table1", as_printed), markdown("table2", as_printed)
    assert "| Best of the seeds | 106,768 | 106,768 | 103,262 | 103,262 |" in first
    assert "Mixed load is 3.28% below single; in the paper, 3.28%." in first
    assert "| ILS below RLBH | 29.01% | 29.01% | 28.93% | 28.93% |" in second
    assert "| ILS below ALBH | 34.84% | 34.84% | 34.66% | 34.66% |" in second
    assert "| single | 30.00 | 36.06 | 47.50 | 38.25 | - |" in markdown("table3", lambda _: {"buses": 30})


def test_variants_are_compared_on_the_seeds_that_all_have(markdown):
    def fields(run):
        if run.seed == 1:
            return None if run.parameters else {"cost": 1.0}
        return {"cost": 100.0 if run.parameters in ({"order": "rls"}, {"deviation": 0.01}) else 102.0}

    assert "single load RLS is best, and the paper's VND is 2.00% above it" in markdown("table4", fields)
    assert "mixed load 1e-2 is best, and the paper's 1e-4 is 2.00% above it" in markdown("table5", fields)


def test_the_figures_come_from_the_trace(markdown):
    def fields(run):
        return {"trace": [[step / 10 + run.seed, 210.0 - step + run.seed] for step in range(1, 101)]}

    assert "falls 20.00% from iteration 10 to 50, and 31.25% from there to 100" in markdown("figure6", fields)
    assert "| 50 | 5.50 | 106.62 | 5.50 | 163.13 |" in markdown("figure7", fields)


def test_presets_share_their_equal_runs(park):
    def distinct(*names):
        return len(campaign.in_order(run for name in names for run in PRESETS[name].runs(park)))

    assert distinct("table1", "table2", "table4", "table5") == 32 * 2 * (1 + 2 + 3 + 7)
    assert distinct("figure6", "figure7") == 32 * 2


def test_the_tuned_search_is_summed_up_by_setting(markdown):
    page = markdown("cost", lambda run: {"cost": printed(run) * (0.8 + 0.2 * run.seed)})
    assert "| Mean cost below the paper's best | 10.00% | 10.00% | 10.00% |" in page
    assert "| Runs cheaper than the paper's best | 32 of 64 |" in page
    assert "| Mixed over 0.05% dearer than single | 3 of 16 |" in page
    assert "| Buses | 488 | 488 |" in markdown("buses", lambda run: {"buses": 30 + run.seed})
    assert "| Mean gain | 10.50% |" in markdown("gain", lambda run: {"cost": 1015 - run.time_limit})


def test_vroom_is_compared_on_its_cheapest_plan_that_check_accepts(markdown):
    pytest.importorskip("vroom")

    def fields(run):
        assert run.case.instance.rules.calls_per_school > 10
        refused = run.case.name == "CSCB01" or (run.case.name, run.method) == ("CSCB02", "vroom-strict")
        if run.method != "tuned" and refused:
            return {"cost": 50.0, "status": "invalid"}
        return {"cost": {"tuned": 80.0, "vroom": 160.0, "vroom-strict": 100.0}[run.method], "buses": 3}

    page = markdown("vroom", fields)
    assert "| VROOM's plans that check accepts | 26 of 32 |" in page
    assert "| Settings cheaper than VROOM | 14 of 14 |" in page
    assert "| CSCB01 | 2700 | mixed | 15 s | 80 | - | - | 3 | - | 0 of 2 | - |" in page
    assert "| CSCB02 | 2700 | mixed | 15 s | 80 | 160 | 50.0% | 3 | 3 | 1 of 2 | vroom |" in page
    assert "| CSCB03 | 2700 | mixed | 15 s | 80 | 100 | 20.0% | 3 | 3 | 2 of 2 | vroom-strict |" in page


def test_bird_is_compared_by_district_under_its_own_rules(folder, tmp_path):
    (folder / "a.txt").rename(folder / "S050-05.txt")
    request = Request(folder=folder, store=Store(tmp_path), seeds=2)
    runs = PRESETS["bird"].runs(request)
    assert {(run.objective, run.time_limit, run.fresh) for run in runs} == {("buses", 60, True)}
    outcomes = Outcomes(
        (run, Result(status="ok", buses=77 + 2 * run.seed, seconds=60.0, peak_memory_mb=300.0 + run.seed))
        for run in runs
    )
    page = format_report(PRESETS["bird"].report(outcomes, request), runs, outcomes)
    assert "| S050-05 | 9 | 60 s | 78 | 104 | 25.0% | 60.0 | 301 |" in page
    assert "Not run: " in format_report(PRESETS["bird"].report(Outcomes([]), request), runs, Outcomes([]))
    with pytest.raises(InputError, match="keeps the published rules"):
        PRESETS["bird"].runs(replace(request, loads=["mixed"]))


def test_only_proven_optima_judge_the_search(markdown):
    def fields(run):
        stops = len(run.case.instance.stops)
        if run.method == "exact":
            return {"cost": 100.0, "optimal": stops < 25}
        return {"cost": {6: 101.0, 7: 99.0, 25: 50.0}.get(stops, 100.0)}

    assert "| 6 to 25 | 1 | 19 of 20 | 34 of 38 | 89.5% | 2 | 0.000% | 1.000% |" in markdown("optima", fields)
    assert "| All larger | 2 | 0 of 4 | 0 of 0 |" in markdown("optima", fields)
    assert "| auto | 30 | 60 | 0 of 1 |" in markdown("proofs", lambda _: {"optimal": True, "seconds": 61.0})


def test_the_larger_optima_can_be_asked_for_alone_and_come_from_the_same_proofs(park):
    request = replace(park, instances=["cut-*", "*-50-3-*", "*-75-3-*"], seeds=1)
    proofs, optima = (PRESETS[name].runs(request) for name in ("proofs", "optima"))
    assert [len(run.case.instance.stops) for run in proofs] == [50, 75, 25, 40]
    assert [run.key for run in proofs] == [run.key for run in optima if run.method == "exact"]
    assert [run.time_limit for run in optima if run.method == "tuned"] == [2] * 4


def test_a_cut_keeps_the_legs_of_its_district():
    district = Case("town", random_instance(0, stops=12, features=("non_metric",)))
    cuts = [cut_case(district, 3, seed).instance for seed in range(2)]
    assert [cut.schools for cut in cuts] == [(school,) for school in district.instance.schools]
    for cut in cuts:
        own, nodes = np.arange(5), np.array([district.instance.nodes.index(node) for node in cut.nodes])
        assert np.array_equal(cut.legs(own[:, None], own), district.instance.legs(nodes[:, None], nodes))
    assert cut_case(district, 12, 0) is None


def test_the_published_figures_are_those_of_their_sources(shared):
    for table, source in {"costs": "paper-costs", "buses": "paper-buses", "bird": "bird-districts"}.items():
        with (shared / f"targets/{source}.csv").open() as file:
            assert published.rows(table) == list(csv.DictReader(file))
    single = fmean(float(row["ils_best"]) for row in published.rows("costs") if row["load"] == "single")
    assert float(published.rows("deviations")[4]["single"]) == pytest.approx(single, abs=0.01)
