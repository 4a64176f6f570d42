"""Distances in the unit that the district uses."""

from sbrp.core import Instance
from sbrp.core.travel import FEET_PER_MILE, KM_PER_MILE

_FACTORS = {("km", "mi"): 1 / KM_PER_MILE, ("mi", "km"): KM_PER_MILE}
_SMALL_UNITS = {"mi": ("ft", FEET_PER_MILE, 50), "km": ("m", 1000, 10)}


def shown_distance(instance: Instance, distance: float) -> float:
    """From the unit of the instance's travel."""
    return distance * _FACTORS.get((instance.travel.unit, instance.shown_unit), 1.0)


def in_both_units(instance: Instance, distance: float) -> str:
    """As '41.1 mi (66.2 km)' where the plan's file has another unit than the district."""
    shown = f"{shown_distance(instance, distance):,.1f} {instance.shown_unit}"
    unit = instance.travel.unit
    return shown if unit == instance.shown_unit else f"{shown} ({distance:,.1f} {unit})"


def as_signposted(instance: Instance, distance: float) -> str:
    """Rounded for a driver: '350 ft', '1.2 mi'."""
    length = shown_distance(instance, distance)
    if length >= 0.15:
        return f"{length:,.1f} {instance.shown_unit}"
    unit, per_whole, step = _SMALL_UNITS[instance.shown_unit]
    return f"{max(1, round(length * per_whole / step)) * step} {unit}"
