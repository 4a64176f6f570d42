"""Make trips from labelled runs: choose where the bus comes from, and price when it is free again."""

from typing import NamedTuple

import numpy as np

from sbrp.core.compiled import inline_subroutine, kernel, subroutine
from sbrp.core.travel import Floats
from sbrp.models.bound.kernels.ng_routes import (
    BEATEN,
    DEADLINE,
    DISTANCE,
    LOAD,
    OPENS,
    PARENT,
    PRICE,
    SPAN,
    STOP,
    Ints,
    NgLabels,
    Pickups,
)

OFFER_FIELDS = ("price", "origin", "span", "opens", "deadline", "distance", "load", "carried", "leaves")
"""A trip's span, deadline and distance count from its origin. `carried` boarded before the origin."""


class Approach(NamedTuple):
    """From each origin (the schools, then the depots) to each stop of a school and, last, to the school."""

    seconds: Floats
    distance: Floats


class Sources(NamedTuple):
    """Where and when a bus can be had, and at what price."""

    origin: Ints
    time: Floats
    price: Floats


class PricedBus(NamedTuple):
    """A bus type at one school. Free again at `times[j]` or later, it is worth `worth[j]`."""

    seats: int
    rate: float
    seat_price: float
    unloading: float
    unloading_per_load: float
    times: Floats
    worth: Floats


class Riders(NamedTuple):
    """The best run that can be aboard already at the origin, by free seats and steps of spare ride time."""

    price: Floats
    label: Ints
    stops: Ints
    ride_limit: float
    step: float


class Offers(NamedTuple):
    """The best trip so far for each first stop, and how often it visits each stop."""

    fields: Floats
    visits: Ints


class Choices(NamedTuple):
    """Scratch room: for each first stop, the sources that no other beats in both arrival and price."""

    arrival: Floats
    price: Floats
    source: Ints
    size: Ints
    best: Ints


def choice_room(stops: int, sources: int) -> Choices:
    shape = (stops + 1, sources)
    whole = np.int64
    return Choices(
        np.empty(shape),
        np.empty(shape),
        np.empty(shape, whole),
        np.empty(stops + 1, whole),
        np.empty((stops + 1, 3), whole),
    )


@inline_subroutine
def _add_choice(choices: Choices, stop: int, arrival: float, price: float, source: int) -> None:
    for entry in range(choices.size[stop]):
        if choices.arrival[stop, entry] <= arrival and choices.price[stop, entry] <= price:
            return
    size = 0
    for entry in range(choices.size[stop]):
        if choices.arrival[stop, entry] < arrival or choices.price[stop, entry] < price:
            choices.arrival[stop, size] = choices.arrival[stop, entry]
            choices.price[stop, size] = choices.price[stop, entry]
            choices.source[stop, size] = choices.source[stop, entry]
            size += 1
    choices.arrival[stop, size], choices.price[stop, size] = arrival, price
    choices.source[stop, size] = source
    choices.size[stop] = size + 1


@subroutine
def _list_choices(choices: Choices, run: Pickups, approach: Approach, sources: Sources, rate: float) -> None:
    stops = len(run.load)
    for stop in range(stops + 1):
        choices.size[stop] = 0
        choices.best[stop, 0] = -1
        earliest = run.earliest[stop] if stop < stops else run.opens
        for source in range(len(sources.origin)):
            origin = sources.origin[source]
            arrival = max(earliest, sources.time[source] + approach.seconds[origin, stop])
            if arrival <= run.closes:
                price = sources.price[source] + rate * approach.distance[origin, stop]
                _add_choice(choices, stop, arrival, price, source)


@inline_subroutine
def _latest_point(times: Floats, time: float) -> int:
    """The last of the sorted `times` that is not after `time`, or 0."""
    low, high = 0, len(times) - 1
    while low < high:
        middle = (low + high + 1) // 2
        if times[middle] <= time:
            low = middle
        else:
            high = middle - 1
    return low


@kernel
def round_down(times: Floats, starts: Ints, places: Ints, moments: Floats, nodes: Ints) -> None:
    """Fill `nodes` with the latest point of each place's own `times` that is not after its moment."""
    for index in range(len(places)):
        first, end = starts[places[index]], starts[places[index] + 1]
        nodes[index] = first + _latest_point(times[first:end], moments[index])


