import pytest

from sbrp.formats.tables.cells import parse_clock, parse_duration, parse_number


@pytest.mark.parametrize(
    "text",
    [
        *("7:05", "07:05:00", "7:05 AM", "7:05a.m.", "7:05\u202fAM", "7h05", "0705", "7.05 am", "上午7:05"),
        *("0.295138889", "0,295139", "1899-12-30 07:05:00", "12/30/1899 7:05:00 AM"),
    ],
)
def test_ways_to_write_five_past_seven(text):
    assert parse_clock(text) == 7 * 3600 + 300


def test_noon_and_midnight():
    assert [parse_clock(text) / 3600 for text in ("12:30 AM", "12:30 PM", "1 pm")] == [0.5, 12.5, 13]


@pytest.mark.parametrize("text", ["7", "7.05", "705", "7:65", "25:00", "13:00 PM", "-7:05", "soon"])
def test_unclear_times_are_refused(text):
    with pytest.raises(ValueError, match="time"):
        parse_clock(text)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,25", None, 1.25),
        ("0,125", None, 0.125),
        ("2,500", ".", 2500),
        ("2,500", ",", 2.5),
        ("2.500", ",", 2500),
        ("1.234,5", None, 1234.5),
        ("$1,234,567.50", None, 1234567.5),
        ("2\u00a0500 €", None, 2500),
        ("\u22123e2", None, -300),
    ],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [("2,500", "ambiguous"), ("nan", "finite"), ("1e999", "finite"), ("1_0", "not a number")],
)
def test_unclear_numbers_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_number(text, None)


def test_durations():
    assert {parse_duration(text) for text in ("2700", "0:45:00", "45 min", "45 minutes", "0.75h")} == {2700}
    assert parse_duration("45", unit=60) == parse_duration("2700 s", unit=60) == 2700
    with pytest.raises(ValueError, match="ambiguous"):
        parse_duration("45:00")
