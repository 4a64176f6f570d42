"""Read travel between an instance's places from a table or a saved OSRM reply."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sbrp.core import InputError, Instance
from sbrp.core.travel import Floats
from sbrp.core.wording import some
from sbrp.formats.instances.benchmark import in_unit
from sbrp.formats.instances.rule_record import FileTravel
from sbrp.formats.tables.grid import Grid, grids_from, is_workbook, text_grid
from sbrp.formats.tables.limits import require_matrix_size
from sbrp.formats.tables.text import decode, read_bytes
from sbrp.formats.travel.matrix_cells import PlaceIndex
from sbrp.formats.travel.matrix_pairs import find_pairs, read_pairs
from sbrp.formats.travel.matrix_squares import read_squares
from sbrp.formats.travel.osrm import read_osrm

_FASTEST_KMH = 250.0


def read_matrix(path: Path, instance: Instance, notes: list[str]) -> FileTravel:
    """Matrices in the order of the instance's nodes. Distances that the file lacks come from coordinates."""
    require_matrix_size(len(instance.nodes), path)
    data = read_bytes(path)
    text = None if is_workbook(data) else decode(data, path, notes)
    if text is not None and text.lstrip().startswith("{"):
        times, distances = read_osrm(text, path, instance, notes)
    else:
        grids = grids_from(data, str(path)) if text is None else [text_grid(text, str(path))]
        times, distances = _read_tables(grids, path, instance, notes)
    if distances is None:
        distances = _estimated_distances(instance)
        notes.append(f"{path} has no distances, so they are estimated from the coordinates")
    for table in (times, distances):
        np.fill_diagonal(table, 0.0)
    if instance.travel.geographic:
        _require_believable_units(times, distances, in_unit(1.0, instance.travel.unit, "km"), path)
    travel = FileTravel(
        times=times,
        distances=distances,
        unit=instance.travel.unit,
        geographic=instance.travel.geographic,
        option="matrix",
        file=path,
    )
    notes += unreachable_notes(travel, instance)
    return travel


def _read_tables(
    grids: Sequence[Grid], path: Path, instance: Instance, notes: list[str]
) -> tuple[Floats, Floats | None]:
    """Seconds, and distances in the instance's unit if the file has them, by node number."""
    labels = PlaceIndex(instance)
    table = find_pairs(grids)
    unit = instance.travel.unit
    figures = read_squares(grids, labels, unit, path) if table is None else read_pairs(table, labels, unit)
    if labels.unknown:
        notes.append(f"{path}: not in the instance, so passed over: {some(list(labels.unknown))}")
    return figures


def unreachable_notes(travel: FileTravel, instance: Instance) -> list[str]:
    """How many pairs have no route, and the stops among them that cannot drive straight to school."""
    missing = np.isinf(travel.times)
    if not missing.any():
        return []
    rows = travel.rows or range(len(instance.nodes))
    notes = [
        f"{travel.file}: {missing.sum():,} of {missing.size:,} pairs have no route, and are never driven"
    ]
    cut_off = [
        stop.id
        for stop in instance.stops
        if missing[rows[instance.stop_node[stop.id]], rows[instance.school_node[stop.school]]]
    ]
    return [*notes, f"stops with no direct route to their school: {some(cut_off)}"] if cut_off else notes


def _estimated_distances(instance: Instance) -> Floats:
    nodes = np.arange(len(instance.nodes))
    return np.array([instance.legs(node, nodes)[1] for node in nodes])


def _require_believable_units(times: Floats, distances: Floats, km_per_unit: float, path: Path) -> None:
    """Minutes read as seconds, or metres as km, would give a plan that looks fine and cannot be driven."""
    driven = np.isfinite(times) & np.isfinite(distances) & (times > 0) & (distances > 0)
    if not driven.any():
        return
    speed = float(np.median(distances[driven])) / float(np.median(times[driven])) * 3600 * km_per_unit
    if speed > _FASTEST_KMH:
        raise InputError(
            f"its figures mean driving at {speed:,.0f} km/h; times are read as seconds and distances as km "
            "unless a heading, or a square table's corner cell, says `minutes` or `metres`",
            path,
        )
