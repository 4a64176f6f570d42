"""Times are seconds after 00:00."""

TIME_SLACK = 1e-6
"""Seconds by which a comparison of times may be off, to absorb floating-point error."""
PROOF_SLACK = 1.1 * TIME_SLACK
"""The validator's slack, and room for summing the same legs in another order."""


def clock(seconds: float) -> str:
    """The time as HH:MM:SS, to the nearest second."""
    minutes, second = divmod(round(seconds), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{second:02d}"
