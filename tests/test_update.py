import csv
from dataclasses import replace

import pytest

import sbrp
from sbrp import Lock, Plan, Stop, update
from sbrp.commands.running import run
from tests.builders import line_instance, route

LINE = line_instance()
PLAN = Plan(routes=(route(LINE, "a North", "small"), route(LINE, "b North c South", "small")))


@pytest.fixture
def update_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(instance, *args):
        sbrp.write_instance(instance, "today.txt")
        with pytest.raises(SystemExit) as ended:
            run(update.command, "update", ["today.txt", *args, "--iterations", "300", "--workers", "1"])
        return ended.value.code, " ".join("".join(capsys.readouterr()).split())

    return call


def write_table(path, *rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows(row.split(",") for row in rows)


@pytest.mark.parametrize("ending", ["json", "sol", "csv", "xlsx"])
def test_an_unchanged_district_changes_nothing_and_locks_survive(update_command, ending):
    locks = (Lock("a", whole_bus=True), Lock("c"))
    sbrp.write_plan(replace(PLAN, locks=locks), f"plan.{ending}", LINE)
    code, text = update_command(LINE, f"plan.{ending}", "--out", f"new.{ending}")
    assert (code, text.endswith("Changes none")) == (0, True)
    assert sbrp.read_plan(f"new.{ending}", LINE).locks == locks


def test_every_change_is_listed_by_bus_and_by_stop(update_command):
    sbrp.write_plan(PLAN, "plan.csv", LINE)
    new = Stop(id="n", x=4.5, y=0, school="South", students=2)
    code, text = update_command(replace(LINE, stops=(*LINE.stops[1:], new)), "plan.csv", "--out", "new.json")
    assert code == 0
    assert "1 no longer runs, loses 1 stop 2 gains 1 stop" in text
    assert "n added 2 00:32:30" in text
    assert "a removed 1 00:13:20" in text
    assert [r.label for r in sbrp.read_plan("new.json").routes] == ["2"]


def test_the_times_that_a_timetable_shows_are_kept(update_command):
    rows = "7,a,,00:12", "7,b,,00:14", "7,,North,00:17", "7,c,,later", "7,,South,"
    write_table("plan.csv", "bus,stop,school,time", *rows)
    assert update_command(LINE, "plan.csv", "--out", "new.json")[0] == 0
    visits = sbrp.read_plan("new.json").routes[0].visits
    assert [visit.time for visit in visits[:3]] == pytest.approx([720, 840, 1020], abs=0.5)


def test_a_lock_on_a_schools_row_holds_the_bus_and_a_strange_one_is_refused(update_command):
    write_table("plan.csv", "bus,stop,school,locked", "7,a,,no", "7,,North,x", "8,b,,Yes", "8,,North,")
    assert sbrp.read_plan("plan.csv", LINE).locks == (Lock("a", whole_bus=True), Lock("b"))
    write_table("plan.csv", "bus,stop,school,locked", "7,a,,maybe")
    code, text = update_command(LINE, "plan.csv")
    assert code == 2
    assert "line 2" in text
    assert "'maybe' must be yes" in text


def test_node_numbers_that_have_shifted_are_questioned(update_command):
    sbrp.write_plan(PLAN, "plan.sol", LINE)
    text = update_command(replace(LINE, stops=LINE.stops[::-1]), "plan.sol")[1]
    assert "file of node numbers" in text


def test_the_running_plan_is_not_overwritten(update_command):
    sbrp.write_plan(PLAN, "plan.json")
    code, text = update_command(LINE, "plan.json", "--out", "plan.json")
    assert (code, "is an input" in text) == (2, True)
