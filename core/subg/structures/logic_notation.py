r"""Reading a lambda term, as it stands between < and > in a grammar or a feature structure.

As in NLTK, a quantifier reaches over an equality, and a lambda or negation over one list of arguments,
so `\x.p(x)(a)` applies the lambda term to a.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from subg.structures.logic import APPLY, LAMBDA, NAME, NOT, Expression
from subg.structures.scanning import Scanner
from subg.support.errors import (
    CURLY_CAUSE,
    OUTER_QUOTE,
    DataError,
    LimitError,
    Location,
    SubgError,
)
from subg.support.recursion import Recursive, run

Locate = Callable[[int, int], Location]
"""From an offset in the term and a length to the place in its file."""

BINDER = re.compile(r"\\|\b(?:exists|all|iota) ")
"""Finds a binder in a term that has been printed."""

_NAME = r"[^\s\\().,&^|=<>!-]+"
_BINDER = r"\\|(?:exists|exist|some|all|forall|iota)(?=\s+[^\s(),.])"
_SYNONYMS = {"exist": "exists", "some": "exists", "forall": "all"}
# From the loosest to the tightest.
_CONNECTIVES = {
    "<->": r"<->|<=>|iff\b",
    "->": r"->|=>|implies\b",
    "|": r"\||or\b",
    "&": r"&|\^|and\b",
    "=": r"!=|==|=(?!>)",
}
_KINDS = tuple(_CONNECTIVES)
_EQUALITY = _KINDS.index("=")
_CONNECTIVE = "|".join(f"({pattern})" for pattern in _CONNECTIVES.values())
_APPLICATION = re.compile(r"app\((\?\w+)\s*,\s*(\?\w+)\)")
"""NLTK's older spelling of `?f(?a)`."""
_DRS = re.compile(r"(?:DRS)?\(\s*\[")


def read_expression(text: str, locate: Locate, error: type[SubgError]) -> Expression:
    """The term, reduced. A malformed one raises `error`."""
    if drs := _DRS.search(text):
        raise error(
            "subg does not support discourse representation structures", locate(drs.start(), len(drs[0]))
        )
    if application := _APPLICATION.fullmatch(text):
        return Expression(APPLY, *(Expression(NAME, name=name) for name in application.groups()))
    written = _Reader(text, locate, error).whole()
    try:
        return written.evaluate({})
    except LimitError as refusal:
        raise type(refusal)(refusal.message, locate(0, len(text)), refusal.hint) from None


def same_term(first: str, second: str) -> bool:
    """Whether both are terms, and differ at most in the names of bound variables."""
    try:
        one, other = (_Reader(each, Scanner(each).locate, DataError).whole() for each in (first, second))
    except DataError:
        return False
    return one == other


class _Reader:
    def __init__(self, text: str, locate: Locate, error: type[SubgError]) -> None:
        self.scanner = Scanner(text)
        self.locate = locate
        self.error = error

    def whole(self) -> Expression:
        term = run(self._connected(0))
        self._expect(r"\Z", "a connective or the end of the term")
        return term

    def _connected(self, loosest: int) -> Recursive[Expression]:
        """Precedence climbing: a term whose connectives bind at least as tightly as `_KINDS[loosest]`."""
        term: Expression = yield self._primary()
        while self.scanner.take(r"\("):
            term = yield self._applied(term)
        while (written := self.scanner.peek(_CONNECTIVE)) and (level := _level(written)) >= loosest:
            self.scanner.take(_CONNECTIVE)
            term = Expression(_KINDS[level], term, (yield self._connected(level + 1)))
            term = Expression(NOT, term) if written[0] == "!=" else term
        return term

    def _primary(self) -> Recursive[Expression]:
        term: Expression
        if self.scanner.take(r"\("):
            term = yield self._connected(0)
            self._expect(r"\)", "')'")
        elif self.scanner.take(r"-|!|not\b"):
            term = Expression(NOT, (yield self._primary()))
        elif binder := self.scanner.take(_BINDER):
            term = yield self._binding(_SYNONYMS.get(binder[0], binder[0]))
        else:
            term = Expression(NAME, name=self._expect(_NAME, "a term"))
            if self.scanner.take(r"\("):
                term = yield self._applied(term)
        return term

    def _binding(self, kind: str) -> Recursive[Expression]:
        names = [self._expect(_NAME, "a name")]
        # The dot may be left out before anything that is no name.
        while not self.scanner.take(r"\.") and not self.scanner.peek(rf"{_BINDER}|[(!-]|not(?!{_NAME})"):
            names.append(self._expect(_NAME, "'.' or a name"))
        term: Expression = yield (self._primary() if kind == LAMBDA else self._connected(_EQUALITY))
        for name in reversed(names):
            term = Expression(kind, term, name=name)
        return term

    def _applied(self, function: Expression) -> Recursive[Expression]:
        while True:
            function = Expression(APPLY, function, (yield self._connected(0)))
            if self._expect(r"[,)]", "')' or ','") == ")":
                return function

    def _expect(self, pattern: str, wanted: str) -> str:
        if match := self.scanner.take(pattern):
            return match[0]
        found = self.scanner.peek(rf"{_NAME}|{_CONNECTIVE}|.")
        if curly := OUTER_QUOTE.search(self.scanner.text, 0, found.end() if found else self.scanner.end):
            raise self.error(CURLY_CAUSE, self.locate(curly.start(), 1), "use a straight one")
        if found:
            message, location = f"unexpected {found[0]!r}", self.locate(found.start(), len(found[0]))
        else:
            message, location = "this ends too soon", self.locate(len(self.scanner.text.rstrip()), 1)
        raise self.error(f"syntax error: {message}", location, f"expected {wanted}")


def _level(connective: re.Match[str]) -> int:
    return (connective.lastindex or 0) - 1
