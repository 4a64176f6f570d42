import datetime
from pathlib import Path
from zipfile import ZipFile

import pytest

from sbrp.api.read_instance import read_instance
from sbrp.core import InputError
from sbrp.formats.plans.plan_files import open_plan
from sbrp.formats.tables.grid import read_grids
from tests.districts import TABLES, notes, refusal, write_district
from tests.workbooks import district_book, rewrite, saved, warnings, workbook

SAMPLES = Path(__file__).parent / "samples" / "workbooks"
SQUARE = ",Y,007,S2,01,02,03\n" + "".join(
    f"{place},900,900,900,900,900,900\n" for place in ("Y", "007", "S2", "01", "02", "03")
)


@pytest.fixture
def clean(tmp_path):
    return read_instance(write_district(tmp_path / "district"))


def test_formulas_with_no_saved_value_are_refused_by_cell():
    message = refusal(SAMPLES / "formulas.xlsx")
    assert "no saved value" in message
    assert "stops!H4, stops!I7, fleet!D2, fleet!D3" in message


def test_unsaved_formulas_are_refused_by_every_reader(tmp_path, clean):
    folder = tmp_path / "district"
    fleet = saved(workbook(buses="seats,count\n50,=1+1"), tmp_path, "buses.xlsx")
    assert "B2 holds a formula with no saved value" in refusal(folder, fleet=fleet)
    settings = saved(district_book(settings="setting,value\nride_limit,=45*60"), tmp_path)
    assert all(words in refusal(settings) for words in ("B2", "no saved value"))
    for table in (SQUARE.replace("S2,900", "S2,=9*100"), "from,to,seconds\nY,01,=9*100"):
        matrix = saved(workbook(times=table), tmp_path, "travel.xlsx")
        assert "no saved value" in refusal(folder, matrix=matrix)
    plan = saved(workbook(plan="bus,stop\n1,01\n1,=A1"), tmp_path, "plan.xlsx")
    with pytest.raises(InputError, match="B3 holds a formula"):
        open_plan(plan).read(clean)


def test_formulas_and_errors_in_unused_columns_do_no_harm(tmp_path, clean):
    book = district_book()
    book["stops"]["G1"] = "twice"
    for row in range(2, 9):
        book["stops"][f"G{row}"] = f"=E{row}*2"
    book["stops"]["G3"] = "#REF!"
    instance = read_instance(saved(book, tmp_path))
    assert instance == clean
    assert not warnings(instance)


def test_saved_values_of_formulas_are_read_but_placeholders_are_not(tmp_path, clean):
    def with_value(value):
        book = district_book()
        book["fleet"]["D2"], book["fleet"]["D3"] = "=1+1", '=""'
        path = rewrite(saved(book, tmp_path), r"(<f>1\+1</f>)<v ?/>", rf"\1<v>{value}</v>")
        return rewrite(path, '<c r="D3"><f>', '<c r="D3" t="str"><f>')

    assert read_instance(with_value(2)) == clean
    assert "D2 holds a formula with no saved value" in refusal(with_value(0))


@pytest.mark.parametrize(("sheet", "cell"), [("stops", "A2"), ("stops", "E2"), ("fleet", "D2")])
def test_error_values_are_refused(tmp_path, sheet, cell):
    book = district_book()
    book[sheet][cell] = "#N/A"
    assert "'#N/A' is a formula's error" in refusal(saved(book, tmp_path))


def test_an_error_value_as_a_name_is_a_warning(tmp_path):
    book = district_book()
    book["schools"]["B2"] = "#REF!"
    assert "B2 (#REF!)" in warnings(read_instance(saved(book, tmp_path)))


def test_a_typed_45_00_is_refused():
    assert "'45:00' is ambiguous as a duration" in refusal(SAMPLES / "typed-45-00.xlsx")


