"""Tell how a plan numbers the nodes: as we do, as the instance's file does, or by their ids."""

from collections.abc import Sequence

from sbrp.core import Depot, Instance, School, Stop
from sbrp.core.wording import Caution

Numbering = dict[str, Depot | School | Stop]

OURS = "positions from 0 through the depots, the schools and the stops"


def our_numbering(instance: Instance) -> Numbering:
    """The places by their number in our own files."""
    return {str(number): place for number, place in enumerate(instance.nodes)}


def likeliest_numbering(instance: Instance, routes: Sequence[Sequence[str]]) -> tuple[Numbering, list[str]]:
    """The numbering that takes the most stops to their schools, and a note if there was a choice."""
    ours = our_numbering(instance)
    filed = {place.node: place for place in instance.nodes if place.node is not None}
    own: Numbering = {str(node): place for node, place in filed.items()}
    numberings = {OURS: ours, "the node numbers of the instance's file": own}
    if min(filed, default=0) == 1:
        less_one: Numbering = {str(node - 1): place for node, place in filed.items()}
        numberings["the node numbers of the instance's file less 1, as is usual in VRPLIB"] = less_one
    numberings["ids"] = {place.id: place for place in instance.nodes}
    as_mornings = [
        route[:: 1 if half == "morning" else -1] for half in instance.rules.halves for route in routes
    ]
    scores = {name: _sense(numbering, as_mornings) for name, numbering in numberings.items() if numbering}
    best = max(scores, key=scores.__getitem__)
    chosen, note = numberings[best], f"the numbers in the routes were read as {best}"
    for name, score in scores.items():
        differs = any(numberings[name].get(word) != chosen.get(word) for route in routes for word in route)
        if score == scores[best] and differs:
            return chosen, [Caution(f"{note}, but could also be {name}; a table of visits leaves no doubt")]
    return chosen, [note] if best != OURS or (own and own != ours) else []


def _sense(numbering: Numbering, routes: Sequence[Sequence[str]]) -> int:
    """Stops that reach their school, less unknown numbers."""
    score = 0
    for route in routes:
        ahead = set()
        for place in map(numbering.get, reversed(route)):
            if isinstance(place, School):
                ahead.add(place.id)
            score += place.school in ahead if isinstance(place, Stop) else -(place is None)
    return score
