"""Running CONCAT backwards, from a whole that is known while the grammar is read."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.xle.scope import Scope
from subg.formats.syntax import Syntax
from subg.support.errors import GrammarError
from subg.support.limits import enforce, in_force


class Call(NamedTuple):
    concat: s.Concat
    syntax: Syntax
    scope: Scope


def is_local(designator: s.Designator) -> bool:
    return isinstance(designator, s.Anchor) and designator.name.startswith("%") and designator != s.STEM


def may_run_backwards(concat: s.Concat) -> bool:
    return not all(isinstance(each, s.Symbol) or each == s.STEM for each in concat.pieces)


def with_pieces(
    schema: s.Schema,
    calls: Sequence[Call],
    supplied: Collection[s.Designator],
    stem: str | None,
    warnings: list[GrammarError],
) -> s.Schema:
    """Beside each CONCAT whose whole is known, put the ways to cut that up, as a disjunction.

    The CONCAT stays, so pieces that other schemata give choose among the ways, and no parse counts twice.
    `supplied` are the local names that some schema defines.
    """
    wholes: dict[s.Designator, str] = {s.STEM: stem} if stem else {}
    for part in schema.parts if isinstance(schema, s.And) else ():
        if isinstance(part, s.Equal) and isinstance(part.left, s.Path | s.Anchor):
            if isinstance(part.right, s.Symbol):
                wholes[part.left] = part.right.name
            elif part.right == s.STEM and stem:
                wholes[part.left] = stem
    cuts: dict[s.Part, s.Schema] = {}
    for concat, syntax, scope in calls:
        whole = concat.result.name if isinstance(concat.result, s.Symbol) else wholes.get(concat.result)
        if whole and all(isinstance(each, s.Symbol | s.Anchor | s.Path) for each in concat.pieces):
            cuts[concat] = _cuts(concat.pieces, whole)
        elif any(is_local(each) and each not in supplied for each in concat.pieces):
            message = (
                "subg runs CONCAT backwards only if the whole is written in the same entry or annotation"
            )
            hint = "this fails unless other schemata give each piece"
            warnings.append(scope.error(message, syntax, hint))

    def change(part: s.Part) -> s.Part | None:
        return s.conjoin([cuts[part], part]) if isinstance(part, s.Concat) and part in cuts else None

    return s.rewrite(schema, change) if cuts else schema


def _cuts(pieces: Sequence[s.Designator], whole: str) -> s.Schema:
    """No piece is empty."""
    ways: list[tuple[int, tuple[s.Schema, ...]]] = [(0, ())]
    for piece in pieces:
        if isinstance(piece, s.Symbol):
            ways = [(at + len(piece.name), found) for at, found in ways if whole.startswith(piece.name, at)]
            continue
        enforce(in_force(), "expansion", len(ways) * len(whole), "the ways to run CONCAT backwards")
        ways = [
            (end, (*found, s.Equal(piece, s.Symbol(whole[at:end]))))
            for at, found in ways
            for end in range(at + 1, len(whole) + 1)
        ]
    if complete := [s.conjoin(found) for at, found in ways if at == len(whole)]:
        return s.disjoin(complete)
    # Any pieces will do, since the CONCAT then fails. NEVER would erase the schemata beside it, and entries
    # with one text must mention the same attributes whatever their headwords are.
    return s.conjoin(s.Equal(each, s.Symbol(whole)) for each in pieces if not isinstance(each, s.Symbol))
