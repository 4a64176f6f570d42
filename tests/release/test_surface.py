"""A program written against a release keeps working."""

import copy
import json
from pathlib import Path

import pytest

from tests.release.surface import surface

SNAPSHOTS = sorted(Path(__file__).parent.glob("*/surface.json"))


def breaks(released, now):
    for name, parameters in released.items():
        if name not in now:
            yield f"{name} is gone"
            continue
        for parameter, was in parameters.items():
            entry = now[name].get(parameter)
            if entry is None or any(value not in (None, entry[key]) for key, value in was.items()):
                yield f"{name}: {parameter} is gone, has moved or has another default"
        for parameter, entry in now[name].items():
            if entry["default"] is None and parameters.get(parameter, {"default": ""})["default"] is not None:
                yield f"{name}: {parameter} is newly required"


@pytest.mark.parametrize("snapshot", SNAPSHOTS, ids=lambda path: path.parent.name)
def test_no_released_name_argument_or_flag_has_gone(snapshot):
    assert not list(breaks(json.loads(snapshot.read_text()), surface()))


def test_each_kind_of_break_is_seen():
    released = json.loads(SNAPSHOTS[0].read_text())
    now = copy.deepcopy(released)
    del now["Plan"], now["sbrp ils"]["--seed"]
    now["solve"]["seed"]["default"] = "1"
    now["validate"]["plan"]["position"] = 0
    now["read_plan"]["extra"] = {"position": None, "default": None}
    assert len(list(breaks(released, now))) == 5
