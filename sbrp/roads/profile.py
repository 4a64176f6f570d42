"""What a school bus may drive, and how fast."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RoadSettings:
    """Each field is a setting of the same name."""

    driving_side: str = "right"
