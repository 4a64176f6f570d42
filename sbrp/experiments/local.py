"""Make runs on this machine, in processes that are reused, and replaced if they die."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any

from sbrp.experiments.measuring import perform, warm_up
from sbrp.experiments.results import Result
from sbrp.experiments.runs import Run

POLL_SECONDS = 0.2
EXIT_SECONDS = 3.0


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the campaign to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            function, arguments = pipe.recv()
            pipe.send(function(*arguments))


class _Worker:
    """A process that makes one call at a time, so that its death is the fault of one run alone."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,))
        self._process.start()
        far_end.close()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def call(self, function: Callable[..., Any], *arguments: Any) -> None:
        with contextlib.suppress(ConnectionError):  # `answer` reports it.
            self.pipe.send((function, arguments))

    def answer(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, ConnectionError):
            self._process.join()
            return Result(status="failed", error=f"its process died, with exit code {self._process.exitcode}")

    def end(self, grace: float = EXIT_SECONDS) -> None:
        """An idle process exits once its pipe closes, which lets its libraries clean up."""
        self.pipe.close()
        self._process.join(grace)
        self._process.kill()
        self._process.join()


class _Pool:
    def __init__(self, cores: int, jobs: int) -> None:
        self._cores, self._jobs = cores, jobs
        self._idle: list[_Worker] = []
        self.busy: dict[_Worker, Run] = {}

    def compile(self, methods: list[str], stop: threading.Event) -> None:
        """One process compiles, and the others then find the kernels in the cache."""
        worker = _Worker()
        self._idle.append(worker)
        worker.call(warm_up, methods)
        while not stop.is_set():
            if worker.pipe.poll(POLL_SECONDS):
                worker.answer()
                return

    def has_room(self, run: Run) -> bool:
        in_use = sum(other.workers for other in self.busy.values())
        return not self.busy or (len(self.busy) < self._jobs and in_use + run.workers <= self._cores)

    def start(self, run: Run) -> None:
        self._idle = [worker for worker in self._idle if worker.alive]
        worker = self._idle.pop() if self._idle and not run.fresh else _Worker()
        self.busy[worker] = run
        worker.call(perform, run, run.settings["version"])

    def ended(self) -> list[tuple[Run, Result]]:
        """The runs that end within a moment."""
        ready = wait([worker.pipe for worker in self.busy], POLL_SECONDS)
        ended = []
        for worker in [worker for worker in self.busy if worker.pipe in ready]:
            ended.append((self.busy[worker], worker.answer()))
            if self.busy.pop(worker).fresh:
                worker.end()
            else:
                self._idle.append(worker)
        return ended

    def close(self) -> None:
        for worker in self.busy:
            worker.end(grace=0)
        for worker in self._idle:
            worker.end()


def run_locally(
    runs: Sequence[Run], stop: threading.Event, *, cores: int, jobs: int | None
) -> Generator[tuple[Run, Result], None, None]:
    """Start the runs in order, with at most `jobs` and `cores` at work, and give each as it ends."""
    waiting = deque(runs)
    with contextlib.closing(_Pool(cores, jobs or cores)) as pool:
        pool.compile(list(dict.fromkeys(run.method for run in runs)), stop)
        while (waiting or pool.busy) and not stop.is_set():
            while waiting and pool.has_room(waiting[0]):
                pool.start(waiting.popleft())
            for run, result in pool.ended():
                # A signal to the whole process group may reach a worker first, and that is no failure.
                if result.finished or not stop.wait(POLL_SECONDS):
                    yield run, result
