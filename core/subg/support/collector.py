"""Keeping Python's cycle collector out of work that makes millions of small, long-lived objects."""

from __future__ import annotations

import contextlib
import gc
from collections.abc import Iterator


@contextlib.contextmanager
def collecting_seldom() -> Iterator[None]:
    """With the usual thresholds, about half of a large parse goes on scanning its own chart."""
    thresholds = gc.get_threshold()
    if 0 < thresholds[0] < 200_000:
        gc.set_threshold(200_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
