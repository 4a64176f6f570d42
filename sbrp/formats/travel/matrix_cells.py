"""What the cells of a travel table hold: labels of places, figures and units."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from sbrp.core import InputError, Instance
from sbrp.core.travel import Floats
from sbrp.core.wording import some
from sbrp.formats.tables.cells import parse_number
from sbrp.formats.tables.ids import loose_id
from sbrp.formats.travel.place_list import place_kinds, place_labels

TIME_UNITS = {
    1.0: ("s", "sec", "secs", "seconds"),
    60.0: ("min", "mins", "minutes"),
    3600.0: ("h", "hr", "hrs", "hours"),
}
DISTANCE_UNITS = {
    "km": ("km", "kilometres", "kilometers"),
    "m": ("m", "metres", "meters"),
    "mi": ("mi", "mile", "miles"),
    "ft": ("ft", "feet"),
}
_NO_ROUTE = frozenset(
    {"", "-", "\u2013", "\u2014", "inf", "infinity", "\u221e", "null", "<null>", "none", "nan"}
    | {"na", "n/a", "#n/a", "<na>", "unreachable", "no route"}
)


@dataclass
class TravelFigures:
    """What a file holds, by node number: seconds, and distances in the instance's unit.

    `open_time` and `open_distance` name a column whose format leaves its unit open, so that its figures are
    still as written. `cost` names one, read as `times`, that may hold either. `moved` is how many km a router
    moved each place.
    """

    times: Floats | None
    distances: Floats | None
    open_time: str = ""
    open_distance: str = ""
    cost: str = ""
    moved: Floats | None = None


class PlaceIndex:
    """Finds the node that a label means: an id, or a kind and an id as in stop:7."""

    def __init__(self, instance: Instance) -> None:
        self.names = place_labels(instance)
        self.unknown: dict[str, None] = {}
        self.exact: dict[str, list[int]] = {}
        self.loose: dict[str, list[int]] = {}
        for node, (kind, place) in enumerate(zip(place_kinds(instance), instance.nodes, strict=True)):
            for label in (place.id, f"{kind}:{place.id}"):
                self.exact.setdefault(label, []).append(node)
                self.loose.setdefault(loose_id(label), []).append(node)
        self.named: dict[str, str] = {}
        for label, place in zip(self.names, instance.nodes, strict=True):
            if name := getattr(place, "name", ""):
                self.named[name] = name if name in self.named else label

    def by_name(self, text: str) -> str:
        """The label of the one place that has this name, unless the text is an id already."""
        return text if text in self.exact else self.named.get(text, text)

    def candidates(self, label: str) -> list[int]:
        return self.exact.get(label) or self.loose.get(loose_id(label), [])

    def node(self, label: str) -> int | None:
        """None for a place that the instance lacks, since a table may cover more than it."""
        nodes = self.candidates(label)
        if len(nodes) > 1:
            raise ValueError(f"id {label} is ambiguous; write {' or '.join(self.names[n] for n in nodes)}")
        if not nodes and label:
            self.unknown[label] = None
        return nodes[0] if nodes else None

    def require_all(self, seen: np.ndarray, what: str, source: str, line: int | None = None) -> None:
        if missing := [self.names[node] for node in np.flatnonzero(~seen)]:
            others = f", and these are not its ids: {some(list(self.unknown), 4)}" if self.unknown else ""
            cause = f"has no {what} for {some(missing)}; every place of the instance needs one{others}"
            raise InputError(cause, source, line)


def parse_figure(text: str, decimal_mark: str | None) -> float:
    return np.inf if text.lower() in _NO_ROUTE else parse_number(text, decimal_mark)


def parse_figures(cells: list[str], decimal_mark: str | None) -> Floats:
    """As `parse_figure` for each cell. Plain numbers, as nearly all are, convert in one step."""
    text, plain = "\n".join(cells), cells
    if "_" not in text and (decimal_mark == "." or "." not in text):
        if decimal_mark == "," and text.count("\n") == len(cells) - 1:
            plain = text.replace(",", ".").split("\n")
        for blanks in (False, True):
            with suppress(ValueError):
                if blanks:
                    plain = ["inf" if cell.lower() in _NO_ROUTE else cell for cell in plain]
                values = np.fromiter(map(float, plain), float, len(plain))
                return np.where(np.isfinite(values), values, np.inf)
    return np.array([parse_figure(cell, decimal_mark) for cell in cells])
