"""Checks on the arguments that trees and feature structures both take."""

from __future__ import annotations

from subg.support.errors import SubgError


def chosen_format(text: object, format: str | None, known: tuple[str, ...]) -> str | None:
    if not isinstance(text, str):
        raise TypeError(f"fromstring takes a string, not {type(text).__name__}")
    if format is not None and format not in known:
        raise SubgError(f"no format named {format!r}", hint=f"the formats are {' and '.join(known)}")
    return format


def check_width(width: int | None) -> int | None:
    if width is not None and not isinstance(width, int):
        raise TypeError(f"a width must be an integer or None, not {type(width).__name__}")
    return width
