"""Read anyone's plan."""

from os import PathLike

from sbrp.core import Instance, Plan
from sbrp.formats.plans.plan_files import open_plan


def read_plan(path: str | PathLike[str], instance: Instance | None = None) -> Plan:
    """Read a plan in any known format, recognised by its content. Node numbers need the `instance`."""
    return open_plan(path).read(instance)
