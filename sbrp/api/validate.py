"""Judge a plan. The rules themselves are in `validation`, apart from everything else."""

from sbrp.validation import Verdict, Violation, validate

__all__ = ["Verdict", "Violation", "validate"]
