"""Show a campaign's progress on standard error: a line for each run, under a bar on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from sbrp.experiments.results import Result
from sbrp.experiments.runs import Run


def _describe(result: Result) -> str:
    if result.status != "ok":
        return f"{result.status}: {' '.join((result.error or '').split())[:200]}"
    parts = [] if result.cost is None else [f"cost {result.cost:,.2f}", f"{result.buses} buses"]
    if result.lower_bound is not None:
        parts.append("optimal" if result.optimal else f"bound {result.lower_bound:,.2f}")
    return ", ".join([*parts, f"{result.seconds:.1f} s"])


@contextmanager
def campaign_progress(total: int, quiet: bool) -> Iterator[Callable[[Run, Result], None]]:
    """A callback for each run that ends."""
    from rich import console, progress

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    hidden = quiet or not sys.stderr.isatty()
    numbers = count(1)
    with progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, disable=hidden
    ) as bar:
        task = bar.add_task("runs", total=total)

        def ended(run: Run, result: Result) -> None:
            bar.advance(task)
            if not quiet:
                print(f"[{next(numbers)}/{total}] {run}: {_describe(result)}", file=sys.stderr, flush=True)

        yield ended
