"""Compile kernels with numba, cached under a key that covers every kernel source.

numba's own key is the function's file alone, so an edit to a callee in another file would run stale code.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs

from sbrp.core.progress import COMPILING, Watch

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def cache_folder(sources: Path) -> Path | None:
    """A writable folder for the kernels of one package, or None if there is none."""
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {np.__version__}".encode())
    for source in (*sorted(Path(__file__).parent.glob("c*.py")), *sorted(sources.glob("*.py"))):
        digest.update(source.read_bytes())
    root = os.environ.get("SBRP_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(root or platformdirs.user_cache_dir("sbrp")) / digest.hexdigest()[:20]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _compile(function: Function, **options: Any) -> Function:
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    # numba reads this setting when it decorates; put it back for the user's own functions.
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(folder or "")
    try:
        decorate = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", **options)
        return cast(Function, decorate(function))
    finally:
        settings.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing. Without reference counting, calls are cheap."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inline_kernel(function: Function) -> Function:
    """As `kernel`, for a small function that must be inlined into hot loops."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True, forceinline=True)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that creates arrays or lists."""
    return _compile(function, no_cfunc_wrapper=True)


def warm_up(watch: Watch, first_calls: Callable[[], object]) -> None:
    """Make the calls that load some kernels, and report it if they have to be compiled instead."""
    from numba.core import event

    class Announcer(event.Listener):
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                watch.report(COMPILING)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        first_calls()
