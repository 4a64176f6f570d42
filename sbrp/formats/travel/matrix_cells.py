"""What the cells of a travel table hold: labels of places, figures and units."""

import numpy as np

from sbrp.core import InputError, Instance
from sbrp.core.wording import some
from sbrp.formats.tables.cells import parse_number
from sbrp.formats.tables.ids import loose_id
from sbrp.formats.travel.place_list import place_kinds, place_labels

TIME_UNITS = {
    1.0: ("s", "sec", "secs", "seconds"),
    60.0: ("min", "mins", "minutes"),
    3600.0: ("h", "hours"),
}
DISTANCE_UNITS = {
    "km": ("km", "kilometres", "kilometers"),
    "m": ("m", "metres", "meters"),
    "mi": ("mi", "mile", "miles"),
    "ft": ("ft", "feet"),
}
_NO_ROUTE = frozenset(("", "-", "inf", "infinity", "null", "none", "na", "n/a", "#n/a", "nan", "unreachable"))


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
            raise InputError(f"has no {what} for {some(missing)}; every place needs one", source, line)


def parse_figure(text: str, decimal_mark: str | None) -> float:
    if text.lower() in _NO_ROUTE:
        return np.inf
    if (value := parse_number(text, decimal_mark)) < 0:
        raise ValueError(f"{text!r} is negative; leave the cell empty where there is no route")
    return value
