"""The user's cache folder. Anything in it may be deleted at any time, and is then made again."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import json
import os
import time
from pathlib import Path
from typing import Any

import platformdirs

from subg.support.errors import DataError
from subg.support.files import write_atomically

STARTED = time.time()
"""Code that was changed after this may not be the code that is running."""
_READERS = ("chart", "formalisms", "formats", "support")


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
    package = Path(__file__).parents[1]
    found = (package.glob(part if "*" in part else f"{part}/**/*.*") for part in parts or ("**/*.*",))
    files = sorted(file for each in found for file in each)
    return digest(*(file.read_text("utf-8") for file in files if file.suffix in (".py", ".lark")))


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode("utf-8", "replace")).hexdigest()[:32]


def recall(key: str) -> Any:
    """What was remembered under the key; None if there is nothing, or it is damaged or stale."""
    with contextlib.suppress(OSError, ValueError):
        if path := cache_path(f"{key}.json"):
            check, _, body = path.read_text("utf-8").partition("\n")
            if check == digest(code_stamp(*_READERS), body):
                return json.loads(body)
    return None


def remember(key: str, value: Any) -> None:
    if path := cache_path(f"{key}.json"):
        body = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        with contextlib.suppress(DataError):
            write_atomically(path, f"{digest(code_stamp(*_READERS), body)}\n{body}")
