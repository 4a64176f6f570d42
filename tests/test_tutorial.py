import csv
import re
import shlex

import openpyxl

from tests.builders import ROOT, run_command


def add_stops(path, rows):
    book = openpyxl.load_workbook(path)
    for row in csv.DictReader(rows):
        book["stops"].append([row.get(heading.value) for heading in book["stops"][1]])
    book.save(path)


def test_the_tutorial_leads_from_spreadsheets_to_route_sheets_and_their_update(tmp_path):
    for kind, block in re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL
    ):
        if kind == "csv":
            add_stops(tmp_path / "district.xlsx", block.splitlines())
            continue
        for line in block.splitlines():
            python, flag, module, *args = shlex.split(line)
            assert (python, flag) == ("python", "-m")
            result = run_command(module.removeprefix("sbrp."), *args, cwd=tmp_path)
            assert result.returncode == 0, f"{line}\n{result.stdout}{result.stderr}"
    assert "Larch Square" in (tmp_path / "routes.html").read_text(encoding="utf-8")
    assert "2 added, 0 removed, 0 on another bus" in result.stdout
    assert "Maple Close" in (tmp_path / "october.html").read_text(encoding="utf-8")
