"""Files, sheets and columns that are not read get a word, and ordinary extras raise no alarm."""

import pytest

from sbrp.api.read_instance import read_instance
from tests.districts import TABLES, notes, refusal, write_district
from tests.workbooks import district_book, saved, warnings, workbook


@pytest.mark.parametrize(
    ("name", "table"),
    [("Bus Stops.csv", "stops"), ("stops (2).csv", "stops"), ("Copy of stop.xlsx", "stops"),
     ("NorthStops.csv", "stops"), ("stops.ods", "stops"), ("setings.csv", "settings"),
     ("settings.numbers", "settings"), ("fleet2026.csv", "fleet"), ("shcools.txt", "schools")],
)  # fmt: skip
def test_a_file_that_looks_like_a_table_is_a_warning(tmp_path, name, table):
    clean = read_instance(write_district(tmp_path))
    (tmp_path / name).write_text(TABLES["stops"])
    instance = read_instance(tmp_path)
    assert instance == clean
    assert f"file {name} was not read as the {table}" in warnings(instance)


def test_other_files_raise_no_alarm(tmp_path):
    for name in ("plan.csv", "school calendar.xlsx", "steps.txt", "routes.csv", "~$stops.xlsx", "stops.pdf"):
        (tmp_path / name).write_text("")
    assert not warnings(read_instance(write_district(tmp_path)))


def test_a_missing_file_names_its_near_miss(tmp_path):
    (write_district(tmp_path) / "stops.csv").rename(tmp_path / "stops (1).csv")
    assert "If stops (1).csv is meant" in refusal(tmp_path)


def test_further_sheets_of_a_district(tmp_path):
    extra = {"Bus Stops": TABLES["stops"], "stops (2)": TABLES["stops"], "Setings": "load,single"}
    instance = read_instance(saved(district_book(**extra, Notes="Ask the yard", Sheet1=""), tmp_path))
    assert all(f"sheet {name} was not read" in warnings(instance) for name in extra)
    assert "did you mean settings?" in warnings(instance)
    assert "Notes" in notes(instance) and "Notes" not in warnings(instance)
    assert "Sheet1" not in notes(instance)


def test_further_sheets_of_a_workbook_in_a_folder(tmp_path):
    clean = read_instance(write_district(tmp_path))
    book = workbook(cover="Our stops", north=TABLES["stops"], south=TABLES["stops"], Sheet3="")
    saved(book, write_district(tmp_path, stops=None), "stops.xlsx")
    instance = read_instance(tmp_path)
    assert instance == clean
    assert warnings(instance).endswith("only sheet north was read, not cover, south")


def with_columns(folder, table, *headings):
    header = TABLES[table].partition("\n")[0]
    return read_instance(write_district(folder, **{table: (header, ",".join((header, *headings)))}))


@pytest.mark.parametrize(
    ("table", "heading", "column"),
    [("stops", "ride_limt", "ride_limit"), ("stops", "Ride limt (min)", "ride_limit_min"),
     ("stops", "Ride limit (hours)", "ride_limit"), ("stops", "lastest", "latest"),
     ("stops", "Earlist Pickup", "earliest"), ("stops", "nmae", "name"), ("schools", "bel", "bell")],
)  # fmt: skip
def test_a_misspelt_column_is_a_warning(tmp_path, table, heading, column):
    instance = with_columns(tmp_path, table, heading)
    assert f"column {heading} is not used; did you mean {column}?" in warnings(instance)


@pytest.mark.parametrize("table", TABLES)
def test_ordinary_extra_columns_raise_no_alarm(tmp_path, table):
    extras = (
        "county,country,state,date,zip,notes,grade,owner,plate,year,make,route,phone,dept,closed,bill,lane,"
        "school type,school zone,school state,stop time,stop note,start date,max riders,last updated,status"
    )
    instance = with_columns(tmp_path, table, extras)
    assert "columns not used: county" in notes(instance)
    assert "did you mean" not in notes(instance)
