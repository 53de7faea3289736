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
    return _shortage(error) is not None


def detail(error: BaseException) -> str:
    """What was refused, in brackets, if the error tells."""
    found = _shortage(error)
    return f" ({found})" if isinstance(found, MemoryError) and str(found) else ""


def _shortage(error: BaseException | None) -> BaseException | None:
    for _ in range(20):  # A chain of causes can be a cycle.
        if error is None:
            break
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return error
        if getattr(error, "winerror", None) == _COMMIT_LIMIT:
            return error
        is_wordy = isinstance(error, ImportError | RuntimeError | OSError) and not getattr(error, "errno", 0)
        if is_wordy and any(sign in str(error).lower() for sign in _SIGNS):
            return error
        error = error.__cause__ or error.__context__
    return None
