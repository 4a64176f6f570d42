"""The sheet on which a workbook of ours records its plan's rules."""

import json
from typing import Any

from sbrp.core import InputError
from sbrp.formats.plans.plan_json import require_known_version
from sbrp.formats.tables.grid import Grid
from sbrp.formats.tables.table import located

RECORD_SHEET = "record"


def read_record(grids: list[Grid]) -> dict[str, Any]:
    """The rules on the record sheet of a workbook that we wrote; none if there is no such sheet."""
    grid = next((grid for grid in grids if grid.sheet == RECORD_SHEET), None)
    lines = list(grid or ())
    if grid is None or not lines or lines[0][1][:2] != ["key", "json"]:
        return {}
    record = {}
    for line, (key, *cells) in lines[1:]:
        try:
            record[key] = json.loads(cells[0] if cells else "")
        except (ValueError, RecursionError):
            raise InputError(f"{key} is damaged; mend it, or delete this sheet", grid.source, line) from None
    with located(grid.source):
        require_known_version(record)
    return {key.removeprefix("rules."): value for key, value in record.items() if key.startswith("rules.")}
