import re
import shlex

from tests.builders import ROOT, run_command


def test_the_tutorial_leads_from_spreadsheets_to_route_sheets(tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.DOTALL)
    for line in "".join(blocks).splitlines():
        python, flag, module, *args = shlex.split(line)
        assert (python, flag) == ("python", "-m")
        result = run_command(module.removeprefix("sbrp."), *args, cwd=tmp_path)
        assert result.returncode == 0, f"{line}\n{result.stdout}{result.stderr}"
    assert "Larch Square" in (tmp_path / "routes.html").read_text(encoding="utf-8")
