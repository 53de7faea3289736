"""Keeping what is made of a file in the user's cache folder."""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

from subg.support.arguments import expect_path
from subg.support.cache import STARTED, cache_path, code_stamp, digest, make_room, mark_used
from subg.support.errors import DataError
from subg.support.files import StrPath, check_size, write_atomically
from subg.support.limits import in_force

_LEAST_KEPT = 1 << 14
"""A shorter result is made again about as quickly as it is found."""
_CHECK = hashlib.sha256().digest_size


def read_cached(path: StrPath, convert: Callable[[Path], bytes | None]) -> bytes | None:
    """What `convert` makes of the file. It is kept for as long as the file's content and the code are the same."""
    expect_path(path)
    key = _key(path := Path(path), convert)
    if not key or not (kept := cache_path(f"{key}.bin")):
        return convert(path)
    with contextlib.suppress(OSError):
        data = kept.read_bytes()
        if data[:_CHECK] == _check(key, body := data[_CHECK:]):
            mark_used(kept)
            return body
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        made = convert(path)
    for each in caught:
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
    # A warning would be lost with the next reading, and the file may have changed during this one.
    if made and len(made) >= _LEAST_KEPT and not caught and _key(path, convert) == key:
        with contextlib.suppress(DataError, OSError):
            write_atomically(kept, _check(key, made) + made)
            make_room(kept)
    return made


def _check(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()


def _key(path: Path, convert: Callable[..., object]) -> str | None:
    """None unless files show all there is to the function: those of its package, or else its own."""
    if not inspect.isfunction(convert) or "<" in convert.__qualname__ or convert.__module__ == "__main__":
        return None
    source = Path(convert.__code__.co_filename)
    files = sorted(source.parent.glob("*.py")) if source.with_name("__init__.py").exists() else [source]
    try:
        if not path.is_file() or any(each.stat().st_mtime > STARTED for each in files):
            return None
        check_size(os.fspath(path), path.stat().st_size)
        contents = [hashlib.sha256(each.read_bytes()).hexdigest() for each in (path, *files)]
    except OSError:
        return None
    name = f"{source.name} {convert.__qualname__}"
    return digest(name, code_stamp("support"), sys.byteorder, str(in_force().file), *contents)
