"""Lexical rules, such as `(^ OBJ) --> (^ SUBJ)`, which change the schemata that stand beside them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle.designators import NULL
from subg.limits import in_force


@dataclass(frozen=True)
class Rewrite:
    """Stands among schemata until it is applied."""

    old: s.Path
    new: s.Designator


class _Case(NamedTuple):
    schemata: tuple[s.Schema, ...]
    rewrites: tuple[Rewrite, ...]


def has_rewrites(schema: Any) -> bool:
    return (
        any(map(has_rewrites, schema.parts))
        if isinstance(schema, s.And | s.Or)
        else isinstance(schema, Rewrite)
    )


def apply_rewrites(schema: s.Schema, *, last_chance: bool) -> s.Schema:
    """Apply the rewrites of each disjunct at the same time.

    Those with no semantic form beside them are left for the caller's schemata, unless there is no caller.
    """
    if not has_rewrites(schema):
        return schema
    results = []
    for schemata, rewrites in _cases(schema):
        plain = s.conjoin(schemata)
        if last_chance or any(isinstance(part, s.Form) for part in s.parts_of(plain)):
            results.append(_rewritten(plain, rewrites))
        else:
            results.append(s.conjoin([plain, *rewrites]))  # type: ignore[list-item]
    return s.disjoin(results)


def _cases(schema: Any) -> list[_Case]:
    if isinstance(schema, Rewrite):
        return [_Case((), (schema,))]
    if not has_rewrites(schema):
        return [_Case((schema,), ())]
    if isinstance(schema, s.Or):
        return [case for part in schema.parts for case in _cases(part)]
    factors = list(map(_cases, schema.parts))
    in_force()._check("expansion", prod(map(len, factors)) * len(factors), "what the lexical rules make")
    return [
        _Case(
            tuple(each for case in cases for each in case.schemata),
            tuple(each for case in cases for each in case.rewrites),
        )
        for cases in product(*factors)
    ]


def _rewritten(schema: s.Schema, rewrites: tuple[Rewrite, ...]) -> s.Schema:
    def renamed(designator: s.Designator | None) -> s.Designator | None:
        """None, if the designator is suppressed."""
        for rewrite in rewrites:
            old = rewrite.old
            if (
                isinstance(designator, s.Path)
                and s.Path(designator.base, designator.attributes[: len(old.attributes)]) == old
            ):
                return (
                    None
                    if rewrite.new == NULL
                    else s.path(rewrite.new, *designator.attributes[len(old.attributes) :])
                )
        return designator

    def suppressed(part: s.Part) -> bool:
        inside = list(s.parts_of(part))
        arguments = [
            each
            for form in inside
            if isinstance(form, s.Form)
            for each in (*form.thematic, *form.nonthematic)
        ]
        return any(
            isinstance(each, s.Path) and each not in arguments and renamed(each) is None for each in inside
        )

    def change(part: s.Part) -> s.Part | None:
        match part:
            case s.Form(name, thematic, nonthematic):
                return s.Form(name, tuple(map(renamed, thematic)), tuple(map(renamed, nonthematic)))
            case s.Path():
                return renamed(part)
            case s.And() | s.Or():
                return None
        return s.ALWAYS if isinstance(part, s.Schema) and suppressed(part) else None

    return s.rewrite(schema, change)
