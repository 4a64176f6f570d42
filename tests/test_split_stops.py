"""A plan keeps the parts of its split stops when the fleet changes."""

import pytest

import sbrp
from sbrp import check, ils, update
from tests.districts import write_district
from tests.validation.running import invoke

QUICK = ("--iterations", 200, "--workers", 1)
FLEET = "bus,seats,wheelchairs\n101,30,0\n102,30,0\n103,12,2\n"
STOPS = "id,lat,lon,school,students,wheelchairs\nbig,48.22,11.63,007,50,2\nsmall,48.16,11.55,S2,25,0\n"


@pytest.mark.parametrize("ending", ["json", "csv"])
def test_a_new_bus_changes_no_plan_with_split_stops(tmp_path, capsys, ending):
    district, plan = write_district(tmp_path / "d", fleet=FLEET, stops=STOPS), tmp_path / f"plan.{ending}"
    assert invoke(capsys, ils, district, "--split-stops", *QUICK, "--out", plan)[0] == 0
    write_district(district, fleet=FLEET + "104,70,2\n", stops=STOPS)
    assert invoke(capsys, check, district, plan)[0] == 0
    assert invoke(capsys, ils, district, "--split-stops", "--start", plan, *QUICK)[0] == 0
    assert invoke(capsys, update, district, plan, *QUICK, "--out", tmp_path / "next.json")[0] == 0
    assert invoke(capsys, check, district, tmp_path / "next.json")[0] == 0
    assert sbrp.read_plan(tmp_path / "next.json").buses == 3


def test_a_lock_holds_for_the_parts_of_its_stop(tmp_path, capsys):
    stops = STOPS.replace("big,48.22,11.63,007,50,2\n", "")
    district = write_district(tmp_path / "d", fleet="bus,seats\n101,20\n102,20\n", stops=stops)
    (tmp_path / "plan.csv").write_text("bus,stop,school,locked\n101,small,,yes\n101,,S2,\n")
    code, _, err = invoke(capsys, update, district, tmp_path / "plan.csv", "--split-stops", *QUICK)
    assert (code, "small-" in err, "lock" in err) == (3, True, True)


def test_a_timetable_whose_times_do_not_follow_from_its_order_is_warned_of(tmp_path, capsys):
    district = write_district(tmp_path / "d")
    rows = "bus,stop,school,time\n1,01,,5:00\n1,02,,\n1,,007,\n1,03,,\n1,,S2,\n"
    (tmp_path / "plan.csv").write_text(rows)
    assert (
        "differ from the file's by over 90 s at 01"
        in invoke(capsys, check, district, tmp_path / "plan.csv")[1]
    )
