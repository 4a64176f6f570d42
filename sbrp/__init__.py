"""School bus routing for several schools with a mixed fleet.

The names in `__all__` are the public interface; everything else may change.
"""

from pathlib import Path as _Path

# In a checkout, heuristics/, models/ and validation/ lie beside this package rather than inside it.
if not (_Path(__file__).parent / "validation").is_dir():
    __path__.append(str(_Path(__file__).parent.parent))

from sbrp.bounding import Bound, lower_bound
from sbrp.core import (
    BusType,
    Depot,
    InputError,
    Instance,
    MatrixTravel,
    NoPlanError,
    Plan,
    Progress,
    Route,
    Rules,
    SbrpError,
    School,
    Stop,
    Travel,
    Unserved,
    Visit,
)
from sbrp.core.version import VERSION as __version__
from sbrp.formats.vrplib import write_instance
from sbrp.generator import generate_instance
from sbrp.heuristics.paper.parameters import PaperParameters
from sbrp.plans import read_plan, write_plan
from sbrp.proving import solve_exact
from sbrp.reading import read_instance
from sbrp.solving import solve
from sbrp.validation import Verdict, Violation, validate

__all__ = [
    "Bound",
    "BusType",
    "Depot",
    "InputError",
    "Instance",
    "MatrixTravel",
    "NoPlanError",
    "PaperParameters",
    "Plan",
    "Progress",
    "Route",
    "Rules",
    "SbrpError",
    "School",
    "Stop",
    "Travel",
    "Unserved",
    "Verdict",
    "Violation",
    "Visit",
    "__version__",
    "generate_instance",
    "lower_bound",
    "read_instance",
    "read_plan",
    "solve",
    "solve_exact",
    "validate",
    "write_instance",
    "write_plan",
]
