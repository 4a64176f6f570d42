"""The parts stay independent, and the light commands stay light."""

import ast
import subprocess
import sys
import tomllib

import pytest

import sbrp
from tests.builders import ROOT

PARTS = {
    "sbrp/core": "core",
    "sbrp/formats": "formats",
    "validation": "validation",
    "heuristics": "heuristics",
    "models": "models",
}


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize(("folder", "part"), PARTS.items())
def test_a_part_imports_only_itself_and_the_core(folder, part):
    modules = {module for path in (ROOT / folder).rglob("*.py") for module in imported_modules(path)}
    ours = {".".join(module.split(".")[:2]) for module in modules if module.split(".")[0] == "sbrp"}
    assert "sbrp.core" in ours
    assert ours <= {"sbrp.core", f"sbrp.{part}"}


def test_the_wheel_lists_every_package():
    folders = [
        path.parent.relative_to(ROOT)
        for top in ("sbrp", *list(PARTS)[2:])
        for path in (ROOT / top).rglob("__init__.py")
    ]
    found = {
        ".".join(folder.parts if folder.parts[0] == "sbrp" else ("sbrp", *folder.parts)) for folder in folders
    }
    assert (
        set(tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]) == found
    )


def test_help_and_check_load_neither_numba_nor_pyomo(tmp_path):
    sbrp.write_plan(sbrp.solve_exact(sbrp.read_instance("small.txt")), tmp_path / "plan.json")
    script = f"""
import sys
from sbrp.__main__ import COMMANDS, main
check = ["check", "small.txt", {str(tmp_path / "plan.json")!r}]
for line in [[name, "--help"] for name in COMMANDS] + [check]:
    sys.argv[1:] = line
    try:
        main()
    except SystemExit as exit:
        assert not exit.code, line
assert not {{"numba", "pyomo"}} & set(sys.modules)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr
