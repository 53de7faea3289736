"""Naming the slip behind schemata that can be parsed, but are hardly ever meant."""

from __future__ import annotations

import re
from collections.abc import Iterator

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle import shapes
from subg.formalisms.lfg.xle.governing import Governed
from subg.formalisms.lfg.xle.scope import Scope
from subg.formats.syntax import Syntax, kind
from subg.support.errors import GrammarError, Location


def doubts(
    schema: s.Schema, left: Syntax, right: Syntax, scope: Scope, governed: Governed
) -> Iterator[GrammarError]:
    """Warnings about a defining equation."""
    match schema:
        case s.Equal(s.Path(_, (s.PRED,)), s.Symbol(name)):
            hint = f"a semantic form has a quote at each end: '{name.rstrip(chr(39))}'"
            yield scope.error("the value of this PRED is no semantic form", right, hint)
        case s.Equal(s.Path(s.UP | s.DOWN as arrow, (name,)), other) if (
            other == arrow and governed.is_function(name)
        ):
            yield scope.error(f"this makes a structure its own {name}", right, f"did you mean (^ {name})=!?")
        case s.Equal(s.DOWN, s.Symbol()) if re.search(r"\)\s*\Z", _before(scope.origin.locate(left))):
            yield scope.error("this equates the daughter with a symbol", left, "unequal is written ~=")
        case _ if kind(left) == "SYMBOL" and str(left).isupper() and str(left)[0].isalpha():
            is_written = str(left) not in scope.bindings and not (
                kind(right) == "SYMBOL" and right in scope.bindings
            )
            if is_written and (
                schema == s.NEVER or (isinstance(schema, s.Equal) and schema.right in (s.UP, s.DOWN))
            ):
                yield scope.error(
                    f"{left} is a symbol here, and no attribute", left, f"did you mean (^ {left})?"
                )


def why_stray(place: Location, *, is_template: bool) -> str:
    """A hint for a symbol that stands where a schema should."""
    before, rest = _before(place).rstrip(), place.text[place.column - 1 :]
    is_category = rest[place.length :].lstrip().startswith(("*", "XLE"))
    if not before and shapes.ENTRY.match(rest):
        return "is a period missing before it?"
    if is_template and not is_category:
        return "is an @ missing?"
    if call := re.search(r"@([\w-]+)\Z", before[-80:]):
        if rest[:1].isupper() or is_category:
            return f"is a semicolon missing before it, or is @({call[1]} {rest[: place.length]}) meant?"
        return f"arguments go in parentheses: @({call[1]} {rest[: place.length]})"
    if re.search(r"\([\^!↑↓][^()]*\)\Z", before[-80:]) and not is_category and not rest[:1].isupper():
        return "is = missing before it?"
    return "is a period or semicolon missing before it?"


def _before(place: Location) -> str:
    return place.text[: place.column - 1]
