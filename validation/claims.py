"""Which of the fleet's buses a route claims to be, by its label and its stated type."""

import re
from collections import Counter
from collections.abc import Iterator

from sbrp.core import BusType, Instance, Plan
from sbrp.core.vehicles import Vehicles, are_positions, bus_number
from sbrp.core.wording import Caution, some
from sbrp.validation.trace import Trace
from sbrp.validation.verdict import Violation


class Claims:
    """`types` holds the type that each bus is bound to, or None where the choice is free.

    A label that names a vehicle binds it, unless the labels are mere positions and the types are stated.
    """

    def __init__(self, instance: Instance, plan: Plan, buses: list[list[Trace]]) -> None:
        self.fleet, self.buses, self.vehicles = instance.fleet, buses, Vehicles(instance.fleet)
        # Of a bus's routes, the first that states a type speaks for it.
        self.traces = traces = [next((t for t in bus if t.route.bus_type), bus[0]) for bus in buses]
        labels = [route.label for route in plan.routes]
        if instance.rules.when == "day":
            labels = [label for at, label in enumerate(labels) if label is None or label not in labels[:at]]
        self.positions = are_positions(labels)
        by_name = {kind.name: kind for kind in self.fleet}
        self.stated = [by_name.get(trace.route.bus_type or "") for trace in traces]
        self._follow_record(plan)
        self.by_type_alone = self.positions and all(self.stated)
        self.named = [None if self.by_type_alone else self.vehicles.called(t.route.label) for t in traces]
        self.types = [named or stated for named, stated in zip(self.named, self.stated, strict=True)]

    def _follow_record(self, plan: Plan) -> None:
        """A plan that names a model, and records what it is, gets a free vehicle of that model."""
        record = plan.rules.get("fleet")
        if not self.vehicles.whole_fleet or not isinstance(record, list):
            return
        models = [model for model in record if isinstance(model, dict)]
        for at, trace in enumerate(self.traces):
            name = trace.route.bus_type
            if self.stated[at] or not (model := next((m for m in models if m.get("name") == name), None)):
                continue
            if model.get("count") == 1 and bus_number(str(name)).isdigit():
                self.stated[at] = self.vehicles.called(name)  # No other vehicle stands in for a numbered one.
                continue
            traits = {key: value for key, value in model.items() if key not in ("name", "count")}
            alike = [k for k in self.fleet if all(getattr(k, t, None) == v for t, v in traits.items())]
            self.stated[at] = min(alike, key=lambda k: self.stated.count(k) - (k.count or 0), default=None)

    def name_buses(self, types: list[BusType]) -> None:
        """Call each bus that is on a vehicle by its number, unless the plan has another name for it."""
        uses: Counter[BusType] = Counter()
        for bus, named, kind in zip(self.buses, self.named, types, strict=True):
            if named or (kind in self.vehicles and (self.by_type_alone or bus[0].route.label is None)):
                uses[kind] += 1
                for trace in bus:
                    trace.bus = kind.name if uses[kind] == 1 else f"{kind.name} ({uses[kind]})"

    def violations(self) -> Iterator[Violation]:
        """Types and vehicles that the fleet lacks."""
        names = some([kind.name for kind in self.fleet], 20)
        for trace, kind in zip(self.traces, self.types, strict=True):
            bus, stated = trace.bus, trace.route.bus_type
            if kind is None and stated is not None:
                message = f"bus {bus} is of type {stated}, but the fleet has only {names}"
                yield Violation("unknown_type", bus, message, (stated,))
            elif self._is_stranger(trace, kind) and self._means_a_vehicle(bus):
                yield Violation(
                    "unknown_bus", bus, f"bus {bus} is not in the fleet, which has {names}", (bus,)
                )

    def cautions(self, types: list[BusType]) -> Iterator[Caution]:
        """Where a bus was judged as something that the plan does not say."""
        overruled = [
            f"bus {trace.bus} (type {stated.name})"
            for trace, named, stated in zip(self.traces, self.named, self.stated, strict=True)
            if named and stated and named != stated
        ]
        if overruled:
            yield Caution(f"a bus's number counts, not the type stated for it: {some(overruled)}")
        chosen = [
            f"bus {trace.bus} as {kind.name}"
            for trace, named, kind in zip(self.traces, self.named, types, strict=True)
            if self._is_stranger(trace, named) and not self.by_type_alone
        ]
        if chosen:
            yield Caution(f"buses that are not in the fleet were judged as others: {some(chosen)}")

    def _is_stranger(self, trace: Trace, claimed: BusType | None) -> bool:
        return self.vehicles.whole_fleet and claimed is None and trace.route.label is not None

    def _means_a_vehicle(self, label: str) -> bool:
        """Whether the plan goes by the fleet's numbers, rather than by names of its own."""

        def shape(name: str) -> str:
            return re.sub(r"\d", "0", bus_number(name))

        return any(self.named) or (
            not self.positions and any(shape(k.name) == shape(label) for k in self.fleet)
        )
