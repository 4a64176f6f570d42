"""Drive a plan on many days of random delays, and count who is late."""

from sbrp.core import Instance, Plan
from sbrp.core.errors import require_amount
from sbrp.reports.lateness import StressResult, stress_result
from sbrp.validation import validate
from sbrp.validation.stress import DAYS

__all__ = ["StressResult", "stress_test"]


def stress_test(instance: Instance, plan: Plan, *, days: int = DAYS, seed: int = 0) -> StressResult:
    """The share of students who are late, by school, bus and run. The plan need not be valid or timed.

    Delays follow `leg_spread` and `day_spread` of the instance's rules. Their defaults are assumptions, for
    the user to replace. The same days and seed give the same result; by default, that of `check --stress`.
    """
    require_amount("the number of days", days, least=1, whole=True)
    require_amount("the seed", seed, whole=True)
    return stress_result(instance, validate(instance, plan).plan, int(days), int(seed))
