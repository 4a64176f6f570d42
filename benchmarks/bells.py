"""Choosing bell times: `python benchmarks/bells.py park|city FOLDER [SECONDS [WORKERS [SEED]]]`."""

import sys
from pathlib import Path
from statistics import fmean
from typing import Any

import sbrp

SETTINGS = [f"{family}0{number}" for family in ("CSCB", "RSRB") for number in range(1, 5)]
SECONDS = {"park": 60, "city": 600}


def saving(choice: sbrp.BellChoice, option: sbrp.BellOption) -> float:
    return 1 - option.cost / choice.options[0].cost


def park(folder: Path, **search: Any) -> None:
    print("| Instance | Schools | Moved | Buses today | Buses | Cost today | Cost | Saving |")
    print("|---|" + "--:|" * 7)
    savings = []
    for name in SETTINGS:
        instance = sbrp.read_instance(folder / name, mrt=2700, load="mixed", fleet="paper")
        choice = sbrp.choose_bells(instance, **search)
        today, best = choice.options[0], choice.options[-1]
        savings.append(saving(choice, best))
        print(
            f"| {name} | {len(instance.schools)} | {best.moved} | {today.buses} | {best.buses} "
            f"| {today.cost:,.0f} | {best.cost:,.0f} | {savings[-1]:.1%} |",
            flush=True,
        )
    print(f"| Mean | | | | | | | {fmean(savings):.1%} |")


def city(folder: Path, **search: Any) -> None:
    choice = sbrp.choose_bells(sbrp.read_instance(folder), objective="buses", **search)
    print("| Schools moved | Buses | Buses saved | Cost | Saving |")
    print("|" + "--:|" * 5)
    for row in choice.options:
        saved = choice.options[0].buses - row.buses
        print(f"| {row.moved} | {row.buses} | {saved} | {row.cost:,.0f} | {saving(choice, row):.1%} |")


if __name__ == "__main__":
    protocol, folder, *numbers = sys.argv[1:]
    given = dict(zip(("time_limit", "workers", "seed"), map(int, numbers), strict=False))
    search = {"max_shift": 1800, "step": 600, "time_limit": SECONDS[protocol]} | given
    {"park": park, "city": city}[protocol](Path(folder), **search)
