"""A whole day for a roster with limits on its bells, as the second release saved it."""

from pathlib import Path

import pytest

import sbrp

SAVED = Path(__file__).parent / "0.2.0"


@pytest.mark.parametrize("name", ["plan.json", "plan.sol", "plan.csv", "plan.xlsx"])
def test_it_opens_whole(name):
    instance = sbrp.read_instance(SAVED / "district")
    assert len(instance.roster.students) == 54
    assert [school.bell_group for school in instance.schools] == ["", "lower", "lower"]
    assert instance.schools[0].earliest_bell == 7 * 3600
    verdict = sbrp.validate(instance, sbrp.read_plan(SAVED / name, instance))
    assert verdict.valid
    assert verdict.cost == pytest.approx(sbrp.read_plan(SAVED / "plan.json").cost)
    assert [route.when for route in verdict.plan.routes] == ["morning", "afternoon"]
