"""Time whole commands as a user meets them, start-up included."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import sbrp
from sbrp.api.generate_instance import generate_instance
from sbrp.api.write_instance import write_instance
from sbrp.api.write_plan import write_plan
from sbrp.core import Instance, Plan
from sbrp.experiments.cases import Case

TIME_LIMIT = 2
_REPEATS = 3


def _seconds(line: list[str], folder: str, exit_code: int = 0, **environment: str) -> float:
    search_path = [str(Path(sbrp.__file__).parents[1]), os.environ.get("PYTHONPATH")]
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))
    started = time.perf_counter()
    ended = subprocess.run(
        [sys.executable, "-m", f"sbrp.{line[0]}", *line[1:]],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if ended.returncode != exit_code:
        raise RuntimeError(f"sbrp {' '.join(line)} exited {ended.returncode}: {ended.stderr[-400:]}")
    return time.perf_counter() - started


def time_check(case: Case, plan: Plan) -> float:
    """Seconds that `sbrp check` takes to pass the plan."""
    with tempfile.TemporaryDirectory() as folder:
        if case.path is None:
            write_instance(case.instance, Path(folder, "instance.txt"))
        write_plan(plan, Path(folder, "plan.json"))
        flags = [
            f"--{name}={Path(value).absolute() if name == 'fleet' and os.path.isfile(value) else value}"
            for name, value in case.flags.items()
        ]
        return _seconds(["check", str(case.path or "instance.txt"), "plan.json", *flags], folder)


def time_commands(large: Instance, workers: int) -> dict[str, float]:
    """Seconds by command, with a cache of their own that starts empty. Quick ones give a median."""
    with tempfile.TemporaryDirectory() as folder:
        write_instance(large, Path(folder, "large.txt"))
        write_instance(generate_instance(500), Path(folder, "medium.txt"))

        def timed(line: str, repeats: int = _REPEATS, exit_code: int = 0) -> float:
            cache = str(Path(folder, "cache"))
            times = [_seconds(line.split(), folder, exit_code, SBRP_CACHE_DIR=cache) for _ in range(repeats)]
            return sorted(times)[repeats // 2]

        ils = f"ils --workers {workers}"
        return {
            "first_run": timed(f"{ils} small.txt --iterations 1", repeats=1),
            "warm_start": timed(f"{ils} small.txt --iterations 1"),
            "help": timed("ils --help"),
            "limited_run": timed(f"{ils} large.txt --time-limit {TIME_LIMIT} --out plan.json", repeats=1),
            "check": timed("check large.txt plan.json"),
            "exact_small": timed("exact small.txt"),
            "exact_refusal": timed("exact medium.txt", exit_code=2),
        }
