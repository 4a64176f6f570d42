"""The settings of the paper's method. Importing this module loads no compiler."""

from dataclasses import dataclass, field
from typing import Literal, get_args

from sbrp.core.errors import InputError, require_amount, require_choice

Order = Literal["vnd", "fls", "rls", "rvnd"]
Acceptance = Literal["first", "best"]

OPERATORS = ("spi", "wri", "sbr")
DEFAULT_ITERATIONS = 50
_MOST_GENI_P = 20  # An insertion takes time in proportion to the fourth power of p.


@dataclass(frozen=True, kw_only=True)
class PaperParameters:
    """The parameters of method `paper`. The defaults are the published ones."""

    geni_p: int = field(default=5, metadata={"help": "Nearest tour nodes that a GENI insertion considers."})
    neighbours: int = field(default=150, metadata={"help": "Most stops in a neighbour list."})
    neighbour_share: float = field(
        default=0.5, metadata={"help": "Most stops in a neighbour list, as a share of all stops."}
    )
    order: Order = field(
        default="vnd", metadata={"help": "How the operators take turns: vnd, fls, rls or rvnd."}
    )
    operators: str = field(
        default="spi,wri,sbr", metadata={"help": "The operators in sequence, separated by commas."}
    )
    acceptance: Acceptance = field(
        default="first", metadata={"help": "Which of a stop's acceptable moves is made: first or best."}
    )
    deviation: float = field(
        default=1e-4, metadata={"help": "Share of the cost by which an accepted plan may be worse."}
    )
    perturb_min: int = field(default=1, metadata={"help": "Fewest stops that a perturbation moves."})
    perturb_max: int = field(default=5, metadata={"help": "Most stops that a perturbation moves."})

    def __post_init__(self) -> None:
        for name, least in ("geni_p", 2), ("neighbours", 1), ("perturb_min", 0), ("perturb_max", 0):
            require_amount(name, getattr(self, name), least=least, whole=True)
            object.__setattr__(self, name, int(getattr(self, name)))
        require_amount("neighbour_share", self.neighbour_share)
        require_amount("deviation", self.deviation)
        require_choice("order", self.order, get_args(Order))
        require_choice("acceptance", self.acceptance, get_args(Acceptance))
        if self.geni_p > _MOST_GENI_P:
            raise InputError(f"geni_p must be at most {_MOST_GENI_P}, not {self.geni_p}")
        if not 0 < self.neighbour_share <= 1:
            raise InputError(f"neighbour_share must be above 0 and at most 1, not {self.neighbour_share:g}")
        if self.perturb_min > self.perturb_max:
            raise InputError(f"perturb_min ({self.perturb_min}) is above perturb_max ({self.perturb_max})")
        self._require_operators()

    def _require_operators(self) -> None:
        if not isinstance(self.operators, str):
            raise InputError(f"operators must be text such as 'spi,wri,sbr', not {self.operators!r}")
        for name in self.sequence:
            require_choice("each of the operators", name, OPERATORS)
        if len(set(self.sequence)) < len(self.sequence):
            raise InputError(f"operators must name each operator at most once, not {self.operators!r}")

    @property
    def sequence(self) -> tuple[str, ...]:
        """The names in `operators`."""
        return tuple(name.strip().lower() for name in self.operators.split(","))
