"""The problem: depots, bus types, schools, stops, travel and rules. Times are in seconds."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbrp.core.clock import clock
from sbrp.core.errors import InputError, require_amount, require_choice
from sbrp.core.travel import Floats, MatrixTravel, Travel
from sbrp.core.wording import some

Load = Literal["mixed", "single"]
Half = Literal["morning", "afternoon"]
When = Literal["morning", "afternoon", "day"]

NO_DEPOT = "none"
"""As a `start_depot` or `end_depot`: the route begins at its first call, or ends at its last."""


def _require_given(what: str, thing: Any) -> None:
    """Refuse None in a field that is not optional."""
    for name, definition in thing.__dataclass_fields__.items():
        if definition.default is not None and getattr(thing, name) is None:
            raise InputError(f"{what}: {name} is missing")


def _require_place(what: str, place: "Depot | School | Stop") -> None:
    _require_given(what, place)
    if not isinstance(place.id, str) or not place.id:
        raise InputError(f"{what}: the id must be text and not empty")
    require_amount(f"{what}: x", place.x, least=-np.inf)
    require_amount(f"{what}: y", place.y, least=-np.inf)


def _require_window(what: str, earliest: float | None, latest: float | None) -> None:
    require_amount(f"{what}: the earliest time", earliest)
    require_amount(f"{what}: the latest time", latest)
    if earliest is not None and latest is not None and earliest > latest:
        raise InputError(
            f"{what}: the window is reversed: it opens at {clock(earliest)} and closes at {clock(latest)}"
        )


def _require_distinct(what: str, ids: Iterable[str]) -> None:
    repeated = [name for name, count in Counter(ids).items() if count > 1]
    if repeated:
        raise InputError(f"duplicate {what}: {', '.join(repeated)}")


@dataclass(frozen=True, kw_only=True)
class Depot:
    """Where buses start and end. With latitude and longitude, x is the longitude.

    Like a school's or a stop's, its `node` is the number that a VRPLIB file gave it, for reading solutions.
    """

    id: str
    x: float
    y: float
    node: int | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        _require_place(f"depot {self.id}", self)


@dataclass(frozen=True, kw_only=True)
class BusType:
    """A kind of bus at one depot. A `count` of None is unlimited; a listed vehicle has a count of 1.

    `wheelchairs` are places beside the seats. `start_depot` and `end_depot` replace `depot`, or are "none".
    """

    name: str
    seats: int
    fixed_cost: float
    cost_per_distance: float
    depot: str
    count: int | None = None
    wheelchairs: int = 0
    start_depot: str | None = None
    end_depot: str | None = None
    cost_per_hour: float = 0.0

    def __post_init__(self) -> None:
        what = f"bus type {self.name}"
        _require_given(what, self)
        require_amount(f"{what}: seats", self.seats, least=1, whole=True)
        require_amount(f"{what}: the fixed cost", self.fixed_cost)
        require_amount(f"{what}: the cost per distance", self.cost_per_distance)
        require_amount(f"{what}: the count", self.count, whole=True)
        require_amount(f"{what}: wheelchairs", self.wheelchairs, whole=True)
        require_amount(f"{what}: the cost per hour", self.cost_per_hour)

    @property
    def start(self) -> str | None:
        """The depot where its routes begin, if any."""
        return None if self.start_depot == NO_DEPOT else self.start_depot or self.depot

    @property
    def end(self) -> str | None:
        """The depot where its routes end, if any."""
        return None if self.end_depot == NO_DEPOT else self.end_depot or self.depot


@dataclass(frozen=True, kw_only=True)
class School:
    """A school, the window in which unloading must start, and that in which afternoon buses leave.

    One that has only an afternoon has 0 as its `earliest` and `latest`.
    Students are aboard together only if their schools have the same `mix_group`.
    """

    id: str
    x: float
    y: float
    earliest: float
    latest: float
    name: str = ""
    earliest_departure: float | None = None
    latest_departure: float | None = None
    mix_group: str = ""
    node: int | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        _require_place(f"school {self.id}", self)
        _require_window(f"school {self.id}", self.earliest, self.latest)
        _require_window(f"school {self.id}'s departures", self.earliest_departure, self.latest_departure)

    @property
    def leaves_too_early(self) -> bool:
        """Whether buses could take its students home before they have come."""
        return self.earliest_departure is not None and self.earliest_departure < self.earliest

    def window(self, half: Half) -> tuple[float | None, float | None]:
        """For the start of unloading in the morning, and for leaving in the afternoon."""
        if half == "morning":
            return self.earliest, self.latest
        return self.earliest_departure, self.latest_departure


@dataclass(frozen=True, kw_only=True)
class Stop:
    """The students of one school who board at one place. Its own `ride_limit` replaces the general one."""

    id: str
    x: float
    y: float
    school: str
    students: int
    earliest: float | None = None
    latest: float | None = None
    ride_limit: float | None = None
    name: str = ""
    note: str = ""  # For the driver.
    door_side: bool | None = None  # Whether the bus must stop on the students' side. None: on main roads.
    students_pm: int | None = None  # In the afternoon, if others ride then. 0 means no call.
    wheelchairs: int = 0  # How many of the students ride in one.
    node: int | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        what = f"stop {self.id}"
        _require_place(what, self)
        require_amount(f"{what}: students", self.students, whole=True)
        _require_window(what, self.earliest, self.latest)
        require_amount(f"{what}: the ride limit", self.ride_limit)
        require_amount(f"{what}: students_pm", self.students_pm, whole=True)
        require_amount(f"{what}: wheelchairs", self.wheelchairs, whole=True)
        if self.wheelchairs > max(self.students, self.students_pm or 0):
            raise InputError(
                f"{what}: {self.wheelchairs} wheelchairs, but only {self.students} students; "
                "count those in wheelchairs among the students"
            )

    def needs_call(self, half: Half) -> bool:
        return half == "morning" or self.students_pm != 0

    def riders(self, half: Half) -> tuple[int, int]:
        """The students who ride in one half of the day, and how many of them use a wheelchair."""
        students = self.students if half == "morning" or self.students_pm is None else self.students_pm
        return students, min(self.wheelchairs, students)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The ride limit, load mode and service times. The defaults are the benchmark's.

    With `ride_factor`, a stop's limit is the larger of `ride_limit` and
    `ride_factor` x its direct ride + `ride_extra`. A `layover` is the least rest of an empty bus at a school
    between two runs.

    `ride_budget` is the share by which the cost may rise for shorter rides. `on_time` is the share of
    students who must not be late when each leg's time varies by `leg_spread`, and each bus's day by
    `day_spread`.
    """

    ride_limit: float = 2700.0
    load: Load = "mixed"
    boarding_time: float = 19.0
    boarding_per_student: float = 2.6
    unloading_time: float = 29.0
    unloading_per_student: float = 1.9
    ride_factor: float | None = None
    ride_extra: float = 0.0
    when: When = "morning"
    calls_per_school: int = 1
    wheelchair_time: float = 240.0
    layover: float = 0.0
    ride_budget: float = 0.0
    on_time: float | None = None
    leg_spread: float = 0.25
    day_spread: float = 0.1

    def __post_init__(self) -> None:
        _require_given("the rules", self)
        require_choice("the load", self.load, get_args(Load))
        require_amount("the ride limit", self.ride_limit)
        require_amount("the boarding time", self.boarding_time)
        require_amount("the boarding time per student", self.boarding_per_student)
        require_amount("the unloading time", self.unloading_time)
        require_amount("the unloading time per student", self.unloading_per_student)
        require_amount("the ride factor", self.ride_factor, least=1)
        require_amount("the extra ride time", self.ride_extra)
        require_choice("the part of the day", self.when, get_args(When))
        require_amount("calls_per_school", self.calls_per_school, least=1, whole=True)
        require_amount("the wheelchair time", self.wheelchair_time)
        require_amount("the layover", self.layover)
        for name in ("ride_budget", "on_time", "leg_spread", "day_spread"):
            require_amount(name, getattr(self, name))
        if (self.on_time or 0) > 1:
            raise InputError(f"on_time is a share, so it must be at most 1 (100%), not {self.on_time:g}")

    @property
    def head_start(self) -> float:
        """Under `on_time`, the share of its length by which a morning run may begin early: two deviations."""
        return self.day_spread + self.leg_spread / 2

    @property
    def halves(self) -> tuple[Half, ...]:
        """The halves of the day that are planned."""
        return get_args(Half) if self.when == "day" else (self.when,)

    def boarding(self, students: int, wheelchairs: int = 0) -> float:
        """Seconds at a stop."""
        return self.boarding_time + self.boarding_per_student * students + self.wheelchair_time * wheelchairs

    def unloading(self, students: int, wheelchairs: int = 0) -> float:
        """Seconds at a school where `students` get off, or get on in the afternoon."""
        return (
            self.unloading_time + self.unloading_per_student * students + self.wheelchair_time * wheelchairs
        )