@pytest.mark.parametrize(
    ("minutes", "number_format", "seconds"),
    [(20 * 60, "h:mm", None), (20 * 60, "mm:ss", None), (45 * 60 + 30, "[h]:mm:ss", None),
     (45, "h:mm", 2700), (90, "h:mm", 5400), (45, "mm:ss", 2700), (240, "h:mm:ss", 14400)],
)  # fmt: skip
def test_durations_that_excel_took_for_hours(tmp_path, minutes, number_format, seconds):
    book = district_book()
    book["stops"]["F1"], book["stops"]["F2"] = "ride_limit", minutes / 1440
    book["stops"]["F2"].number_format = number_format
    if seconds is None:
        assert "ambiguous as a duration" in refusal(saved(book, tmp_path))
    else:
        assert read_instance(saved(book, tmp_path)).stops[0].ride_limit == seconds


def test_a_merged_limit_binds_all_its_rows():
    instance = read_instance(SAMPLES / "merged.xlsx")
    assert [stop.ride_limit for stop in instance.stops[:5]] == [900, 900, 900, 900, None]
    assert "I2:I5" in notes(instance)


def test_merged_titles_and_tall_rows_add_nothing(tmp_path, clean):
    book = district_book(depots="Our yards\nid,lat,lon\n\nY,48.18,11.6", settings="Rules of 2026\nload,mixed")
    for cells in ("A1:C1", "A2:A3", "B2:B3", "C2:C3", "A4:A5", "B4:B5", "C4:C5"):
        book["depots"].merge_cells(cells)
    book["settings"].merge_cells("A1:C1")
    book["schools"]["E2"] = datetime.time(7, 5)
    assert read_instance(saved(book, tmp_path)) == clean


def test_merged_cells_in_a_matrix_and_a_plan(tmp_path, clean):
    book = workbook(seconds=SQUARE)
    book["seconds"].merge_cells("E2:G4")
    instance = read_instance(tmp_path / "district", matrix=saved(book, tmp_path, "travel.xlsx"))
    assert instance.travel.times.max() == 900
    book = workbook(plan="bus,type,stop,school\n1,big,01,\n1,big,,007\n2,big,03,\n2,big,,S2")
    whole = open_plan(saved(book, tmp_path, "plan.xlsx")).read(clean)
    for cells in ("A2:A3", "A4:A5", "B2:B5"):
        book["plan"].merge_cells(cells)
    assert open_plan(saved(book, tmp_path, "plan.xlsx")).read(clean).routes == whole.routes


def test_what_is_hidden_is_read_with_a_warning(tmp_path, clean):
    book = district_book()
    book["stops"].row_dimensions[3].hidden = True
    book["fleet"].column_dimensions["D"].hidden = True
    book["depots"].sheet_state = "hidden"
    instance = read_instance(saved(book, tmp_path))
    assert instance == clean
    for words in ("rows were read too: 3;", "columns were read too: count", "sheet depots is hidden"):
        assert words in warnings(instance)


def test_a_shown_sheet_beats_a_hidden_one(tmp_path, clean):
    book = district_book(stops="id,lat,lon,school,students\n9,48.2,11.6,S2,1", pickups=TABLES["stops"])
    book["stops"].sheet_state = "hidden"
    instance = read_instance(saved(book, tmp_path))
    assert instance == clean
    assert "sheet stops was not read" in warnings(instance)
    book = workbook(old="seats\n99", new=TABLES["fleet"])
    book["old"].sheet_state = "hidden"
    instance = read_instance(tmp_path / "district", fleet=saved(book, tmp_path, "buses.xlsx"))
    assert instance == clean
    assert "only sheet new was read, not old" in warnings(instance)


def test_a_strict_workbook_is_read():
    strict, ordinary = read_instance(SAMPLES / "strict.xlsx"), read_instance(SAMPLES / "merged.xlsx")
    assert (strict.schools, strict.stops[4:], strict.fleet) == (
        ordinary.schools,
        ordinary.stops[4:],
        ordinary.fleet,
    )


