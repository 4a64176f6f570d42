import csv
import re
import shlex

from tests.builders import ROOT, run_command


def add_rows(path, rows):
    header = path.read_text().splitlines()[0].split(",")
    with path.open("a", newline="") as file:
        csv.DictWriter(file, header).writerows(csv.DictReader(rows))


def test_the_tutorial_leads_from_a_roster_to_route_sheets_and_their_update(tmp_path):
    for kind, block in re.findall(
        r"```(\w+)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL
    ):
        if kind == "csv":
            add_rows(tmp_path / "september" / "students.csv", block.splitlines())
            continue
        for line in block.splitlines():
            program, *args = shlex.split(line)
            assert program == "sbrp"
            result = run_command(*args, cwd=tmp_path)
            assert result.returncode == 0, f"{line}\n{result.stdout}{result.stderr}"
    for page, text in (("routes", "Student 54"), ("october", "Student 55"), ("sheets", "Larch Square")):
        assert text in (tmp_path / f"{page}.html").read_text(encoding="utf-8")
    assert run_command("check", "october", "october/plan.json", cwd=tmp_path).returncode == 0
