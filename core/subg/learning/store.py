"""Buffers in the user's cache folder, mapped into memory.

A file is renamed into place whole and never changed, so processes share the folder without locks. It is mapped
only once it has its name, and this process never renames, replaces or deletes one that it has mapped. Windows
refuses to do that to another's, and elsewhere the other process keeps what it has mapped.
"""

from __future__ import annotations

import contextlib
import mmap
import os
import tempfile
import weakref
import zlib
from pathlib import Path
from typing import IO

from subg.support.cache import cache_path, mark_used
from subg.support.errors import SubgError
from subg.support.memory import is_out_of_memory

VERSION = 2
_MARK = b"subg-forests" + VERSION.to_bytes(4, "little")
_HEAD = len(_MARK) + 8
_DEFAULT_MEGABYTES = 5000

_mappings: weakref.WeakKeyDictionary[mmap.mmap, Path] = weakref.WeakKeyDictionary()


class Store:
    """A folder that cannot be written to, or a full disk, only means that buffers stay in memory."""

    def __init__(self) -> None:
        size = os.environ.get("SUBG_CACHE_MB") or str(_DEFAULT_MEGABYTES)
        if not size.isdecimal():
            raise SubgError(f"SUBG_CACHE_MB must be a whole number, not {size!r}")
        self._room = int(size) << 20
        self._folder = cache_path("forests") if self._room else None
        self._in_use: set[Path] = set()

    def load(self, key: str) -> memoryview | None:
        """None if there is nothing under the key, or it is damaged."""
        if self._folder:
            with contextlib.suppress(OSError), (path := self._folder / key).open("rb") as file:
                if buffer := _mapped(file, key, path):
                    self._in_use.add(path)
                    mark_used(path)
                    return buffer
        return None

    def save(self, key: str, buffer: bytes) -> bytes | memoryview:
        """The same bytes, from the disk if they could be put there."""
        if not self._folder:
            return buffer
        if (kept := self.load(key)) and kept == buffer:  # Another process was making it too.
            return kept
        path, parts = self._folder / key, (_head(key, buffer), buffer)
        del kept
        with contextlib.suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            if path not in _mappings.values() and self._make_room(self._folder, _HEAD + len(buffer)):
                _write(path, parts)
                return self.load(key) or buffer
            # A file that does not fit has no name, and lasts only for as long as it is mapped.
            with tempfile.TemporaryFile(dir=self._folder) as file:
                file.writelines(parts)
                file.flush()
                return _mapped(file, key, Path(str(file.name))) or buffer
        return buffer

    def _make_room(self, folder: Path, needed: int) -> bool:
        """Remove what has gone longest unused. This run's own files stay, or a large corpus would chase itself out."""
        files = []
        for path in folder.iterdir():
            with contextlib.suppress(OSError):
                status = path.stat()
                files.append((status.st_mtime_ns, path, status.st_size))
        excess = sum(size for *_, size in files) + needed - self._room
        kept = self._in_use.union(_mappings.values())
        for _, path, size in sorted(files):
            if excess > 0 and path not in kept:
                with contextlib.suppress(OSError):
                    path.unlink(missing_ok=True)
                    excess -= size
        return excess <= 0


def _head(key: str, buffer: bytes | memoryview) -> bytes:
    return _MARK + zlib.crc32(buffer, zlib.crc32(key.encode())).to_bytes(8, "little")


def _write(path: Path, parts: tuple[bytes, ...]) -> None:
    scratch = path.with_name(f".{path.name}.{os.urandom(4).hex()}.tmp")
    try:
        with scratch.open("xb") as file:
            file.writelines(parts)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def _mapped(file: IO[bytes], key: str, path: Path) -> memoryview | None:
    """Compiled code trusts every index in it, so the whole file is checked."""
    try:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError) as error:
        # Building the buffer again would take hours, and then as much memory.
        if is_out_of_memory(error):
            raise MemoryError(f"there is not enough memory to map {path}") from error
        return None
    _mappings[mapping], content = path, memoryview(mapping)
    return content[_HEAD:] if content[:_HEAD] == _head(key, content[_HEAD:]) else None
