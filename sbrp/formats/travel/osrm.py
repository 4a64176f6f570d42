"""Read a saved reply of OSRM's /table service: seconds and metres, with null where there is no route."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from sbrp.core import InputError, Instance
from sbrp.core.travel import Floats
from sbrp.core.wording import some
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.instances.geography import great_circle_km
from sbrp.formats.travel.place_list import place_labels

_SAME_PLACE_KM = 0.25
_REMEDY = "request the places that `python -m sbrp.places` lists, in that order"


def read_osrm(text: str, path: Path, instance: Instance, notes: list[str]) -> tuple[Floats, Floats | None]:
    """Times, and distances in the instance's unit if the reply has them."""
    try:
        reply = {key.lower(): value for key, value in json.loads(text).items()}
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error.msg}", path, error.lineno, str(error.colno)) from None
    except (RecursionError, ValueError):
        raise InputError("is not an OSRM /table reply", path) from None
    if str(reply.get("code", "Ok")).lower() != "ok":
        raise InputError(
            f"holds an OSRM error, not a table: {reply['code']} {reply.get('message', '')}", path
        )
    if reply.get("durations") is None:
        raise InputError('has no "durations"; request annotations=duration,distance', path)
    times = _table(reply, "durations", len(instance.nodes), path)
    if instance.travel.geographic:
        for end in ("sources", "destinations"):
            notes += [note for note in _check_order(reply.get(end), instance, path) if note not in notes]
    if reply.get("distances") is None:
        return times, None
    return times, _table(reply, "distances", len(times), path) * in_unit(1.0, "m", instance.travel.unit)


def _table(reply: dict[str, Any], key: str, size: int, path: Path) -> Floats:
    try:
        table = np.array(reply[key], dtype=float, ndmin=2)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f'"{key}" must be rows of numbers, all of one length', path) from None
    if table.shape != (size, size):
        shape = " by ".join(map(str, table.shape))
        raise InputError(f'"{key}" is {shape}, but the instance has {size} places; {_REMEDY}', path)
    # OSRM rounds a leg between two points on one street to a hair below zero.
    if len(negative := np.argwhere(table < -1)):
        row, column = negative[0] + 1
        raise InputError(f'"{key}" is negative in row {row}, column {column}', path)
    return np.where(np.isnan(table), np.inf, np.maximum(table, 0.0))


def _check_order(waypoints: Any, instance: Instance, path: Path) -> list[str]:
    """Refuse a reply for these places in another order, and note one for places somewhere else."""
    places = instance.coordinates
    try:
        snapped = np.array([waypoint["location"] for waypoint in waypoints], dtype=float).reshape(
            places.shape
        )
    except (TypeError, KeyError, ValueError):
        return []
    labels, away = place_labels(instance), great_circle_km(places, snapped)
    far = np.flatnonzero(away > _SAME_PLACE_KM)
    for node in far:
        to_far = great_circle_km(places[node], snapped[far])
        if to_far.min() < min(_SAME_PLACE_KM, away[node] / 4):
            raise InputError(
                f"its places are in another order: {labels[node]} should be number {node + 1}, "
                f"but is number {far[to_far.argmin()] + 1}; {_REMEDY}",
                path,
            )
    named = [f"{labels[node]} ({away[node]:,.1f} km)" for node in far]
    return [f"{path}: these places lie far from the reply's points for them: {some(named)}"] if named else []