def assert_read_as_shown(instance, clean):
    """The district with a padded id, an Excel time, a merged limit, and a hidden row, column and sheet."""
    assert (instance.schools, instance.depots, instance.fleet) == (clean.schools, clean.depots, clean.fleet)
    assert [(stop.id, stop.ride_limit) for stop in instance.stops] == [
        ("01", 2700),
        ("02", 2700),
        ("03", None),
    ]
    for words in ("rows were read too: 4;", "columns were read too: students", "sheet depots is hidden"):
        assert words in warnings(instance)


def test_an_xls_workbook_is_read(clean):
    assert_read_as_shown(read_instance(SAMPLES / "district.xls"), clean)
    odd = next(grid for grid in read_grids(SAMPLES / "district.xls") if grid.sheet == "odd")
    assert list(odd) == [(1, ["#REF!", "45:00"])]


def ods_cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def write_ods(path, limit):
    """The district as LibreOffice lays it out, with the cell `limit` merged over two stops."""
    blank = '<table:table-cell table:number-columns-repeated="1000"/>'
    tables = ""
    for name, text in (
        TABLES | {"stops": TABLES["stops"].replace("students", "students,ride_limit")}
    ).items():
        rows = ["".join(map(ods_cell, line.split(","))) for line in text.splitlines()]
        rows[1] = rows[1].replace(
            ods_cell("007"), ods_cell("007", 'office:value-type="float" office:value="7"')
        )
        if name == "stops":
            rows[1] += limit.replace("<table:table-cell", '<table:table-cell table:number-rows-spanned="2"')
            rows[2] += "<table:covered-table-cell/>"
        hide = 'table:visibility="collapse"' * (name == "stops")
        tables += (
            f'<table:table table:name="{name}" table:style-name="{name}">'
            f'<table:table-column table:number-columns-repeated="4"/><table:table-column {hide}/>'
            + "".join(
                f"<table:table-row {hide * (i == 3)}>{row}{blank}</table:table-row>"
                for i, row in enumerate(rows)
            )
            + f'<table:table-row table:number-rows-repeated="1048000">{blank}</table:table-row></table:table>'
        )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:automatic-styles>"
            '<style:style style:name="depots" style:family="table">'
            '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
            f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return path


def test_an_ods_workbook_is_read(tmp_path, clean):
    limit = ods_cell("00:45:00", 'office:value-type="time" office:time-value="PT00H45M00S"')
    assert_read_as_shown(read_instance(write_ods(tmp_path / "district.ods", limit)), clean)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (
            ods_cell("45:00:00", 'office:value-type="time" office:time-value="PT45H00M00S"'),
            "'45:00' is ambig",
        ),
        (ods_cell("#DIV/0!", 'office:value-type="string" office:string-value=""'), "formula's error"),
        (ods_cell("100%", 'office:value-type="percentage" office:value="1"'), "'100%' has an unknown unit"),
        ('<table:table-cell table:formula="of:=45*60"/>', "F2 holds a formula"),
    ],
)
def test_faults_in_an_ods_workbook(tmp_path, cell, cause):
    assert cause in refusal(write_ods(tmp_path / "district.ods", cell))


@pytest.mark.parametrize(
    ("part", "cause"),
    [("xl/workbook.bin", ".xlsb"), ("Index/Document.iwa", "Numbers"), ("stops.csv", "unpack"),
     ("content.xml", "not a readable .ods")],
)  # fmt: skip
def test_other_archives_are_named(tmp_path, part, cause):
    with ZipFile(tmp_path / "district.xlsx", "w") as archive:
        archive.writestr(part, "")
    assert cause in refusal(tmp_path / "district.xlsx")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (b"\xd0\xcf\x11\xe0 cut short", "not a readable .xls workbook"),
        (b"<html><table><tr><td>id</td></tr></table></html>", "is a web page"),
    ],
)
def test_what_only_seems_an_xls_workbook_is_named(tmp_path, content, cause):
    folder = write_district(tmp_path, stops=None)
    (folder / "stops.xls").write_bytes(content)
    assert cause in refusal(folder)
