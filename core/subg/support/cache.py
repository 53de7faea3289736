"""The user's cache folder. Anything in it may be deleted at any time, and is then made again."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import os
import time
import zlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import platformdirs

from subg.support.errors import DataError
from subg.support.files import write_atomically

STARTED = time.time()
"""Code that was changed after this may not be the code that is running."""
_READERS = ("chart", "formalisms", "formats", "support")
_DIGITS = 32
MOST_FILES, MOST_BYTES = 100, 500 << 20
"""The bounds on all that is remembered."""
on_miss: ContextVar[Callable[[], None] | None] = ContextVar("on_miss", default=None)
"""Called when something is not recalled that could be remembered for the next time."""


@contextlib.contextmanager
def unannounced() -> Iterator[None]:
    token = on_miss.set(None)
    try:
        yield
    finally:
        on_miss.reset(token)


def tell_of_miss() -> None:
    if tell := on_miss.get():
        tell()


def cache_path(name: str) -> Path | None:
    """Where to keep a file, or None if there is no folder to write to."""
    folder = Path(os.environ.get("SUBG_CACHE") or platformdirs.user_cache_dir("subg"))
    with contextlib.suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder / name
    return None


@functools.cache
def code_stamp(*parts: str) -> str:
    """Changes with the code of these packages or patterns, or of all, so that no version trusts another's work."""
    stamp = hashlib.sha256()
    for file in _code(*parts):
        with open(file, "rb", buffering=0) as stream:
            stamp.update(stream.read().replace(b"\r\n", b"\n") + b"\0")
    return stamp.hexdigest()[:_DIGITS]


def _code(*parts: str) -> list[str]:
    """Every warm start comes here, and a recursive `Path.glob` would take longer than reading the files."""
    package = Path(__file__).parents[1]
    found = [str(file) for part in parts if "*" in part for file in package.glob(part)]
    for part in (each for each in parts or ("",) if "*" not in each):
        for folder, inner, names in os.walk(package / part):
            inner[:] = (each for each in inner if each != "__pycache__")
            found += (f"{folder}{os.sep}{name}" for name in names)
    return sorted(
        (file for file in found if file.endswith((".py", ".lark"))), key=lambda file: file.split(os.sep)
    )


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode("utf-8", "replace")).hexdigest()[:_DIGITS]


def recall(key: str, inputs: str = "") -> Any:
    """What was remembered under the key, from the same inputs; None if there is nothing, or it is damaged or stale."""
    if not (path := cache_path(f"{key}.json")):
        return None
    with contextlib.suppress(OSError, ValueError):
        check, _, body = path.read_text("utf-8").partition("\n")
        if check == digest(code_stamp(*_READERS), key, inputs, body):
            mark_used(path)
            return json.loads(body)
    tell_of_miss()
    return None


def remember(key: str, value: Any, inputs: str = "") -> None:
    """The key is a digest. The value replaces whatever other inputs gave under it."""
    with contextlib.suppress(DataError, OSError):
        if (path := cache_path(f"{key}.json")) and not _has_code_changed():
            body = json.dumps(value, separators=(",", ":"))
            write_atomically(path, f"{digest(code_stamp(*_READERS), key, inputs, body)}\n{body}")
            make_room(path)


def recall_bytes(key: str, inputs: str) -> memoryview | None:
    """As `recall`. The inputs must cover the code that made the value."""
    if not (path := cache_path(f"{key}.bin")):
        return None
    with contextlib.suppress(OSError):
        data = memoryview(path.read_bytes())
        if data[:_DIGITS] == _seal(key, inputs, data[_DIGITS:]):
            mark_used(path)
            return data[_DIGITS:]
    tell_of_miss()
    return None


def remember_bytes(key: str, value: bytes, inputs: str) -> None:
    with contextlib.suppress(DataError, OSError):
        if (path := cache_path(f"{key}.bin")) and not _has_code_changed():
            write_atomically(path, _seal(key, inputs, value) + value)
            make_room(path)


def _seal(key: str, inputs: str, value: bytes | memoryview) -> bytes:
    return digest(key, inputs, str(zlib.crc32(value)), str(len(value))).encode()


def _has_code_changed() -> bool:
    """If so, the stamp may be that of newer code than made the value."""
    now = time.time()
    return any(STARTED < os.stat(file).st_mtime <= now for file in _code(*_READERS))


def mark_used(path: Path) -> None:
    with contextlib.suppress(OSError):
        os.utime(path)


def make_room(newest: Path) -> None:
    """Remove what has gone longest unused. The folder may hold other files too, which are left alone."""
    others = []
    for path in newest.parent.glob(f"{'[0-9a-f]' * _DIGITS}.*"):
        with contextlib.suppress(OSError):  # Another process may be making room too.
            others += [(path.stat(), path)] * (path != newest and path.name[_DIGITS:] in (".json", ".bin"))
    size = newest.stat().st_size
    for count, (status, path) in enumerate(sorted(others, key=lambda each: -each[0].st_mtime_ns), 2):
        size += status.st_size
        if count > MOST_FILES or size > MOST_BYTES:
            path.unlink(missing_ok=True)
