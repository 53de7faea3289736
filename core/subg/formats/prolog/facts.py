"""The facts of a file that is being written, and their text."""

from __future__ import annotations

from collections.abc import Hashable
from enum import Enum
from typing import Any, NamedTuple

from subg.support.files import normalize

_ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n", "\t": "\\t"}


class Space(Enum):
    """Each kind of thing is numbered by itself."""

    VARIABLE = "variable"
    NODE = "node"
    FORM = "form"


class Name(NamedTuple):
    """Something that gets its number when the file is written."""

    space: Space
    key: Hashable


Statement = tuple[Any, ...]
"""A functor and its arguments. Those are names, numbers, atoms, further statements, or None for `-`."""

LIST = "[]"
"""The functor of a list."""
ROOT = Name(Space.VARIABLE, 0)


def quoted(text: str) -> str:
    """What a reader would change or drop is written by its code."""
    is_stable = normalize(text) == text

    def written(letter: str) -> str:
        if letter in _ESCAPES:
            return _ESCAPES[letter]
        if letter.isprintable() and (is_stable or letter.isascii()):
            return letter
        return f"\\u{ord(letter):04X}" if ord(letter) < 1 << 16 else f"\\U{ord(letter):08X}"

    return f"'{''.join(map(written, text))}'"


class Printer:
    """Numbers names in the order in which it meets them."""

    def __init__(self) -> None:
        self._numbers: dict[Space, dict[Hashable, int]] = {space: {} for space in Space}
        self.number(ROOT)

    def number(self, name: Name) -> int:
        numbers = self._numbers[name.space]
        return numbers.setdefault(name.key, len(numbers) + (name.space is Space.NODE))

    def text(self, term: Any) -> str:
        """The shapes of facts bound this recursion."""
        if isinstance(term, Name):
            return f"var({self.number(term)})" if term.space is Space.VARIABLE else str(self.number(term))
        if isinstance(term, tuple):
            arguments = ",".join(map(self.text, term[1:]))
            return f"[{arguments}]" if term[0] == LIST else f"{term[0]}({arguments})"
        return "-" if term is None else quoted(term) if isinstance(term, str) else str(term)
