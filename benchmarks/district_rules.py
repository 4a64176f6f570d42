"""Second calls and whole days: `python benchmarks/district_rules.py calls PARK` or `... day BOSTON_DAY`."""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import sbrp

RECORDS = Path(__file__).parent / "records"


def second_calls(park: Path) -> None:
    for name in [f"{kind}0{number}" for kind in ("CSCB", "RSRB") for number in range(1, 5)]:
        for limit in (2700, 5400):
            instance = sbrp.read_instance(park / name, mrt=limit)
            record = sbrp.read_plan(RECORDS / f"{name}-{limit}-mixed-cost.sol", instance)
            plan = sbrp.solve(
                replace(instance, rules=replace(instance.rules, calls_per_school=2)), time_limit=20
            )
            change = plan.cost / record.cost - 1
            print(
                f"{name} {limit}: {plan.cost:,.0f}, {change:+.2%} on our best plan with one call", flush=True
            )


def whole_day(district: Path, wheelchairs: bool) -> None:
    instance = sbrp.read_instance(district, when="day")
    if not wheelchairs:
        instance = replace(instance, stops=tuple(replace(stop, wheelchairs=0) for stop in instance.stops))
    plan = sbrp.solve(instance, objective="buses", time_limit=300, allow_unserved=True)
    halves = dict(Counter(route.when for route in plan.routes))
    print(
        f"wheelchairs {wheelchairs}: {plan.buses} buses, {halves}, {len(plan.unserved)} stops unserved",
        flush=True,
    )


if __name__ == "__main__":
    if sys.argv[1] == "calls":
        second_calls(Path(sys.argv[2]))
    else:
        for choice in (False, True):
            whole_day(Path(sys.argv[2]), choice)
