"""Lambda terms, respelt as a parse spells them. They are not reduced here."""

from __future__ import annotations

import re
from typing import NamedTuple

from subg.structures.scanning import Scanner
from subg.support.errors import DataError
from subg.support.recursion import Recursive, run

BINDER = re.compile(r"\\|\b(?:exists|all|iota) ")

_NAME = r"[^\s\\().,&^|=<>!-]+"
_QUANTIFIER = r"(?:exists|exist|some|all|forall|iota)(?=\s+[^\s(),.])"
_SYNONYMS = {"exist": "exists", "some": "exists", "forall": "all"}
# From the loosest to the tightest.
_CONNECTIVES = (
    ("<->", r"<->|<=>|iff\b"),
    ("->", r"->|=>|implies\b"),
    ("|", r"\||or\b"),
    ("&", r"&|\^|and\b"),
    ("=", r"!=|==|=(?!>)"),
)
_EQUALITY = len(_CONNECTIVES) - 1
_PREFIXES = ("\\", "exists", "all", "iota", "-")


class _Term(NamedTuple):
    kind: str
    """Its outermost operator, "apply" or "name"."""
    text: str


def read_term(text: str, start: int, end: int) -> str:
    return _Reader(Scanner(text, start, end), rename=False).whole()


def same_term(first: str, second: str) -> bool:
    """Whether both are terms, and differ at most in the names of bound variables."""
    try:
        return _Reader(Scanner(first), rename=True).whole() == _Reader(Scanner(second), rename=True).whole()
    except DataError:
        return False


class _Reader:
    def __init__(self, scanner: Scanner, rename: bool) -> None:
        self.scanner = scanner
        self.rename = rename
        self.bound: list[str] = []

    def whole(self) -> str:
        if old := self.scanner.take(r"app\((\?\w+)\s*,\s*(\?\w+)\)\Z"):
            return f"{old[1]}({old[2]})"
        term = run(self._connected(0))
        self.scanner.expect(r"\Z", "the end of the term")
        return term.text

    def _connected(self, level: int) -> Recursive[_Term]:
        if level == len(_CONNECTIVES):
            applied: _Term = yield self._primary()
            while self.scanner.take(r"\("):
                applied = yield self._applied(applied)
            return applied
        kind, pattern = _CONNECTIVES[level]
        term: _Term = yield self._connected(level + 1)
        while written := self.scanner.take(pattern):
            sides = (term, (yield self._connected(level + 1)))
            texts = (each.text[1:-1] if each.kind == kind and kind in "&|" else each.text for each in sides)
            text = f"({f' {kind} '.join(texts)})"
            term = _Term("-", f"-{text}") if written[0] == "!=" else _Term(kind, text)
        return term

    def _primary(self) -> Recursive[_Term]:
        if self.scanner.take(r"\("):
            inner: _Term = yield self._connected(0)
            self.scanner.expect(r"\)", "')'")
            return inner
        if self.scanner.take(r"-|!|not\b"):
            return _Term("-", f"-{(yield self._primary()).text}")
        if binder := self.scanner.take(rf"\\|{_QUANTIFIER}"):
            binding: _Term = yield self._binding(_SYNONYMS.get(binder[0], binder[0]))
            return binding
        term = _Term("name", self._spelt(self.scanner.expect(_NAME, "a term")[0]))
        if self.scanner.take(r"\("):
            term = yield self._applied(term)
        return term

    def _binding(self, kind: str) -> Recursive[_Term]:
        outer = len(self.bound)
        names: list[str] = []
        while not names or not self.scanner.take(r"\."):
            self.bound.append(self.scanner.expect(_NAME, "a name or '.'" if names else "a name")[0])
            names.append(self._spelt(self.bound[-1]))
        body = yield (self._primary() if kind == "\\" else self._connected(_EQUALITY))
        del self.bound[outer:]
        head = kind if kind == "\\" else f"{kind} "
        tail = f" {body.text.removeprefix(head)}" if body.kind == kind else f".{body.text}"
        return _Term(kind, head + " ".join(names) + tail)

    def _applied(self, function: _Term) -> Recursive[_Term]:
        if function.kind == "\\":
            raise self.scanner.error(
                "a lambda term is applied here", hint="write the term in its reduced form"
            )
        arguments = [(yield self._connected(0)).text]
        while self.scanner.expect(r"[,)]", "',' or ')'")[0] == ",":
            arguments.append((yield self._connected(0)).text)
        if function.kind == "apply":
            return _Term("apply", f"{function.text[:-1]},{','.join(arguments)})")
        head = f"({function.text})" if function.kind in _PREFIXES else function.text
        return _Term("apply", f"{head}({','.join(arguments)})")

    def _spelt(self, name: str) -> str:
        """A renamed variable is the depth of its binder, after a mark that no name can have."""
        if self.rename and name in self.bound:
            return f"!{len(self.bound) - self.bound[::-1].index(name)}"
        return name
