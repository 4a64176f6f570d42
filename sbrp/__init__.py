"""School bus routing for several schools with a mixed fleet.

The names in `__all__` are the public interface; everything else may change.
"""

from pathlib import Path as _Path

# In a checkout, heuristics/, models/ and validation/ lie beside this package rather than inside it.
if not (_Path(__file__).parent / "validation").is_dir():
    __path__.append(str(_Path(__file__).parent.parent))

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

__all__ = [
    "BusType",
    "Depot",
    "InputError",
    "Instance",
    "MatrixTravel",
    "NoPlanError",
    "Plan",
    "Progress",
    "Route",
    "Rules",
    "SbrpError",
    "School",
    "Stop",
    "Travel",
    "Unserved",
    "Visit",
    "__version__",
]
