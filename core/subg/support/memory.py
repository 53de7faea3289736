"""Knowing that memory has run out, however the error shows it."""

from __future__ import annotations

import errno

ADVICE = "free some memory, or give a lower --limit, such as chart=N or table=N, to stop sooner"

_COMMIT_LIMIT = 1455
"""The error with which Windows says that its paging file is too small."""

# Loaders of libraries, and threads that get no stack, tell only in words.
_SIGNS = ("failed to map segment", "cannot allocate memory", "can't start new thread", "bad_alloc")


def is_out_of_memory(error: BaseException | None) -> bool:
    """Also if the error came of such a one, as when a plugin's failure or an unreadable file is reported."""
    for _ in range(20):  # A chain of causes can be a cycle.
        if error is None:
            break
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return True
        if getattr(error, "winerror", None) == _COMMIT_LIMIT:
            return True
        is_wordy = isinstance(error, ImportError | RuntimeError | OSError) and not getattr(error, "errno", 0)
        if is_wordy and any(sign in str(error).lower() for sign in _SIGNS):
            return True
        error = error.__cause__ or error.__context__
    return False
