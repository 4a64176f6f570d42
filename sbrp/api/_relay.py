"""Pass on the progress of a search that runs inside another, and keep its compiling off the outer clock."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager

from sbrp.core.progress import COMPILING, Progress, ProgressCallback, Watch


@contextmanager
def relayed(
    watch: Watch, report: ProgressCallback, off_the_clock: Collection[str] = (COMPILING,)
) -> Iterator[ProgressCallback]:
    """The inner search's callback. It calls `report`, and pauses `watch` for the stages `off_the_clock`."""
    with ExitStack() as pause:

        def relay(state: Progress) -> None:
            pause.close()
            if state.stage in off_the_clock:
                pause.enter_context(watch.paused())
            report(state)

        yield relay
