"""What the parameters of templates, macros and complex categories stand for while they are expanded."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from subg.formalisms.lfg.xle.sections import unquote
from subg.formats.syntax import Origin, Syntax, kind
from subg.support.errors import GrammarError
from subg.support.limits import enforce, in_force

_SYMBOLS = ("SYMBOL", "PLUS", "MINUS")
_ARGUMENT = re.compile(r",((?:\{[^{}]*\}|[^,])*+)")
_COMPLEX = re.compile(r"((?:`.|[^`\[])+)\[(.*)\]", re.DOTALL)


class Scope(NamedTuple):
    """Arguments are kept as they were written, with their own scope, because their use decides their kind."""

    origin: Origin
    bindings: Mapping[str, tuple[Syntax, Scope] | str] = {}
    depth: int = 0
    callers: tuple[str, ...] = ()
    """The definitions that led here, outermost first."""

    def resolve(self, syntax: Syntax) -> tuple[Syntax, Scope]:
        """What a parameter stands for. Anything else stands for itself."""
        scope = self
        while (
            scope.bindings
            and kind(syntax) == "SYMBOL"
            and isinstance(bound := scope.bindings.get(str(syntax)), tuple)
        ):
            syntax, scope = bound
        return syntax, self if scope is self else Scope(
            scope.origin, scope.bindings, self.depth, scope.callers
        )

    def symbol(self, syntax: Syntax) -> str | None:
        """The text of a symbol, backquotes and all; None for anything else."""
        syntax, scope = self.resolve(syntax)
        return scope.spell(str(syntax)) if kind(syntax) in _SYMBOLS else None

    def spell(self, text: str) -> str:
        """A symbol with parameters replaced, also between the brackets of a complex category."""
        if (bound := self.bindings.get(text)) is not None:
            return bound if isinstance(bound, str) else bound[1].symbol(bound[0]) or text
        if not text.endswith("]"):
            return text
        name, arguments = split_category(text)
        if arguments:
            text = join_category(self.spell(name), [self.spell(argument) for argument in arguments])
            enforce(in_force(), "expansion", len(text), "the name of a category")
        return text

    def name(self, syntax: Syntax, what: str) -> str:
        if (text := self.symbol(syntax)) is None:
            raise self.error(f"expected {what}", syntax)
        return unquote(text)

    def deeper(self, syntax: Syntax) -> Scope:
        if self.depth >= in_force().nesting:
            raise self._cycle(syntax) or self.origin.refusal("nesting", "this", syntax)
        return Scope(self.origin, self.bindings, self.depth + 1, self.callers)

    def _cycle(self, syntax: Syntax) -> GrammarError | None:
        """A definition that is handed its own name may recur and still end, so only depth proves a cycle."""
        for first, name in enumerate(self.callers):
            if name in self.callers[first + 1 :]:
                cycle = self.callers[first : self.callers.index(name, first + 1) + 1]
                return self.error(f"{name} calls itself without end", syntax, " -> ".join(cycle))
        return None

    def error(self, message: str, syntax: Syntax, hint: str = "") -> GrammarError:
        return self.origin.error(message, syntax, hint)


def split_category(text: str) -> tuple[str, list[str]]:
    """`VP[fin, +]` as its name and its arguments."""
    match = _COMPLEX.fullmatch(text)
    return (match[1], [each.strip() for each in _ARGUMENT.findall(f",{match[2]}")]) if match else (text, [])


def join_category(name: str, arguments: list[str]) -> str:
    return f"{name}[{','.join(arguments)}]" if arguments else name
