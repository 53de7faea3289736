"""Buffers in the user's cache folder, mapped into memory.

A file is renamed into place whole and never changed, so processes share the folder without locks.
"""

from __future__ import annotations

import contextlib
import mmap
import os
import zlib
from pathlib import Path

from subg.support.cache import cache_path
from subg.support.errors import SubgError
from subg.support.memory import is_out_of_memory

VERSION = 2
_MARK = b"subg-forests" + VERSION.to_bytes(4, "little")
_HEAD = len(_MARK) + 8
_DEFAULT_MEGABYTES = 5000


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
        if self._folder and (buffer := _mapped(path := self._folder / key, key)):
            self._in_use.add(path)
            with contextlib.suppress(OSError):
                os.utime(path)
            return buffer
        return None

    def save(self, key: str, buffer: bytes) -> bytes | memoryview:
        """The same bytes, from the disk if they could be put there."""
        if not self._folder:
            return buffer
        scratch, mapped = self._folder / f".{key}.{os.urandom(4).hex()}.tmp", None
        with contextlib.suppress(OSError):
            self._folder.mkdir(exist_ok=True)
            try:
                with scratch.open("xb") as file:
                    file.writelines([_head(key, buffer), buffer])
                mapped = _mapped(scratch, key)
                self._in_use.add(scratch)
                # A file that does not fit loses its name, and lasts only for as long as it is mapped.
                if self._make_room(self._folder):
                    self._in_use.add(scratch.replace(self._folder / key))
            finally:
                scratch.unlink(missing_ok=True)
        return mapped or buffer

    def _make_room(self, folder: Path) -> bool:
        """Remove what has gone longest unused. This run's own files stay, or a large corpus would chase itself out."""
        files = []
        for path in folder.iterdir():
            with contextlib.suppress(OSError):
                status = path.stat()
                files.append((status.st_mtime_ns, path, status.st_size))
        excess = sum(size for *_, size in files) - self._room
        for _, path, size in sorted(files):
            if excess > 0 and path not in self._in_use:
                with contextlib.suppress(OSError):
                    path.unlink(missing_ok=True)
                    excess -= size
        return excess <= 0


def _head(key: str, buffer: bytes | memoryview) -> bytes:
    return _MARK + zlib.crc32(buffer, zlib.crc32(key.encode())).to_bytes(8, "little")


def _mapped(path: Path, key: str) -> memoryview | None:
    """Compiled code trusts every index in it, so the whole file is checked."""
    try:
        with path.open("rb") as file:
            content = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    except (OSError, ValueError) as error:
        # Building the buffer again would take hours, and then as much memory.
        if is_out_of_memory(error):
            raise MemoryError(f"there is not enough memory to map {path}") from error
        return None
    return content[_HEAD:] if content[:_HEAD] == _head(key, content[_HEAD:]) else None
