"""ALE's descriptions, as lists of plain statements about numbered nodes. The root is node 0."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from subg.formalisms.hpsg.ale import lexical
from subg.formalisms.hpsg.declarations import ANY_ATOM, ATOM
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.errors import DataError, GrammarError, Location
from subg.support.files import Source

EMPTY_LIST, LIST_CELL, FIRST, REST = "e_list", "ne_list", "hd", "tl"

_UNSUPPORTED = {";": "a disjunction", "=\\=": "an inequation", "==": "a path equation", "@": "a macro"}


class Statement(NamedTuple):
    """The node has the type `name`, or the attribute `name` with the value `other`, or the variable `name`."""

    kind: Literal["type", "attribute", "variable"]
    node: int
    name: str
    syntax: Syntax
    other: int = 0


class Description(NamedTuple):
    """A clause, which is parsed apart from the others so that a bad one spoils nothing else."""

    origin: Origin
    text: str

    @property
    def location(self) -> Location:
        return self.origin.source.locate(self.origin.offset)

    def locate(self, statement: Statement) -> Location:
        return self.origin.locate(statement.syntax)

    def statements(self) -> Iterator[Statement]:
        numbers = itertools.count(1)
        stack: list[tuple[int, Syntax]] = [(0, self._parse())]
        while stack:
            node, syntax = stack.pop()
            inner = parts(syntax)
            match kind(syntax):
                case "NAME" if not lexical.is_variable(str(syntax)):
                    yield Statement("type", node, lexical.spelling(str(syntax)), syntax)
                case "NAME" if syntax != "_":
                    yield Statement("variable", node, str(syntax), syntax)
                case "description" | "tail":
                    stack += [(node, each) for each in reversed(inner)]
                case "arc":
                    value = next(numbers)
                    yield Statement("attribute", node, lexical.spelling(str(inner[0])), syntax, value)
                    stack.append((value, inner[1]))
                case "atom":
                    yield from self._atom(node, inner[0])
                case "list":
                    for item in inner:
                        if kind(item) == "tail":
                            stack.append((node, item))
                            break
                        first, rest = next(numbers), next(numbers)
                        yield Statement("type", node, LIST_CELL, item)
                        yield Statement("attribute", node, FIRST, item, first)
                        yield Statement("attribute", node, REST, item, rest)
                        stack.append((first, item))
                        node = rest
                    else:
                        yield Statement("type", node, EMPTY_LIST, syntax)

    def _atom(self, node: int, term: Syntax) -> Iterator[Statement]:
        if not (name := lexical.atom_type(term)):
            raise DataError("an atom must be a variable, or have none in it", self.origin.locate(term))
        yield Statement("type", node, name, term)
        if name == ANY_ATOM and term != "_":
            yield Statement("variable", node, f"{ATOM}{term}", term)

    def _parse(self) -> Syntax:
        if found := re.search(r";|=\\=|==|(?<!\w)@", lexical.without_literals(self.text)):
            location = self.origin.source.locate(self.origin.offset + found.start(), len(found[0]))
            hint = "write one structure out in full, with a variable for each shared value"
            raise DataError(f"{_UNSUPPORTED[found[0]]} is not supported here", location, hint)
        try:
            return lexical.NOTATION.parse(self.text, "description", self.origin)
        except GrammarError as error:
            raise DataError(error.message, error.location, error.hint) from None


def descriptions(source: Source) -> list[Description]:
    try:
        text = lexical.without_comments(source)
    except GrammarError as error:
        raise DataError(error.message, error.location, error.hint) from None
    return [Description(Origin(source, offset), clause) for offset, clause in lexical.clauses(text)]
