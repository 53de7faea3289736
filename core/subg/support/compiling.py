"""What surrounds the compiling of a kernel: one note for the user, and one process at a time."""

from __future__ import annotations

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from subg.support.cache import cache_path
from subg.support.limits import untimed

NOTE = "Compiling subg's kernels for this machine; later runs will start faster."
# The process that has the lock may have been suspended.
_MOST_SECONDS_WAITING = 180.0

_has_announced = False


def announce() -> None:
    """Unless the program has set up logging, this goes to standard error."""
    global _has_announced
    import logging

    if not _has_announced:
        _has_announced = True
        logging.getLogger("subg").warning(NOTE)


on_compiling: ContextVar[Callable[[], None]] = ContextVar("on_compiling", default=announce)
"""A worker leaves the note to its parent."""


@contextlib.contextmanager
def compiling() -> Iterator[None]:
    """Wait for any other process that is compiling. Look in the cache again, since it may have the kernel by then."""
    on_compiling.get()()
    with untimed(), contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # Without a lock, work may be done twice, and that is all.
            if path := cache_path("compiling.lock"):
                file = held.enter_context(path.open("ab"))
                deadline = time.monotonic() + _MOST_SECONDS_WAITING
                while not _lock(file.fileno()) and time.monotonic() < deadline:
                    time.sleep(0.1)
        yield


def _lock(descriptor: int) -> bool:
    """The system lets go when the file is closed, however its process ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
