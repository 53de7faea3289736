"""Lambda terms, as SEM features hold them: beta reduction without capture, and NLTK's way of printing."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import count

from subg.structures.terms import Atom, Term, Var, show
from subg.support.errors import LimitError
from subg.support.limits import check_time, enforce, in_force
from subg.support.recursion import Recursive, run

NAME, APPLY, NOT, LAMBDA = "name", "apply", "-", "\\"
BINDERS = (LAMBDA, "exists", "all", "iota")

_MOST_REDUCTIONS = 100_000


class Expression(Term):
    """`kind` is NAME, APPLY, NOT, a binder or a connective. `name` is the name, or the bound variable."""

    def __init__(self, kind: str, *parts: Expression, name: str = "") -> None:
        self.kind = kind
        self.parts = parts
        self.name = name
        self.size: int = (kind != APPLY) + sum(part.size for part in parts)
        inner = frozenset[str]().union(*(part.free for part in parts))
        self.free: frozenset[str] = frozenset({name}) if kind == NAME else inner - {name}
        self.reducible: bool = any(part.reducible for part in parts) or (
            kind == APPLY and parts[0].kind == LAMBDA
        )

    @cached_property
    def variables(self) -> tuple[Var, ...]:
        return tuple(Var(name) for name in sorted(self.free) if name.startswith(("?", "@")))

    def evaluate(self, bindings: Mapping[Var, Atom]) -> Expression:
        values = {
            variable.name: value if isinstance(value, Expression) else Expression(NAME, name=show(value))
            for variable, value in bindings.items()
        }
        return _bounded(run(_reduce(_bounded(run(_substitute(self, values))), count())))

    @cached_property
    def key(self) -> str:
        return run(_canonical(self, {}))

    def __str__(self) -> str:
        return run(_print(self))


def _bounded(expression: Expression) -> Expression:
    """Parts are shared, so a term can double at each step and cost nothing until it is spelt out."""
    enforce(in_force(), "structure", expression.size, "a lambda term")
    check_time()
    return expression


def _substitute(expression: Expression, values: Mapping[str, Expression]) -> Recursive[Expression]:
    values = {name: value for name, value in values.items() if name in expression.free}
    if not values:
        return expression
    if expression.kind == NAME:
        return values[expression.name]
    name = expression.name
    incoming = frozenset[str]().union(*(value.free for value in values.values()))
    if name in incoming:
        stem = "z" if name[0].islower() and name[0] != "e" else name[0]
        name = next(
            each for number in count(1) if (each := f"{stem}{number}") not in incoming | expression.free
        )
        values[expression.name] = Expression(NAME, name=name)
    parts = []
    for part in expression.parts:
        parts.append((yield _substitute(part, values)))
    return Expression(expression.kind, *parts, name=name)


def _reduce(expression: Expression, steps: count[int]) -> Recursive[Expression]:
    while expression.reducible:
        parts = list(expression.parts)
        if expression.kind == APPLY:
            parts[0] = yield _reduce(parts[0], steps)
            if parts[0].kind == LAMBDA:
                if next(steps) > _MOST_REDUCTIONS:
                    raise LimitError(f"a lambda term is still not reduced after {_MOST_REDUCTIONS:,} steps")
                expression = _bounded((yield _substitute(parts[0].parts[0], {parts[0].name: parts[1]})))
                continue
        for index, part in enumerate(parts):
            parts[index] = yield _reduce(part, steps)
        expression = Expression(expression.kind, *parts, name=expression.name)
    return expression


def _canonical(expression: Expression, bound: Mapping[str, int], depth: int = 0) -> Recursive[str]:
    """A spelling that does not depend on the names of bound variables. No name has the mark `!`."""
    if expression.kind == NAME:
        return f"!{bound[expression.name]}" if expression.name in bound else expression.name
    if expression.kind in BINDERS:
        bound, depth = {**bound, expression.name: depth}, depth + 1
    parts = []
    for part in expression.parts:
        parts.append((yield _canonical(part, bound, depth)))
    return f"<{expression.kind} {' '.join(parts)}>"


def _print(expression: Expression) -> Recursive[str]:
    kind = expression.kind
    if kind == NAME:
        return expression.name
    if kind == NOT:
        return f"-{(yield _print(expression.parts[0]))}"
    if kind in BINDERS:
        names = []
        while expression.kind == kind:
            names.append(expression.name)
            expression = expression.parts[0]
        return f"{kind}{'' if kind == LAMBDA else ' '}{' '.join(names)}.{(yield _print(expression))}"
    if kind == APPLY:
        arguments: list[str] = []
        while expression.kind == APPLY:
            arguments.append((yield _print(expression.parts[1])))
            expression = expression.parts[0]
        function = yield _print(expression)
        return f"{f'({function})' if expression.kind in (*BINDERS, NOT) else function}({','.join(reversed(arguments))})"
    sides = []
    for part in expression.parts:
        text = yield _print(part)
        sides.append(text[1:-1] if part.kind == kind and kind in "&|" else text)
    return f"({f' {kind} '.join(sides)})"
