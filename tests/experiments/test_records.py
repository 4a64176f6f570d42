from dataclasses import replace

import pytest

from sbrp.api.generate_instance import generate_instance
from sbrp.api.write_instance import write_instance
from sbrp.core import InputError, Plan, Route, Visit
from sbrp.experiments.measuring import judged
from sbrp.experiments.records import TABLE_FILE, format_records, merge_records, record_path, valid_records
from sbrp.experiments.request import Request
from sbrp.experiments.results import Result, Store
from sbrp.experiments.runs import Run
from tests.builders import ROOT

RECORDS = ROOT / "benchmarks" / "records"


def test_every_record_is_valid_and_in_the_table(shared, tmp_path):
    files = set(RECORDS.glob("*.sol"))
    assert len(files) >= 96  # Cost on the 32 settings, and buses on all 64.
    records = valid_records(Request(folder=shared / "data/park", store=Store(tmp_path), records=RECORDS))
    assert {record_path(RECORDS, case, objective) for case, objective, _ in records} == files
    assert (RECORDS / TABLE_FILE).read_text() == format_records(records)


def test_a_record_gives_way_only_to_a_better_valid_plan(tmp_path):
    write_instance(generate_instance(4, 1), tmp_path / "CSCB01.txt")
    request = Request(folder=tmp_path / "CSCB01.txt", store=Store(tmp_path), records=tmp_path / "records")
    request.store.prepare()
    (case,) = request.cases(mrts=[2700.0], fleet="paper")
    path = record_path(request.records, case, "cost")

    def offer(seed, bus_type, served=4):
        trips = [(Visit("stop", stop.id), Visit("school", stop.school)) for stop in case.instance.stops]
        plan = Plan(routes=tuple(Route(visits=trip, bus_type=bus_type) for trip in trips[:served]))
        result = judged(case.instance, plan, Result(status="ok"))
        request.store.save(Run(case=case, method="tuned", seed=seed), replace(result, status="ok"))
        return merge_records(request), f"{result.cost:,.2f}" in (request.records / TABLE_FILE).read_text()

    assert offer(0, "C") == (1, True)
    assert offer(1, "C") == (0, True)
    assert offer(2, None, served=3) == (0, False)
    assert offer(3, None) == (1, True)
    path.write_text(path.read_text().replace("Route #1", "# Route"))
    with pytest.raises(InputError, match="not a valid plan"):
        merge_records(request)
