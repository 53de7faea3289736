"""Text in a font of fixed width, as pieces that a terminal may colour."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

from subg.pictures.text import clean

Role = Literal["category", "word", "attribute", "tag", "line", "plain"]
Line = list[tuple[str, Role]]


class Screen(NamedTuple):
    width: Callable[[str], int]
    """The columns that a text takes."""
    printable: Callable[[str], str]


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (each for each in text if unicodedata.category(each) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(each) in "WF" else 1 for each in spacing)


PLAIN = Screen(_columns, clean)


def joined(lines: Iterable[Line]) -> str:
    return "\n".join("".join(text for text, _ in line) for line in lines)
