"""Reading Prolog terms."""

from __future__ import annotations

import re
from pathlib import Path

from subg.formats.syntax import Notation, Origin, Syntax, kind, parts
from subg.support.errors import DataError, GrammarError, Location
from subg.support.files import Source

_NOTATION = Notation(
    Path(__file__).with_name("prolog.lark"),
    ["start"],
    {"NAME": "a name", "QUOTED": "a quoted name"},
    any_depth=True,
)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U(?:000[0-9A-Fa-f]|0010)[0-9A-Fa-f]{4}|.)|''")


def _unescaped(match: re.Match[str]) -> str:
    code = match[1] or "'"
    return chr(int(code[1:], 16)) if len(code) > 1 else {"n": "\n", "t": "\t"}.get(code, code)


class Term:
    """An atom, a compound term, or a list, whose name is `[]`. Asking for what it lacks is a located error."""

    __slots__ = ("_origin", "_syntax")

    def __init__(self, syntax: Syntax, origin: Origin) -> None:
        self._syntax = syntax
        self._origin = origin

    @classmethod
    def read(cls, source: Source) -> Term:
        origin = Origin(source, 0)
        try:
            return cls(parts(_NOTATION.parse(source.text, "start", origin))[0], origin)
        except GrammarError as error:
            raise DataError(error.message, error.location, error.hint) from None

    @property
    def name(self) -> str:
        if kind(self._syntax) == "list":
            return "[]"
        text = str(parts(self._syntax)[0] if kind(self._syntax) == "compound" else self._syntax)
        return _ESCAPE.sub(_unescaped, text[1:-1]) if text.startswith("'") else text

    @property
    def arguments(self) -> list[Term]:
        return [Term(each, self._origin) for each in parts(self._syntax)[kind(self._syntax) == "compound" :]]

    def is_a(self, name: str) -> bool:
        return kind(self._syntax) == "compound" and self.name == name

    def unpack(self, count: int) -> list[Term]:
        if len(arguments := self.arguments) != count:
            raise self.error(f"expected {self.name} to have {count} arguments")
        return arguments

    @property
    def location(self) -> Location:
        return self._origin.locate(self._syntax)

    def error(self, message: str) -> DataError:
        return DataError(message, self.location)
