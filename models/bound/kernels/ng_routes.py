"""List the undominated pickup runs that end at one school, by ng-route labelling backwards from it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbrp.core.compiled import inline_subroutine, kernel, subroutine
from sbrp.core.travel import Floats

Ints = NDArray[np.int64]

# A label's real fields: its price, the seconds from its first boarding to the school without waits, the
# earliest that it can start unloading, the latest that its first boarding can start, and its distance.
PRICE, SPAN, OPENS, DEADLINE, DISTANCE = range(5)
# Its whole fields. WEIGHTLESS counts stops that take no seat, so that cycles through them end.
# BEATEN marks a label that a later one of the same load dominates.
MEMORY, WEIGHTLESS, LOAD, STOP, PARENT, BEATEN = range(6)
# A front keeps the fields that dominance compares, and the label's number in place of its load.
LABEL = 2
MOST_WORK, EXTENSION_WORK = 800_000_000, 10
"""In comparisons of labels. The cap keeps one labelling to about a second, so that a time limit holds."""


class Pickups(NamedTuple):
    """Some stops and the school where their run ends, which is the last column of each table.

    `seconds[p, i]` includes boarding at p. `shared[p, i]` has the `bits` of the stops that both remember.
    """

    seconds: Floats
    distance: Floats
    load: Ints
    earliest: Floats
    latest: Floats
    ride_limit: Floats
    bits: Ints
    shared: Ints
    opens: float
    closes: float


class NgLabels(NamedTuple):
    """Room for one labelling. Label 0 is the empty run; `level[q]` is the first label of load q."""

    real: Floats
    whole: Ints
    level: Ints
    front_real: Floats
    front_whole: Ints
    front_size: Ints
    used: Ints
    work: Ints


def label_room(labels: int, stops: int, front: int, seats: int) -> NgLabels:
    return NgLabels(
        np.empty((labels, 5)),
        np.empty((labels, 6), np.int64),
        np.empty(seats + 2, np.int64),
        np.empty((stops, front, 4)),
        np.empty((stops, front, 3), np.int64),
        np.empty(stops, np.int64),
        np.empty(1, np.int64),
        np.empty(1, np.int64),
    )


@inline_subroutine
def _copy_entry(room: NgLabels, stop: int, source: int, target: int) -> None:
    for field in range(4):
        room.front_real[stop, target, field] = room.front_real[stop, source, field]
    for field in range(3):
        room.front_whole[stop, target, field] = room.front_whole[stop, source, field]


@inline_subroutine
def _dominated(room: NgLabels, stop: int, new: int, heeded: int) -> bool:
    """Whether the stop's front beats a label. Loads need no test, since labels come in order of load."""
    real, whole = room.front_real, room.front_whole
    price, span = room.real[new, PRICE], room.real[new, SPAN]
    forgotten = heeded & ~room.whole[new, MEMORY]
    for entry in range(room.front_size[stop]):
        if real[stop, entry, PRICE] > price:
            room.work[0] += entry
            return False
        if (
            real[stop, entry, SPAN] <= span
            and whole[stop, entry, MEMORY] & forgotten == 0
            and real[stop, entry, OPENS] <= room.real[new, OPENS]
            and real[stop, entry, DEADLINE] >= room.real[new, DEADLINE]
            and whole[stop, entry, WEIGHTLESS] <= room.whole[new, WEIGHTLESS]
        ):
            room.work[0] += entry
            return True
    room.work[0] += room.front_size[stop]
    return False


@subroutine
def _admit(room: NgLabels, stop: int, new: int, heeded: int) -> None:
    """Put a label in its stop's front, which is sorted by price, and drop the entries that it beats."""
    real, whole = room.front_real, room.front_whole
    size = 0
    for entry in range(room.front_size[stop]):
        if not (
            room.real[new, PRICE] <= real[stop, entry, PRICE]
            and room.real[new, SPAN] <= real[stop, entry, SPAN]
            and room.whole[new, MEMORY] & heeded & ~whole[stop, entry, MEMORY] == 0
            and room.real[new, OPENS] <= real[stop, entry, OPENS]
            and room.real[new, DEADLINE] >= real[stop, entry, DEADLINE]
            and room.whole[new, WEIGHTLESS] <= whole[stop, entry, WEIGHTLESS]
        ):
            if size != entry:
                _copy_entry(room, stop, entry, size)
            size += 1
        elif room.whole[whole[stop, entry, LABEL], LOAD] == room.whole[new, LOAD]:
            room.whole[whole[stop, entry, LABEL], BEATEN] = 1
    room.front_size[stop] = size + 1
    while size > 0 and real[stop, size - 1, PRICE] > room.real[new, PRICE]:
        _copy_entry(room, stop, size - 1, size)
        size -= 1
    for field in range(4):
        real[stop, size, field] = room.real[new, field]
    whole[stop, size, MEMORY] = room.whole[new, MEMORY]
    whole[stop, size, WEIGHTLESS] = room.whole[new, WEIGHTLESS]
    whole[stop, size, LABEL] = new