@dataclass(frozen=True, kw_only=True)
class Instance:
    """A whole problem. Its *nodes* are numbered from 0: depots, then schools, then stops.

    `notes` holds what a reader assumed or noticed, for the user to see. `record` holds what shaped the
    reading and is no other field, for plans to record. `shown_unit` is the unit of distance that reports
    use; by default, the travel's.
    """

    depots: tuple[Depot, ...]
    fleet: tuple[BusType, ...]
    schools: tuple[School, ...]
    stops: tuple[Stop, ...]
    travel: Travel | MatrixTravel
    rules: Rules = Rules()
    name: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)
    record: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)
    shown_unit: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "shown_unit", self.shown_unit or self.travel.unit)
        for part in ("depots", "fleet", "schools", "stops", "notes"):
            object.__setattr__(self, part, tuple(getattr(self, part)))
        if not self.depots or not self.fleet:
            raise InputError("an instance needs at least one depot and one bus type")
        _require_distinct("depot id", (depot.id for depot in self.depots))
        _require_distinct("bus type", (bus.name for bus in self.fleet))
        _require_distinct("school id", (school.id for school in self.schools))
        _require_distinct("stop id", (stop.id for stop in self.stops))
        for bus in self.fleet:
            for depot in (bus.depot, bus.start, bus.end):
                if depot is not None and depot not in self.depot_node:
                    raise InputError(f"bus type {bus.name}: unknown depot {depot}")
        for stop in self.stops:
            if stop.school not in self.school_node:
                raise InputError(f"stop {stop.id}: unknown school {stop.school}")
        if self.rules.when != "morning":
            self._require_departures()
        if self.rules.when != "afternoon":
            self._require_arrivals()
        if isinstance(self.travel, MatrixTravel) and len(self.matrix_rows) != len(self.nodes):
            raise InputError(
                f"the travel matrix covers {len(self.matrix_rows)} places, but there are "
                f"{len(self.nodes)} depots, schools and stops"
            )

    def _require_departures(self) -> None:
        attended = {stop.school for stop in self.stops if stop.needs_call("afternoon")}
        if missing := [s.id for s in self.schools if s.id in attended and None in s.window("afternoon")]:
            raise InputError(
                f"school {some(missing)}: an afternoon needs a dismissal time, "
                "or earliest_departure and latest_departure"
            )
        early = [s.id for s in self.schools if s.id in attended and s.leaves_too_early]
        if early and self.rules.when == "day":
            raise InputError(
                f"school {some(early)}: buses would leave before the morning's window opens; correct one"
            )

    def _require_arrivals(self) -> None:
        if missing := [s.id for s in self.schools if s.latest == 0 and s.latest_departure is not None]:
            raise InputError(f"school {some(missing)}: a morning needs a bell time, or earliest and latest")

    @cached_property
    def nodes(self) -> tuple[Depot | School | Stop, ...]:
        """Depots, schools and stops, by node number."""
        return (*self.depots, *self.schools, *self.stops)

    @cached_property
    def depot_node(self) -> dict[str, int]:
        """Node number by depot id."""
        return {depot.id: node for node, depot in enumerate(self.depots)}

    @cached_property
    def school_node(self) -> dict[str, int]:
        """Node number by school id."""
        return {school.id: node for node, school in enumerate(self.schools, len(self.depots))}

    @cached_property
    def stop_node(self) -> dict[str, int]:
        """Node number by stop id."""
        return {stop.id: node for node, stop in enumerate(self.stops, len(self.depots) + len(self.schools))}

    @cached_property
    def coordinates(self) -> Floats:
        """One (x, y) row per node."""
        return np.array([(node.x, node.y) for node in self.nodes], dtype=float)

    @cached_property
    def matrix_rows(self) -> NDArray[np.intp]:
        """Each node's row in the travel matrices; its own number under travel by formula."""
        if isinstance(self.travel, Travel):
            return np.arange(len(self.nodes))
        rows = self.travel.rows
        return np.arange(len(self.travel.times)) if rows is None else np.array(rows, dtype=np.intp)

    def legs(self, origins: ArrayLike, destinations: ArrayLike) -> tuple[Floats, Floats]:
        """Seconds and distances between node numbers, which broadcast; infinite where unreachable.

        On roads they are the least over the ways that the bus may point.
        """
        start, end = np.asarray(origins, dtype=np.intp), np.asarray(destinations, dtype=np.intp)
        if isinstance(self.travel, MatrixTravel):
            return self.travel.legs(self.matrix_rows[start], self.matrix_rows[end])
        distances = self.travel.distances(self.coordinates[start], self.coordinates[end])
        return distances * (3600.0 / self.travel.speed), distances

    @cached_property
    def ride_limits(self) -> tuple[float, ...]:
        """The morning's ride limit for each stop, in the order of `stops`."""
        return self._ride_limits("morning")

    @cached_property
    def afternoon_ride_limits(self) -> tuple[float, ...]:
        """They differ from the morning's only where they follow the direct ride."""
        return self._ride_limits("afternoon")

    def _ride_limits(self, half: Half) -> tuple[float, ...]:
        rules = self.rules
        general = np.full(len(self.stops), float(rules.ride_limit))
        if rules.ride_factor is not None:
            schools = [self.school_node[stop.school] for stop in self.stops]
            stops = list(self.stop_node.values())
            driving, _ = self.legs(stops, schools) if half == "morning" else self.legs(schools, stops)
            direct = driving + [rules.boarding(*stop.riders(half)) for stop in self.stops]
            relative = np.where(np.isfinite(direct), rules.ride_factor * direct + rules.ride_extra, 0.0)
            general = np.maximum(general, relative)
        return tuple(
            float(limit if stop.ride_limit is None else stop.ride_limit)
            for stop, limit in zip(self.stops, general, strict=True)
        )
