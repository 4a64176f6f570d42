"""The words that messages share."""

from collections.abc import Sequence


def some(names: Sequence[str], shown: int = 8) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:shown]) + (f" and {len(names) - shown:,} more" if len(names) > shown else "")


def seconds(amount: float) -> str:
    """A duration, with enough digits that a small excess does not read as zero."""
    if 0 < amount < 0.1:
        return f"{amount:.6f}".rstrip("0") + " s"
    return f"{amount:,.1f}".removesuffix(".0") + " s"


def counted(number: int, thing: str) -> str:
    """'1 bus', '2 buses'."""
    return f"{number:,} {thing}" + ("" if number == 1 else "es" if thing.endswith("s") else "s")
