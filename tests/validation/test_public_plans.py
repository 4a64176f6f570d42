"""The published plans get the verdicts that are known for them."""

import csv
from functools import cache

import pytest

from sbrp.api.read_instance import read_instance
from sbrp.api.read_plan import read_plan
from sbrp.validation import validate
from tests.validation.plans import with_rules
from tests.validation.running import verdict_of


@cache
def park_instance(folder):
    return read_instance(folder, fleet="park")


def test_parks_plans_pass_within_15_seconds_in_both_formats_and_mostly_fail_without(shared):
    files, exact = sorted(shared.glob("data/park/*/solution_*.txt")), 0
    for file in files:
        limit = int(file.stem.removeprefix("solution_"))
        instance = with_rules(park_instance(file.parent), ride_limit=limit)
        table, nodes = read_plan(file, instance), read_plan(file.with_name(f"S{limit}.txt"), instance)
        verdicts = [validate(instance, plan, tolerance=15) for plan in (table, nodes)]
        assert all(verdict.valid for verdict in verdicts), file
        assert verdicts[0].cost == pytest.approx(verdicts[1].cost, abs=1e-6)
        exact += validate(instance, table).valid
    assert len(files) == 32
    assert exact < 16


def test_the_bird_plans_get_their_verdicts_bus_by_bus(shared):
    with (shared / "targets/bird-verdicts.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        instance = park_instance(shared / "data/park" / row["instance"])
        instance = with_rules(instance, ride_limit=int(row["mrt"]), load="single")
        plan = read_plan(shared / "data/bird" / row["file"], instance)
        verdict = validate(instance, plan, tolerance=0.001, ride_from="departure")
        assert verdict.buses == int(row["buses"])
        assert {v.bus for v in verdict.violations} == set(row["buses_with_no_feasible_timetable"].split())
    assert (len(rows), sum(bool(row["buses_with_no_feasible_timetable"]) for row in rows)) == (32, 12)


def test_the_hinted_tolerance_is_the_least_that_passes(shared, capsys):
    folder = shared / "data/park/RSRB03"
    args = (folder / "data2700.txt", folder / "S2700.txt", "--fleet", "park")
    enough = verdict_of(capsys, *args)["passing_tolerance"]
    assert verdict_of(capsys, *args, "--tolerance", enough)["valid"]
    assert not verdict_of(capsys, *args, "--tolerance", enough - 1)["valid"]


@pytest.mark.parametrize("name", ["park/RSRB01/solution_2700.txt", "bird/RSRB01-2700-lbh.csv"])
def test_published_tables_read_without_their_instance(shared, name):
    instance = park_instance(shared / "data/park/RSRB01")
    assert read_plan(shared / "data" / name) == read_plan(shared / "data" / name, instance)
