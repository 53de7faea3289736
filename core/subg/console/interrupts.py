"""Making sure that Ctrl-C ends a command quietly, wherever in Python it strikes."""

from __future__ import annotations

import contextlib
import signal
import sys
from collections.abc import Iterator
from typing import Any


@contextlib.contextmanager
def watching() -> Iterator[None]:
    """For a process that is subg's own, and ends after this block.

    A library that is interrupted while it is imported may raise another error in place of `KeyboardInterrupt`.
    A finalizer or a callback cannot raise one at all, so Python would print it and go on.
    """
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:  # As in a background job.
        yield
        return
    is_interrupted = False
    report = sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal is_interrupted
        is_interrupted = True
        raise KeyboardInterrupt

    def raise_later(lost: Any) -> None:
        if isinstance(lost.exc_value, KeyboardInterrupt):
            sys.setprofile(at_next_call)
        elif not is_interrupted:  # Objects that were left half made complain as they go.
            report(lost)

    def at_next_call(frame: Any, *_: object) -> None:
        if frame.f_code is not raise_later.__code__:
            raise KeyboardInterrupt  # This also takes the profiler away.

    signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = raise_later
    try:
        yield
    except Exception:
        if is_interrupted:
            raise KeyboardInterrupt from None
        raise
    finally:
        # Nothing is left to tidy, so from here on Ctrl-C may simply end the process.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
