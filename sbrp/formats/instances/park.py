"""Read a benchmark folder of Park, Tae and Kim (2012): Schools.txt and Stops.txt."""

import re
from pathlib import Path

from sbrp.core import School, Stop
from sbrp.formats.instances import benchmark
from sbrp.formats.instances.stated_instance import StatedInstance
from sbrp.formats.tables.cells import parse_clock
from sbrp.formats.tables.ids import References, UniqueIds
from sbrp.formats.tables.limits import require_stop_count
from sbrp.formats.tables.table import Row, located, read_table

_SCHOOL_COLUMNS = {
    "ID": ("school id", "school"),
    "X": ("X_COORD", "D"),  # The published RSRB03 has D.
    "Y": ("Y_COORD",),
    "AMEARLY": ("earliest",),
    "AMLATE": ("latest",),
}
_STOP_COLUMNS = {
    "ID": ("stop id", "stop"),
    "X_COORD": ("X",),
    "Y_COORD": ("Y",),
    "EP_ID": ("school", "school id"),
    "STUDENT_COUNT": ("students",),
}


def read_park(schools_file: Path, stops_file: Path) -> StatedInstance:
    """The instance in the two files, with the benchmark's depot and travel."""
    school_table = read_table(schools_file, _SCHOOL_COLUMNS, list(_SCHOOL_COLUMNS))
    stop_table = read_table(stops_file, _STOP_COLUMNS, list(_STOP_COLUMNS))
    require_stop_count(stop_table.count_rows(), stops_file)
    notes = [*school_table.notes, *stop_table.notes]
    school_ids, stop_ids = UniqueIds("school id"), UniqueIds("stop id")
    schools = [_school(row, school_ids) for row in school_table]
    references = References("school", schools, notes)
    stops = [
        Stop(
            id=stop_ids.read(row, "ID"),
            x=row.number("X_COORD", signed=True),
            y=row.number("Y_COORD", signed=True),
            school=references.read(row, "EP_ID"),
            students=row.whole("STUDENT_COUNT"),
        )
        for row in stop_table
    ]
    return StatedInstance(
        name=schools_file.absolute().parent.name,
        depots=[benchmark.DEPOT],
        schools=schools,
        stops=stops,
        travel=benchmark.TRAVEL,
        notes=notes,
    )


def _school(row: Row, ids: UniqueIds) -> School:
    with located(row.table.source, row.line):
        return School(
            id=ids.read(row, "ID"),
            x=row.number("X", signed=True),
            y=row.number("Y", signed=True),
            earliest=row.parse("AMEARLY", _parse_hmm),
            latest=row.parse("AMLATE", _parse_hmm),
        )


def _parse_hmm(text: str) -> float:
    """Seconds after 00:00, where 510 is 05:10."""
    digits = re.fullmatch(r"(\d+)(?:[.,]00?)?", text)
    if digits is None:
        return parse_clock(text)
    hours, minutes = divmod(int(digits[1]), 100)
    if minutes > 59 or hours > 24:
        raise ValueError(f"{text!r} is not a time of day; write 510 for 05:10")
    return float(hours * 3600 + minutes * 60)
