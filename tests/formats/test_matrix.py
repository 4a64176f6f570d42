import json

import numpy as np
import openpyxl
import pytest

from sbrp.api.read_instance import read_instance
from sbrp.formats.travel import matrix_file
from sbrp.formats.travel.place_list import osrm_coordinates, places_table
from tests.districts import notes, refusal, write_district

IDS = ["Y", "007", "S2", "01", "02", "03"]
TIMES = np.array([[0 if a == b else 300 + 60 * a + 6 * b for b in range(6)] for a in range(6)], dtype=float)
TIMES[3, 4] = np.inf
KM = TIMES / 96
PAIRS = [(a, b) for a in range(6) for b in range(6) if a != b and np.isfinite(TIMES[a, b])]


def square(corner, table, order=range(6)):
    cells = [[IDS[a], *(f"{table[a, b]}".replace("inf", "") for b in order)] for a in order]
    return "".join(",".join(row) + "\n" for row in [[corner, *(IDS[b] for b in order)], *cells])


def pairs(header, time_unit=1, per_km=1, which=PAIRS):
    rows = (f"{IDS[a]},{IDS[b]},{TIMES[a, b] / time_unit},{KM[a, b] * per_km}\n" for a, b in which)
    return header + "\n" + "".join(rows)


def osrm(**changes):
    tables = {"durations": TIMES, "distances": KM * 1000}
    reply = {key: np.where(np.isinf(table), None, table).tolist() for key, table in tables.items()}
    return json.dumps({"code": "Ok"} | reply | changes)


@pytest.fixture
def matrix(tmp_path):
    write_district(tmp_path)

    def write(text):
        (tmp_path / "travel").write_text(text)
        return {"path": tmp_path, "matrix": tmp_path / "travel"}

    return write


@pytest.mark.parametrize(
    "text",
    [
        pairs("from,to,time,distance"),
        pairs("Origin,Destination,Duration (min),Distance (m)", 60, 1000).replace("007", "7"),
        pairs("from,to,seconds,miles", 1, 1 / 1.609344).replace(",", ";").replace(".", ","),
        pairs("from,to,time,km") + "elsewhere,Y,1,1\n",
        square("", TIMES) + "\n" + square("", KM),
        "Distances in metres\n" + square("", KM * 1000) + square("minutes", TIMES / 60, [5, 3, 1, 0, 2, 4]),
        "".join(",".join(map(str, row)) + "\n" for row in (*TIMES, *KM)),
        osrm(),
    ],
    ids=range(8),
)
def test_every_layout_gives_the_same_travel(matrix, text):
    instance = read_instance(**matrix(text))
    np.testing.assert_allclose(instance.travel.times, TIMES)
    np.testing.assert_allclose(instance.travel.distances, KM)
    assert "1 of 36 pairs have no route" in notes(instance)


def test_a_workbook_with_a_sheet_for_each_square(tmp_path):
    book = openpyxl.Workbook()
    for name, table in (("km", KM), ("minutes", TIMES / 60)):
        sheet = book.create_sheet(name)
        for line in square("", table).splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "travel.xlsx")
    instance = read_instance(write_district(tmp_path, settings="matrix,travel.xlsx"))
    np.testing.assert_allclose(instance.travel.times, TIMES)
    np.testing.assert_allclose(instance.travel.distances, KM)


def test_missing_distances_are_estimated(matrix, tmp_path):
    instance = read_instance(**matrix(square("", TIMES)))
    assert instance.legs(0, 1)[1] == read_instance(tmp_path).legs(0, 1)[1]
    assert "estimated" in notes(instance)


def test_a_stop_cut_off_from_its_school_is_named(matrix):
    instance = read_instance(**matrix(pairs("from,to,time,km", which=[p for p in PAIRS if p != (5, 2)])))
    assert "no direct route to their school: 03" in notes(instance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pairs("from,to,time,km", 60), "times are read as seconds"),
        (pairs("from,to,time,km") + "Y,S2,-1,1\n", "line 31, column time: '-1' is negative"),
        (pairs("from,to,time,km") + "Y,S2,1,1\n", "line 31: this pair has other figures on line 3"),
        (pairs("from,to,time,km", which=[p for p in PAIRS if 5 not in p]), "has no row for 03"),
        (pairs("from,to,time,km", which=[(a, b) for a, b in PAIRS if a > b]), "one direction only"),
        (pairs("from,to,cost,km"), "missing column seconds"),
        (square("", TIMES, range(5)), "line 1: has no column for 03"),
        (square("", TIMES).replace("306.0", "soon"), "line 2: 'soon' is not a number"),
        (square("km", KM), "holds no travel times"),
        (osrm(durations=[[0, 1], [1, 0]]), "is 2 by 2, but the instance has 6 places"),
        (osrm(code="TooBig"), "OSRM error"),
        (osrm()[:-5], "not valid JSON"),
    ],
    ids=range(12),
)
def test_bad_matrices_are_refused(matrix, text, message):
    assert message in refusal(**matrix(text))


def test_a_reply_must_follow_the_exported_order(matrix, tmp_path):
    exported = osrm_coordinates(read_instance(tmp_path)).split(";")
    sources = [{"location": [float(part) for part in point.split(",")]} for point in exported]
    assert "far from" not in notes(read_instance(**matrix(osrm(sources=sources))))
    assert "another order: Y should be number 1" in refusal(**matrix(osrm(sources=sources[::-1])))


def test_an_id_shared_by_a_stop_and_a_school_needs_its_kind(matrix, tmp_path):
    write_district(tmp_path, stops=("03,", "S2,"))
    assert "5,stop:S2,stop,11.55,48.16" in places_table(read_instance(tmp_path))
    text = pairs("from,to,time,km")
    assert "write school:S2 or stop:S2" in refusal(**matrix(text))
    text = text.replace("S2,", "school:S2,").replace("03,", "stop:S2,")
    np.testing.assert_allclose(read_instance(**matrix(text)).travel.times, TIMES)


def test_too_many_places_are_refused_before_the_file_is_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(matrix_file, "MAX_PLACES", 5)
    assert "6 places is over the limit of 5" in refusal(write_district(tmp_path), matrix="unopened.csv")


def test_a_real_osrm_reply(shared, tmp_path):
    file = shared / "data" / "roads" / "osrm-table.json"
    reply = json.loads(file.read_text(encoding="utf-8-sig"))
    depot, school, stop = ("{},{}".format(*source["location"]) for source in reply["sources"])
    write_district(
        tmp_path,
        depots=f"id,lon,lat\nY,{depot}",
        schools=f"id,lon,lat,bell\nS,{school},8:00",
        stops=f"id,lon,lat,students\nP,{stop},4",
    )
    seconds, km = read_instance(tmp_path, matrix=file).legs(2, 1)
    assert (seconds, km * 1000) == pytest.approx((reply["durations"][2][1], reply["distances"][2][1]))
