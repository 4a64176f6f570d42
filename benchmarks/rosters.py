"""Choosing stops for a city: `python benchmarks/rosters.py buses|wheelchairs|scale FOLDER [SECONDS]`."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import sbrp
from sbrp.experiments.machine import peak_memory_mb

SECONDS = 300


def district(folder: Path, wheelchairs: bool = False, every: int = 1) -> sbrp.Instance:
    instance = sbrp.read_instance(folder)
    students = [
        replace(s, wheelchair=s.wheelchair and wheelchairs) for s in instance.roster.students[::every]
    ]
    return replace(instance, roster=replace(instance.roster, students=students))


def fewest_buses(folder: Path, wheelchairs: bool, seconds: float) -> None:
    reports = []
    choice = sbrp.choose_stops(
        district(folder, wheelchairs), objective="buses", time_limit=seconds, progress=reports.append
    )
    walk = fmean(student.walk for student in choice.instance.roster.students)
    print(f"{choice.plan.buses} buses, {len(choice.instance.stops):,} stops, mean walk {walk:.2f} km")
    print(f"{reports[-1].elapsed:.0f} s, {peak_memory_mb():.0f} MB, {choice.plan.status}")


def first_plan(folder: Path, every: int) -> tuple[float, float]:
    """Seconds from the roster to the first plan, and the peak memory until then."""
    instance, firsts = district(folder, every=every), []

    def note(state: sbrp.Progress) -> None:
        if state.buses and not firsts:
            firsts.append((state.elapsed, peak_memory_mb()))

    sbrp.choose_stops(
        instance, objective="buses", time_limit=SECONDS, progress=note, should_stop=lambda: bool(firsts)
    )
    return firsts[0]


def scale(folder: Path) -> None:
    for every in (10, 1):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            seconds, memory = fresh.submit(first_plan, folder, every).result()
        print(f"one student in {every}: {seconds:.2f} s, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    if sys.argv[1] == "scale":
        scale(Path(sys.argv[2]))
    else:
        fewest_buses(
            Path(sys.argv[2]), sys.argv[1] == "wheelchairs", float(sys.argv[3]) if sys.argv[3:] else SECONDS
        )
