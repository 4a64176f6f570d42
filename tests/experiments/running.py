"""Run `sbrp bench`, and read what it wrote."""

import csv
import time

import pytest

from sbrp.bench import command
from sbrp.commands.running import run


def bench(*args):
    """The exit code of the command, run in this process."""
    with pytest.raises(SystemExit) as ended:
        run(command, "bench", [str(arg) for arg in args])
    return ended.value.code


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def saved(out):
    """Each result file, with the time at which it was written."""
    return {path.name: path.stat().st_mtime_ns for path in out.glob("runs/*.json")}


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
