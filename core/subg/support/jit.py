"""Kernels over numpy's arrays, which numba compiles and caches."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from subg.support.cache import cache_path
from subg.support.compiling import compiling

_lock = threading.RLock()


def jit(kernel: Callable[..., None]) -> Any:
    dispatcher = _dispatcher(kernel)
    load_or_compile = dispatcher.compile

    def compile(signature: Any) -> Any:
        with _lock:
            try:
                with event.install_listener("numba:compile", _OnlyLoading(dispatcher)):
                    return load_or_compile(signature)
            except _NotCachedError:
                pass
            with compiling():
                return load_or_compile(signature)

    dispatcher.compile = compile
    return dispatcher


class _NotCachedError(Exception):
    pass


class _OnlyLoading(event.Listener):  # type: ignore[misc]
    """numba cannot be asked whether its cache has a kernel, but it tells when it is about to compile one."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"] is self._dispatcher:
            raise _NotCachedError

    def on_end(self, event: Any) -> None:
        pass


def _dispatcher(kernel: Callable[..., None]) -> Any:
    """numba reads its setting only now, so other users of numba never see ours."""
    with _lock:
        settings: Any = numba.config
        chosen = settings.CACHE_DIR
        if not chosen and not _is_writable(Path(kernel.__code__.co_filename).with_name("__pycache__")):
            settings.CACHE_DIR = os.fspath(cache_path("kernels") or "")
        try:
            return numba.njit(kernel, cache=True, nogil=True)
        except RuntimeError:  # There is no folder that the cache may be written to.
            return numba.njit(kernel, nogil=True)
        finally:
            settings.CACHE_DIR = chosen


def _is_writable(folder: Path) -> bool:
    probe = folder / f".{os.urandom(4).hex()}.tmp"
    try:
        folder.mkdir(exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
