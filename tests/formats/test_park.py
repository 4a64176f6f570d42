import pytest

from sbrp.api.read_instance import read_instance
from tests.districts import notes, refusal

SCHOOLS = "ID\tX\tY\tAMEARLY\tAMLATE\n21\t100000\t100000.5\t510\t540\n22\t90000\t90000\t945\t1000\n"
STOPS = "ID\tX_COORD\tY_COORD\tEP_ID\tSTUDENT_COUNT\n11\t105280\t100000.5\t21\t4\n12\t95000\t99000\t21\t9\n"


def write(folder, schools=SCHOOLS, stops=STOPS):
    (folder / "Schools.txt").write_text(schools)
    (folder / "Stops.txt").write_text(stops)
    return folder


def test_a_folder_gets_the_benchmark_conventions(tmp_path):
    instance = read_instance(write(tmp_path))
    assert [(school.earliest, school.latest) for school in instance.schools] == [
        (18600, 20400),
        (35100, 36000),
    ]
    assert instance.legs(instance.stop_node["11"], instance.school_node["21"]) == pytest.approx((180, 1))
    assert [(bus.name, bus.seats, bus.fixed_cost, bus.cost_per_distance) for bus in instance.fleet] == [
        ("A", 50, 2500, 1),
        ("B", 60, 2800, 1),
        ("C", 70, 3000, 1),
    ]
    assert (instance.rules.ride_limit, instance.rules.load) == (2700, "mixed")


@pytest.mark.parametrize("name", [f"{kind}0{n}" for kind in ("RSRB", "CSCB") for n in range(1, 9)])
def test_both_published_formats_read_the_same(shared, name):
    folder = shared / "data" / "park" / name
    mrt = 2700 if name[-1] in "1357" else 5400
    single = read_instance(folder / f"data{mrt}.txt")
    assert single == read_instance(folder, mrt=mrt)
    assert "--fleet park" in notes(single)


def test_no_stops_is_fine(tmp_path):
    assert read_instance(write(tmp_path, stops=STOPS.splitlines()[0])).stops == ()


def test_ids_that_an_export_turned_into_decimals(tmp_path):
    clean = read_instance(write(tmp_path))
    assert (
        read_instance(write(tmp_path, SCHOOLS.replace("21\t", "21.0\t").replace("22\t", "22.0\t"))) == clean
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t21\t9", "\t23\t9", "Stops.txt, line 3, column EP_ID: unknown school 23"),
        ("12\t95000", "11\t95000", "Stops.txt, line 3: duplicate stop id 11, first on line 2"),
        ("\t9\n", "\t-9\n", "Stops.txt, line 3, column STUDENT_COUNT: '-9' is negative"),
        ("\t9\n", "\t9.5\n", "not a whole number"),
        ("95000", "inf", "line 3, column X_COORD: 'inf' is not a finite number"),
        ("EP_ID", "EP", "Stops.txt, line 1: missing column EP_ID"),
        ("510\t540", "540\t510", "Schools.txt, line 2: school 21: the window is reversed"),
        ("945", "975", "Schools.txt, line 3, column AMEARLY: '975' is not a time of day"),
    ],
)
def test_bad_input_names_file_line_and_cause(tmp_path, old, new, message):
    assert message in refusal(write(tmp_path, SCHOOLS.replace(old, new), STOPS.replace(old, new)))


def test_a_missing_file_is_named(tmp_path):
    (write(tmp_path) / "Stops.txt").unlink()
    assert "missing file Stops.txt" in refusal(tmp_path)
