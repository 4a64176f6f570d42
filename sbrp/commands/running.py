"""Run a command: turn our errors into messages and exit codes, and signals into a request to stop."""

import atexit
import gc
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

import typer

from sbrp.core import SbrpError

INTERRUPTED = 130


def tell(messages: Iterable[str], prefix: str = "note") -> None:
    """Print to standard error, which keeps standard output for results."""
    for message in messages:
        print(f"{prefix}: {message}", file=sys.stderr)


def run(command: Callable[..., None], name: str, args: Sequence[str] | None = None) -> NoReturn:
    """Parse the arguments for `command`, call it and exit."""
    # Loading numba makes very many long-lived objects. Sweeping them again and again, and once more on the
    # way out, is a large part of start-up.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(command)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # A name must not crash a narrow console.
    try:
        app(args=args, prog_name=f"sbrp {name}".strip())
    except SbrpError as error:
        tell([str(error)], "error")
        sys.exit(error.exit_code)
    sys.exit(0)


@contextmanager
def stop_signals() -> Iterator[threading.Event]:
    """An event that Ctrl-C or SIGTERM sets, so that a solver can hand back its best plan."""
    stop = threading.Event()
    previous = {
        number: signal.signal(number, lambda *_: stop.set()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