@kernel
def tabulate_riders(riders: Riders, room: NgLabels, seat_price: float) -> None:
    """Fill the tables from the runs that end at the origin. Their spans are rounded down."""
    seats, steps = riders.price.shape
    for load in range(seats):
        for step in range(steps):
            riders.price[load, step] = np.inf
    for label in range(1, room.used[0]):
        load = room.whole[label, LOAD]
        step = min(int(room.real[label, SPAN] / riders.step), steps - 1)
        price = room.real[label, PRICE] + seat_price * load
        if load < seats and not room.whole[label, BEATEN] and price < riders.price[load, step]:
            riders.price[load, step], riders.label[load, step] = price, label
    for load in range(seats):
        for step in range(steps):
            for fewer, sooner in ((max(load - 1, 0), step), (load, max(step - 1, 0))):
                if riders.price[fewer, sooner] < riders.price[load, step]:
                    riders.price[load, step] = riders.price[fewer, sooner]
                    riders.label[load, step] = riders.label[fewer, sooner]


@subroutine
def _choose(
    offers: Offers,
    choices: Choices,
    room: NgLabels,
    approach: Approach,
    sources: Sources,
    bus: PricedBus,
    riders: Riders,
) -> None:
    """Note, for each first stop, the label, source and riders of the trip that beats its offer by most."""
    carrying = len(riders.stops) > 0
    for label in range(0 if carrying else 1, room.used[0]):
        stop, load, span = room.whole[label, STOP], room.whole[label, LOAD], room.real[label, SPAN]
        if load > bus.seats:
            return
        if room.whole[label, BEATEN]:
            continue
        price, aboard = room.real[label, PRICE] + bus.seat_price * load, 0
        if carrying:
            spare = riders.ride_limit - span - approach.seconds[sources.origin[0], stop]
            if spare < 0:
                continue
            step = min(int(spare / riders.step), riders.price.shape[1] - 1)
            price += riders.price[bus.seats - load, step]
            aboard = riders.label[bus.seats - load, step]
        unloading = bus.unloading + bus.unloading_per_load * load
        for entry in range(choices.size[stop]):
            arrival, total = choices.arrival[stop, entry], price + choices.price[stop, entry]
            if arrival > room.real[label, DEADLINE] or total - bus.worth[0] >= offers.fields[stop, 0]:
                continue
            ready = max(room.real[label, OPENS], arrival + span) + unloading
            total -= bus.worth[_latest_point(bus.times, ready)]
            if total < offers.fields[stop, 0]:
                offers.fields[stop, 0] = total
                choices.best[stop, 0], choices.best[stop, 1] = label, choices.source[stop, entry]
                choices.best[stop, 2] = aboard


@kernel
def make_offers(
    offers: Offers,
    choices: Choices,
    room: NgLabels,
    run: Pickups,
    approach: Approach,
    sources: Sources,
    bus: PricedBus,
    riders: Riders,
    rider_room: NgLabels,
) -> None:
    """Improve the offers with the labels in `room`. With riders, all sources must be at their origin."""
    _list_choices(choices, run, approach, sources, bus.rate)
    _choose(offers, choices, room, approach, sources, bus, riders)
    for stop in range(len(run.load) + 1):
        label, source, aboard = choices.best[stop, 0], choices.best[stop, 1], choices.best[stop, 2]
        if label < 0:
            continue
        origin = sources.origin[source]
        offer = offers.fields[stop]
        offer[1] = origin
        offer[2] = room.real[label, SPAN] + approach.seconds[origin, stop]
        offer[3] = room.real[label, OPENS]
        offer[4] = room.real[label, DEADLINE] - approach.seconds[origin, stop]
        offer[5] = room.real[label, DISTANCE] + approach.distance[origin, stop]
        offer[6] = room.whole[label, LOAD]
        offer[7] = rider_room.whole[aboard, LOAD] if aboard else 0
        offer[8] = sources.time[source]
        count_visits(offers.visits[stop], room, label)
        while aboard:
            offers.visits[stop, riders.stops[rider_room.whole[aboard, STOP]]] += 1
            aboard = rider_room.whole[aboard, PARENT]


@kernel
def count_visits(visits: Ints, room: NgLabels, label: int) -> None:
    """Set `visits` to how often a label's run calls at each stop."""
    for stop in range(len(visits)):
        visits[stop] = 0
    while label:
        visits[room.whole[label, STOP]] += 1
        label = room.whole[label, PARENT]
