"""The templates or macros of a grammar, parsed when first needed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import lark

from subg.formalisms.lfg.xle import slips
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import Statement
from subg.formats.syntax import Origin, Syntax, kind, parts
from subg.support.errors import GrammarError, did_you_mean

_NAME = re.compile(r"(?:`.|[^\s(=])*")
REPEATS = ("STAR", "PLUS", "BOUNDS")


def with_repeats(items: Sequence[Syntax]) -> list[Syntax]:
    """Join each `*` or `+` to what it repeats. In an argument, the parser cannot tell it from a value."""
    joined: list[Syntax] = []
    for item in items:
        if joined and kind(item) in REPEATS:
            joined.append(lark.Tree("repeated", [joined.pop(), item]))
        elif joined and kind(item) == "annotated" and kind(parts(item)[0]) in REPEATS:
            repeat, schemata = parts(item)
            joined.append(lark.Tree("annotated", [lark.Tree("repeated", [joined.pop(), repeat]), schemata]))
        else:
            joined.append(item)
    return joined


def as_starred_name(syntax: Syntax) -> list[Syntax]:
    """`M*`, `LS*` or `RS*` as a name and a star, for where no tree node can stand. Otherwise nothing."""
    token = parts(syntax)[0] if kind(syntax) == "anchor" else None
    if not isinstance(token, lark.Token) or token.type != "NODE":
        return []
    return [lark.Token.new_borrow_pos(*each, token) for each in (("SYMBOL", token[:-1]), ("STAR", "*"))]


class Parsed(NamedTuple):
    parameters: list[str]
    body: Syntax
    origin: Origin


class Definitions:
    """`start` is the kind of statement: "template" or "macro". A later one replaces an earlier namesake."""

    def __init__(
        self,
        start: str,
        statements: Iterable[Statement],
        warnings: list[GrammarError],
        unread: Sequence[str] = (),
    ) -> None:
        """`unread` are the reasons why a definition may be missing."""
        self.start = start
        self.warnings = warnings
        self.unread = unread
        self.every = list(statements)
        self.statements = {name[0]: each for each in self.every if (name := _NAME.match(each.text))}
        self._parsed: dict[str, Parsed] = {}
        self._used: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return name in self.statements

    def is_used(self, name: str) -> bool:
        return name in self._used

    def parsed(self, name: str, *, using: bool = True) -> Parsed:
        self._used.update([name] * using)
        if name not in self._parsed:
            statement = self.statements[name]
            _, parameters, body = parts(statement.parse(self.start))
            self._parsed[name] = Parsed(
                list(map(str, parts(parameters))) if parameters else [], body, statement.origin
            )
        return self._parsed[name]

    def missing(self, name: str, syntax: Syntax, scope: Scope) -> GrammarError:
        hint = "; ".join(filter(None, [did_you_mean(name, self.statements), *self.unread[:3]]))
        swallowed = re.compile(rf"\n[ \t]*{re.escape(name)} *(\([^()]*\))? *=")
        for origin, text in self.every:
            if swallowed.search(text) and (error := slips.missing_period(text, origin, str.isupper)):
                hint = f"is a period missing before its definition, at {error.location}?"
        return scope.error(f"no {self.start} named {name}", syntax, hint)

    def call(self, syntax: Syntax, arguments: Sequence[Syntax], scope: Scope) -> tuple[Syntax, Scope]:
        """The body of what `syntax` names, and the scope to expand it in."""
        name = scope.symbol(syntax) or str(syntax)
        if name not in self:
            raise self.missing(name, syntax, scope)
        parameters, body, origin = self.parsed(name)
        if len(arguments) > len(parameters):
            arguments = with_repeats(arguments)
        if len(arguments) != len(parameters):
            noun = "argument" if len(parameters) == 1 else "arguments"
            message = f"{name} takes {len(parameters)} {noun}, not {len(arguments)}"
            hint = (
                "the rest are ignored"
                if len(arguments) > len(parameters)
                else "the rest stand for themselves"
            )
            if not arguments:
                hint = f"{hint}; arguments go inside the parentheses: @({name} ...)"
            self.warnings.append(scope.error(message, syntax, hint))
        bindings = {
            parameter: (argument, scope) for parameter, argument in zip(parameters, arguments, strict=False)
        }
        return body, Scope(origin, bindings, scope.deeper(syntax).depth, (*scope.callers, name))
