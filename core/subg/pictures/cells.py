"""Text in a font of fixed width, as pieces that a terminal may colour."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

Role = Literal["category", "word", "attribute", "tag", "line", "plain"]
Line = list[tuple[str, Role]]


class Screen(NamedTuple):
    width: Callable[[str], int]
    """The columns that a text takes."""
    printable: Callable[[str], str]
