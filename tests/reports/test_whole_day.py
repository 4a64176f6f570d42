"""Reports on a day with a second call, a wheelchair, an open end and an hourly cost."""

import csv
import json
import re
from dataclasses import replace

import openpyxl
import pytest

from sbrp import read_instance, read_plan, validate, write_plan
from sbrp.commands.summary import summary
from sbrp.core import Plan, Route, Visit
from tests.districts import write_district


def route(label, when, places):
    visits = (Visit("school" if place == "S" else "stop", place) for place in places)
    return Route(visits=tuple(visits), bus_type="van", label=label, when=when)


@pytest.fixture
def day(tmp_path):
    tables = {
        "schools": "id,name,lat,lon,bell,dismissal\nS,North,48.21,11.61,8:00,2:30 PM\n",
        "stops": "id,lat,lon,students,students_pm,wheelchairs\n"
        "a,48.212,11.612,9,,1\nb,48.208,11.61,8,5,\nc,48.21,11.607,4,0,\nd,48.211,11.606,2,,\n",
        "fleet": "type,seats,wheelchairs,start_depot,cost_per_hour\nvan,14,1,none,30\n",
        "settings": "when,day\ncalls_per_school,2\nlayover,2min\n",
    }
    instance = read_instance(write_district(tmp_path / "district", **tables))
    routes = [
        ("x", "afternoon", "Sab"),
        ("x", "morning", "aSbcS"),
        ("y", "morning", "dS"),
        ("z", "afternoon", "Sd"),
    ]
    verdict = validate(instance, Plan(routes=tuple(route(*each) for each in routes)))
    assert verdict.valid, verdict.violations
    return instance, verdict.plan


def written(day, path):
    write_plan(day[1], path, day[0])
    return path


def test_the_summary_has_both_halves_and_every_rule(day):
    text = summary(*day)
    lines = {line[:10].strip(): line[10:] for line in text.splitlines()}
    total, *parts = (float(word.replace(",", "")) for word in lines["Cost"].split() if word[0].isdigit())
    assert len(parts) == 3 and parts[0] == 900 and total == pytest.approx(sum(parts), abs=0.02)
    assert lines["Buses"] == "3 (3 x van)"
    assert lines["Morning"].startswith("2 buses, 23 students")
    assert lines["Afternoon"].startswith("2 buses, 16 students")
    assert lines["Same bus"].startswith("at 2 of the 3 stops")
    for rule in ("when=day", "calls_per_school", "wheelchairs", "start_depot", "cost_per_hour", "layover"):
        assert f"{rule}: " in text


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_timetable_reads_back(day, tmp_path, name):
    verdict = validate(day[0], read_plan(written(day, tmp_path / name), day[0]))
    assert verdict.valid and (verdict.buses, verdict.cost) == (3, pytest.approx(day[1].cost))


def test_afternoon_rows_board_at_the_school(day, tmp_path):
    rows = list(csv.DictReader(written(day, tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["when"] for row in rows[:8]] == ["morning"] * 5 + ["afternoon"] * 3
    cells = [[row[name] for name in ("on", "off", "wheelchairs", "leaves")] for row in rows[5:8]]
    assert cells == [["14", "", "1", "14:35:00"], ["", "9", "1", ""], ["", "5", "", ""]]


def test_geojson_has_both_halves_and_no_leg_to_an_open_start(day, tmp_path):
    features = json.loads(written(day, tmp_path / "plan.geojson").read_text())["features"]
    assert features[0]["properties"]["when"] == "afternoon"
    assert features[0]["geometry"]["coordinates"][0] == [11.61, 48.21]
    stops = {f["properties"]["id"]: f["properties"] for f in features if f["properties"]["kind"] == "stop"}
    assert (stops["d"]["bus"], stops["d"]["bus_pm"]) == ("y", "z")
    assert stops["c"]["served"] and "bus_pm" not in stops["c"]


def test_the_page_shows_a_buss_whole_day(day, tmp_path, browser):
    browser.get(written(day, tmp_path / "plan.html").as_uri())
    sheet = browser.find_element("css selector", ".sheet").text
    for words in (
        "run 2 of 3, morning",
        "run 3 of 3, afternoon",
        "leave at 14:35",
        "begins at its first call",
    ):
        assert words in sheet
    assert "2 (3 calls)" in browser.find_element("id", "schools").text
    for choice, status, rides in (
        ("{}", "3 buses, 4 stops", "39 rides"),
        ("{half: 'afternoon'}", "2 buses, 3 stops", "16 students"),
        ("{school: 1, half: 'morning'}", "2 buses, 4 stops", "23 students"),
        ("{bus: 0, half: null}", "1 bus, 3 stops", "35 rides"),
    ):
        browser.execute_script(f"pick({choice}); drawMap()")
        assert browser.find_element("id", "status").text == status
        assert browser.find_element("id", "rides-caption").text.startswith(rides)
    assert not browser.get_log("browser")


def test_the_workbook_lists_each_schools_buses_and_each_stops_times(day, tmp_path):
    book = openpyxl.load_workbook(written(day, tmp_path / "plan.xlsx"))
    _, *calls = book["by school"].values
    assert sorted((row[2], row[3], row[6]) for row in calls) == [
        ("afternoon", "x", 14), ("afternoon", "z", 2), ("morning", "x", 9), ("morning", "x", 12),
        ("morning", "y", 2),
    ]  # fmt: skip
    header, *rows = book["by stop"].values
    stops = {row[1]: dict(zip(header, row, strict=True)) for row in rows}
    buses = [(stop["morning bus"], stop["afternoon bus"]) for stop in stops.values()]
    assert buses == [("x", "x"), ("x", "x"), ("x", "no riders"), ("y", "z")]
    assert str(stops["b"]["leaves school"]) == "14:35:00"
    for own in day[1].routes:
        for visit in (visit for visit in own.visits if visit.kind == "stop"):
            told = stops[visit.id]["pick-up" if own.when == "morning" else "drop-off"].total_seconds()
            assert told % 60 == 0 and -1e-6 <= visit.time - told < 60


def test_a_list_is_printed_alone(day, tmp_path, browser):
    browser.get(written((day[0], replace(day[1], routes=day[1].routes[:3])), tmp_path / "plan.html").as_uri())
    browser.execute_script("window.print = () => {}; listButtons[1].click()")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    try:
        lines = browser.find_element("tag name", "body").text.splitlines()
        browser.execute_script("window.dispatchEvent(new Event('afterprint'))")
        sheets = browser.find_element("tag name", "body").text
    finally:
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert lines[0].startswith("North") and "not valid" in lines[1]
    assert re.fullmatch(r"Stop a x 07:\d\d 07:\d\d x 14:35 14:\d\d", lines[-4])
    assert lines[-2].endswith("no riders") and lines[-1].endswith("no bus")
    assert sheets.startswith("Bus x") and "Pick-up" not in sheets
