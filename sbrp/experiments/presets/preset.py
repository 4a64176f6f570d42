"""What a preset is, and the cells that most of their tables start with."""

from collections.abc import Callable
from typing import NamedTuple

from sbrp.experiments.cases import Case
from sbrp.experiments.outcomes import Outcomes
from sbrp.experiments.request import Request
from sbrp.experiments.runs import Run
from sbrp.experiments.write_up import Report

SETTING = ("Instance", "Ride limit", "Load")


class Preset(NamedTuple):
    """The runs of an experiment, and its report on those that have ended."""

    runs: Callable[[Request], list[Run]]
    report: Callable[[Outcomes, Request], Report]


def setting_cells(case: Case) -> list[str]:
    return [case.name, f"{case.mrt:g}", case.load]


def label(case: Case) -> str:
    return " ".join(setting_cells(case))
