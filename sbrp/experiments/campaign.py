"""Make the runs that a results folder lacks, saving each as it ends."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing

from sbrp.core import InputError
from sbrp.experiments.measuring import OTHER_VERSION
from sbrp.experiments.results import Result, Store
from sbrp.experiments.runs import Run

Runner = Callable[[Sequence[Run]], Generator[tuple[Run, Result], None, None]]


def in_order(runs: Iterable[Run]) -> list[Run]:
    """Each distinct run once, seed by seed, so that a campaign cut short has whole seeds."""
    return sorted({run.key: run for run in runs}.values(), key=lambda run: run.seed)


def missing(runs: Iterable[Run], store: Store, retry_failed: bool) -> list[Run]:
    def wanted(result: Result | None) -> bool:
        return result is None or (retry_failed and result.status == "failed")

    return [run for run in runs if wanted(store.load(run))]


def carry_out(
    runs: Sequence[Run], store: Store, runner: Runner, ended: Callable[[Run, Result], None]
) -> None:
    with closing(runner(runs)) as results:
        for run, result in results:
            if result.error == OTHER_VERSION:
                raise InputError(
                    f"a worker's version of {run.method} is not {run.settings['version']}: it has another "
                    "sbrp, or the code was edited meanwhile. Make them equal and give the same command again"
                )
            store.save(run, result)
            ended(run, result)
