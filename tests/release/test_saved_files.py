"""What a release saved keeps opening. The files beside this one were written by it, and are never edited."""

from pathlib import Path

import pytest

import sbrp
from sbrp.experiments.cases import Case
from sbrp.experiments.results import Store

FIRST = Path(__file__).parent / "0.1.0"


def visits(plan):
    return [(route.bus_type, [visit.id for visit in route.visits]) for route in plan.routes]


@pytest.mark.parametrize("district", ["district", "district.xlsx", "district.txt"])
@pytest.mark.parametrize("name", ["plan.json", "plan.sol", "plan.csv", "plan.xlsx"])
def test_every_plan_opens_on_every_form_of_its_district(district, name):
    instance, saved = sbrp.read_instance(FIRST / district), sbrp.read_plan(FIRST / "plan.json")
    assert instance == sbrp.read_instance(FIRST / "district.txt")
    verdict = sbrp.validate(instance, sbrp.read_plan(FIRST / name, instance))
    assert verdict.valid
    assert verdict.cost == pytest.approx(saved.cost)
    assert visits(verdict.plan) == visits(saved)


def test_a_saved_result_still_belongs_to_its_instance():
    instance = sbrp.read_instance(FIRST / "district")
    ((result, path),) = Store(FIRST / "results").plans()
    assert result.settings["instance_digest"] == Case("district", instance).digest
    assert sbrp.validate(instance, sbrp.read_plan(path, instance)).cost == pytest.approx(result.cost)
