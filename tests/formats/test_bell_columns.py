"""Limits and groups of bells in every format, and moved times in the user's own columns."""

from dataclasses import replace

import pytest

import sbrp
from sbrp import InputError, read_instance
from sbrp.core.bell_times import bell_groups, with_shifts
from tests.districts import refusal, write_district

LIMITED = (
    "id,lat,lon,Start Time,Earliest Bell,Latest Bell,Bell Group\n"
    "007,48.21,11.61,7:30,7:20 AM,,Upper\nS2,48.15,11.58,8:30,,08:35,UPPER\n"
)


def test_limits_are_held_against_the_stated_bell(tmp_path):
    instance = read_instance(write_district(tmp_path, schools=LIMITED))
    (group,) = bell_groups(instance, 1800, 300)
    assert (group.schools, group.shifts) == (("007", "S2"), (-600, -300, 0, 300))


@pytest.mark.parametrize(
    ("columns", "cells", "when", "bell"),
    [
        ("earliest,latest", "7:00,7:20", "morning", 7 + 1 / 3),
        ("earliest,latest,bell", "7:00,7:20,7:45", "morning", 7.75),
        ("earliest,latest,bell", "7:00,7:20,varies", "morning", 7 + 1 / 3),
        ("bell,dismissal", "8:00,15:00", "afternoon", 8),
        ("dismissal", "15:00", "afternoon", 15),
        ("earliest_departure,latest_departure", "15:15,15:30", "afternoon", 15.25),
    ],
)
def test_what_the_bell_is(tmp_path, columns, cells, when, bell):
    schools = f"id,lat,lon,{columns}\n007,48.21,11.61,{cells}\nS2,48.15,11.58,{cells}\n"
    instance = read_instance(write_district(tmp_path, schools=schools), when=when)
    assert instance.schools[0].bell == pytest.approx(bell * 3600)


def test_bad_limits_are_placed(tmp_path):
    assert "line 2, column Earliest Bell" in refusal(
        write_district(tmp_path, schools=LIMITED.replace("7:20 AM", "soon"))
    )
    assert "line 3: school S2: earliest_bell 09:00:00 is after latest_bell 08:35:00" in refusal(
        write_district(tmp_path, schools=LIMITED.replace(",,08:35", ",9:00,08:35"))
    )


def test_the_single_file_and_new_tables_keep_the_bell_beside_its_limits(tmp_path):
    instance = read_instance(write_district(tmp_path / "in", schools=LIMITED))
    sbrp.write_instance(instance, tmp_path / "one.txt")
    single = read_instance(tmp_path / "one.txt")
    sbrp.write_district(single, tmp_path / "out")
    for again in (single, read_instance(tmp_path / "out")):
        assert again == instance
        assert [school.bell for school in again.schools] == [27000, 30600]


def test_a_bell_without_limits_leaves_the_single_file_as_it_was(tmp_path):
    schools = "id,lat,lon,bell\n007,48.21,11.61,7:30\nS2,48.15,11.58,8:30\n"
    instance = read_instance(write_district(tmp_path / "in", schools=schools))
    sbrp.write_instance(instance, tmp_path / "one.txt")
    assert "BELL" not in (tmp_path / "one.txt").read_text()
    assert read_instance(tmp_path / "one.txt") == instance


@pytest.mark.parametrize(
    ("columns", "old", "new"),
    [
        ("earliest,latest,bell,latest_bell", "07:05,7:25,7:30 am,9:00", "07:45,8:05,8:10 AM,9:00"),
        ("bell,dismissal", "8:00,11:50 AM", "8:40,12:30 PM"),
        ("bell,dismissal", "8:00,2:30", "8:40,3:10"),
        ("bell,dismissal", "8:00,varies", "8:40,varies"),
        ("bell,latest_departure", "8:00,52200s", "8:40,15:10"),
    ],
)
def test_every_time_of_a_school_moves_in_its_own_manner(tmp_path, columns, old, new):
    schools = f"id,lat,lon,{columns}\n007,48.21,11.61,{{}}\nS2,48.15,11.58,{old}\n"
    instance = read_instance(write_district(tmp_path / "in", schools=schools.format(old)))
    moved = with_shifts(instance, {"007": 2400})
    sbrp.write_district(moved, tmp_path / "out")
    assert (tmp_path / "out" / "schools.csv").read_text() == schools.format(new)
    assert read_instance(tmp_path / "out") == moved


def test_a_split_stop_keeps_its_row_when_its_window_moves(tmp_path):
    stops = "Code,lat,lon,school,Riders,Latest Pickup,Zone\n"
    stops += "01,48.22,11.63,007,70,7:00,N\n3,48.16,11.55,S2,3,7:50,S\n"
    instance = read_instance(write_district(tmp_path / "in", stops=stops), split_stops=True)
    moved = with_shifts(instance, {"007": -600})
    sbrp.write_district(moved, tmp_path / "out")
    assert (tmp_path / "out" / "stops.csv").read_text() == stops.replace("7:00", "6:50")
    assert read_instance(tmp_path / "out") == moved


def test_a_bell_section_is_for_schools(tmp_path):
    small = read_instance("small.txt")
    limited = replace(small.schools[0], latest_bell=40000, bell_offset=300)
    sbrp.write_instance(replace(small, schools=[limited, *small.schools[1:]]), file := tmp_path / "one.txt")
    file.write_text(file.read_text().replace("SCHOOL_BELL_SECTION\n1", "SCHOOL_BELL_SECTION\n0"))
    with pytest.raises(InputError, match="node 0 is not a school"):
        read_instance(file)
