"""Refusing an argument of the wrong kind where it comes in, while its name is still known."""

from __future__ import annotations

import os
from types import UnionType


def require(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be {wanted}, not {type(value).__name__}")


def require_path(path: object) -> None:
    """`open` would take a number for a file descriptor."""
    require("path", path, str | bytes | os.PathLike, "a string or a path")
