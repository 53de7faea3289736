"""Checks on what a program passes in, so that a slip is named where it was made."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable
from types import UnionType
from typing import Any, TypeVar

from subg.support.errors import SubgError

T = TypeVar("T")


def wrong(name: str, wanted: str, value: object) -> TypeError:
    return TypeError(f"{name} must be {wanted}, not {reprlib.repr(value)}")


def expect(value: object, kind: type | UnionType, name: str, wanted: str) -> None:
    if not isinstance(value, kind):
        raise wrong(name, wanted, value)


def expect_path(value: object, name: str = "path") -> None:
    """`open` would take a number for a file descriptor."""
    expect(value, str | os.PathLike, name, "a path")


def expect_count(value: Any, name: str, least: int = 0) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise wrong(name, "a whole number", value)
    if value < least:
        raise SubgError(f"{name} must be at least {least}, not {value}")


def listed(values: Iterable[T], kind: type | UnionType, name: str, wanted: str) -> list[T]:
    """The items of a collection, each of which must be of the kind."""
    if not isinstance(values, Iterable) or isinstance(values, bytes):
        raise wrong(name, wanted, values)
    items = list(values)
    if not all(isinstance(each, kind) for each in items):
        raise wrong(name, wanted, items)
    return items
