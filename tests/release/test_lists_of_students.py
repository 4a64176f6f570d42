"""The first release passed over a list of students beside counted stops, whatever it said."""

import pytest

import sbrp
from sbrp.core.wording import Caution
from sbrp.validation.roster_faults import check_roster
from tests.districts import write_district

HEADER = "id,lat,lon,school,stop\n"


@pytest.mark.parametrize(
    "rows",
    ["a,48.22,11.63,007,01\n", "a,48.3,11.7,007,01\n", "a,48.22,11.63,007,Elm St\n", "a,,,Elsewhere,01\n"],
)
def test_such_a_district_opens_as_it_did_with_a_warning(tmp_path, rows):
    instance = sbrp.read_instance(write_district(tmp_path / "with", students=HEADER + rows))
    assert instance == sbrp.read_instance(write_district(tmp_path / "without"))
    assert any(isinstance(note, Caution) and "students.csv is not used" in note for note in instance.notes)


def test_a_rule_on_walks_makes_it_a_roster_and_a_written_one_stays_so(tmp_path):
    students = HEADER + "a,48.22,11.63,007,01\n"
    meant = sbrp.read_instance(write_district(tmp_path / "in", students=students, settings="max_walk_km,0.4"))
    sbrp.write_district(meant, tmp_path / "out")
    (tmp_path / "out" / "settings.csv").unlink()
    for instance in (meant, sbrp.read_instance(tmp_path / "out")):
        assert "stop 01 has 12 students, but the roster gives it 1" in check_roster(instance)[0].message
