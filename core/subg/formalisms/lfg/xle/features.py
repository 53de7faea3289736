"""FEATURES sections, which declare the values and sub-attributes that each attribute may have."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle.sections import Statement, unquote
from subg.formats.syntax import Syntax, kind, parts
from subg.support.errors import did_you_mean

_ANY = "%any"


class Declarations:
    """An attribute declared bare, or with `%any`, may hold anything. With no declarations, nothing is checked."""

    def __init__(self, statements: Iterable[Statement], is_function: Callable[[str], object]) -> None:
        self.is_function = is_function
        """Grammatical functions need no declaration."""
        self.allowed: dict[str, set[str] | None] = {}
        for statement in statements:
            mark, token, body = parts(statement.parse("declaration"))
            name, edit = str(token), str(parts(mark)[0]) if mark else ""
            if name.startswith("+"):
                name, edit = name[1:], "+"
            names = set(_names(body)) if body else {_ANY}
            new, old = None if _ANY in names else names, self.allowed.get(name)
            if edit == "+" and name in self.allowed:
                new = None if old is None or new is None else old | new
            elif edit == "&" and old is not None:
                new = old if new is None else old & new
            self.allowed[name] = new

    def complaints(self, designator: s.Designator, value: s.Designator | None) -> Iterator[tuple[str, str]]:
        """Messages and hints about a path, and the value that it is given."""
        if not self.allowed or not isinstance(designator, s.Path):
            return
        names = [
            each
            for each in designator.attributes
            if not each.startswith(s.INTERNAL) and not s.is_part_of_form(each)
        ]
        listed = {name for each in self.allowed.values() for name in each or ()}
        for name in names:
            if (
                name not in self.allowed
                and name not in listed
                and name != s.PRED
                and not self.is_function(name)
            ):
                yield f"the attribute {name} is not declared", did_you_mean(name, self.allowed)
        if names and isinstance(value, s.Symbol):
            names.append(value.name)
        for name, below in pairwise(names):
            if (allowed := self.allowed.get(name)) is not None and below not in allowed:
                yield f"{below} is not declared for {name}", did_you_mean(below, allowed)


def _names(syntax: Syntax) -> Iterator[str]:
    stack = [syntax]
    while stack:
        item = stack.pop()
        if kind(item) in ("SYMBOL", "PLUS", "MINUS", "LOCAL"):
            yield unquote(str(item)).removesuffix("_")
        stack += parts(item)
