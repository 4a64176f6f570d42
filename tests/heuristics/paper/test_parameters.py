import subprocess
import sys

import pytest

from sbrp.core import InputError
from sbrp.heuristics.paper.parameters import PaperParameters
from tests.builders import ROOT


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("geni_p", 1),
        ("geni_p", 1000),
        ("neighbours", 0),
        ("neighbours", 2.5),
        ("neighbour_share", 0),
        ("neighbour_share", 2),
        ("order", "tabu"),
        ("operators", ""),
        ("operators", "spi,2opt"),
        ("operators", "spi,spi"),
        ("operators", ["spi"]),
        ("acceptance", "any"),
        ("deviation", -1),
        ("deviation", float("nan")),
        ("perturb_min", 6),
        ("perturb_max", -1),
    ],
)
def test_a_bad_parameter_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        PaperParameters(**{name: value})


def test_operators_may_be_typed_loosely():
    assert PaperParameters(operators="SBR, spi").sequence == ("sbr", "spi")


def test_the_parameters_load_no_compiler():
    code = "import sys, sbrp.heuristics.paper.parameters; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