@inline_subroutine
def _prepend(room: NgLabels, run: Pickups, stop: int, label: int, new: int) -> bool:
    """Write the resources of `label` with `stop` before it into `new`; false if that cannot be driven."""
    real, whole = room.real, room.whole
    after = whole[label, STOP]
    if whole[label, BEATEN]:
        return False
    span = real[label, SPAN] + run.seconds[stop, after]
    memory = whole[label, MEMORY] & run.shared[stop, after]
    if span > run.ride_limit[stop] or memory & run.bits[stop]:
        return False
    deadline = min(run.latest[stop], real[label, DEADLINE] - run.seconds[stop, after])
    opens = max(real[label, OPENS], run.earliest[stop] + span)
    if deadline < run.earliest[stop] or opens - deadline > run.ride_limit[stop]:
        return False
    real[new, SPAN], real[new, OPENS], real[new, DEADLINE] = span, opens, deadline
    real[new, DISTANCE] = real[label, DISTANCE] + run.distance[stop, after]
    whole[new, MEMORY] = memory | run.bits[stop]
    whole[new, WEIGHTLESS] = whole[label, WEIGHTLESS] + (run.load[stop] == 0)
    whole[new, LOAD] = whole[label, LOAD] + run.load[stop]
    whole[new, STOP], whole[new, PARENT], whole[new, BEATEN] = stop, label, 0
    return True


@subroutine
def _extend(
    room: NgLabels, run: Pickups, stop: int, first: int, end: int, prize: float, rate: float, heeded: int
) -> bool:
    """Put `stop` before each of the labels first..end-1. False if the room or the work is used up."""
    room.work[0] += EXTENSION_WORK * (end - first)
    if room.work[0] > MOST_WORK:
        return False
    for label in range(first, end):
        new = room.used[0]
        if not _prepend(room, run, stop, label, new):
            continue
        leg = run.distance[stop, room.whole[label, STOP]]
        room.real[new, PRICE] = room.real[label, PRICE] + rate * leg - prize
        if _dominated(room, stop, new, heeded):
            continue
        if new + 1 == len(room.real) or room.front_size[stop] == room.front_real.shape[1]:
            return False
        _admit(room, stop, new, heeded)
        room.used[0] += 1
    return True


@subroutine
def _start(room: NgLabels, run: Pickups) -> None:
    for stop in range(len(run.load)):
        room.front_size[stop] = 0
    for field in range(5):
        room.real[0, field] = 0.0
    for field in range(6):
        room.whole[0, field] = 0
    room.real[0, OPENS], room.real[0, DEADLINE] = run.opens, run.closes
    room.whole[0, STOP] = len(run.load)
    room.used[0], room.work[0] = 1, 0
    room.level[0] = 0


@kernel
def label_runs(room: NgLabels, run: Pickups, prizes: Floats, rate: float, seats: int, exact: bool) -> bool:
    """Label the runs of up to `seats`, priced at `rate` x distance less the prizes of their stops.

    If `exact`, every run without repeats is matched or beaten by a label. Otherwise dominance ignores
    memory, which is much quicker. Returns False if it had to give up for lack of room or time.
    """
    heeded = -1 if exact else 0
    weightless = 0
    for stop in range(len(run.load)):
        weightless += run.load[stop] == 0
    _start(room, run)
    for load in range(seats + 1):
        for stop in range(len(run.load)):
            rest = load - run.load[stop]
            if 0 <= rest < load and not _extend(
                room, run, stop, room.level[rest], room.level[rest + 1], prizes[stop], rate, heeded
            ):
                return False
        first = room.level[load]
        for _ in range(weightless):
            end = room.used[0]
            for stop in range(len(run.load)):
                if run.load[stop] == 0 and not _extend(
                    room, run, stop, first, end, prizes[stop], rate, heeded
                ):
                    return False
            first = end
        room.level[load + 1] = room.used[0]
    return True
