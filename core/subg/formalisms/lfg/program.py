"""Schemata as the solver runs them: this is where a disjunction becomes a context variable or a split."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import COMPLEX, EMPTY, FORBIDDEN, NEEDED, NO_ATOM, Cell, join
from subg.formalisms.lfg.notation import spell

# Disjunctions nested in one another share a variable, unless it would have more values than this.
_MOST_BRANCHES = 256

Place = tuple[s.Anchor, tuple[str, ...]]


class Branch(NamedTuple):
    """Atomic assignments and tests: a cell for each place, and marks."""

    cells: dict[Place, Cell]
    marks: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Vary:
    """One of the branches holds, and a new variable says which."""

    branches: tuple[Branch, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Split:
    """One of the branches holds, and each gives an edge of its own."""

    branches: tuple[Program, ...]
    schema: s.Or

    def __repr__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return spell(self.schema)

    @cached_property
    def anchors(self) -> tuple[s.Anchor, ...]:
        return tuple(dict.fromkeys(part for part in s.parts_of(self.schema) if isinstance(part, s.Anchor)))

    @cached_property
    def starts(self) -> tuple[tuple[s.Anchor, str], ...]:
        """How each of its plain paths begins."""
        paths = (part for part in s.parts_of(self.schema) if isinstance(part, s.Path))
        return tuple(dict.fromkeys((p.base, p.attributes[0]) for p in paths if isinstance(p.base, s.Anchor)))

    @cached_property
    def can_wait(self) -> bool:
        """Not if it may give a daughter its function or a word its predicate, since the tree records those."""
        parts = list(s.parts_of(self.schema))
        below = sum(isinstance(part, s.Path | s.Uncertain) and part.base == s.DOWN for part in parts)
        return parts.count(s.DOWN) == below and s.Path(s.UP, (s.PRED,)) not in parts

    @cached_property
    def ways(self) -> int:
        """At most how many edges it makes."""
        return sum(prod(each.ways for each in branch if isinstance(each, Split)) for branch in self.branches)


@dataclass(frozen=True)
class Joint:
    """A schema between two paths from one anchor. Said of a set, it holds of each member by itself."""

    anchor: s.Anchor
    prefix: tuple[str, ...]
    """The attributes that both paths begin with."""
    schema: s.Equal | s.Member | s.Subsumes
    """What is left after those, with `FORK` for its anchor."""
    firsts: tuple[str, ...]
    """The attributes that either side of that may begin with."""

    @cached_property
    def anchors(self) -> tuple[s.Anchor, ...]:
        """Those that its off-path constraints mention."""
        routes = (part.route for part in s.parts_of(self.schema) if isinstance(part, s.Uncertain))
        return tuple(dict.fromkeys(anchor for route in routes for anchor in route.captured))


FORK = s.Anchor(f"{s.INTERNAL}fork")

Instruction = Vary | Split | Joint | s.Equal | s.Member | s.Subsumes | s.Agree | s.Concat | s.Check
Program = tuple[Instruction, ...]


def compile_schema(schema: s.Schema) -> Program:
    """Splits come last, so that a clash outside them is found once and not in each."""
    instructions: list[Instruction] = []
    for part in schema.parts if isinstance(schema, s.And) else (schema,):
        if isinstance(part, s.And):
            instructions += compile_schema(part)
        elif (branches := _atomic(part)) is not None:
            instructions.append(Vary(tuple(branches)))
        elif isinstance(part, s.Or):
            instructions.append(Split(tuple(map(compile_schema, _group_atomic(part))), part))
        elif isinstance(part, s.Exists | s.Precedes):
            instructions.append(s.Check(part))
        elif isinstance(part, s.Check) and part.holds and isinstance(part.schema, s.And):
            instructions += compile_schema(s.And(tuple(map(s.Check, part.schema.parts))))
        elif not isinstance(part, s.OtMark):
            instructions.append(_joint(part) or part)
    return tuple(sorted(instructions, key=lambda instruction: isinstance(instruction, Split)))


def is_contradictory(schema: s.Schema) -> bool:
    """Whether it only sets and tests atomic values, and no choice of its disjuncts is consistent."""
    return _atomic(schema) == []


def _joint(schema: s.Schema) -> Joint | None:
    if not isinstance(schema, s.Equal | s.Member | s.Subsumes):
        return None
    left, right = (getattr(schema, name) for name in schema.__match_args__)
    (anchor, first), (other, second) = s.beginning(left), s.beginning(right)
    if anchor is None or anchor != other:
        return None
    prefix = s.common_prefix(left, right)

    def forked(side: s.Designator) -> s.Designator:
        if isinstance(side, s.Path) and side.base == anchor:
            return s.Path(FORK, side.attributes[len(prefix) :])
        assert isinstance(side, s.Path | s.Uncertain)
        return replace(side, base=FORK if side.base == anchor else forked(side.base))

    if prefix:
        first, second = (s.beginning(forked(side))[1] for side in (left, right))
    return Joint(anchor, prefix, type(schema)(forked(left), forked(right)), first + second)


def _group_atomic(disjunction: s.Or) -> list[s.Schema]:
    """The branches, with the atomic ones gathered so that they share one edge."""
    atomic = s.Or(tuple(part for part in disjunction.parts if _atomic(part) is not None))
    if len(atomic.parts) < 2 or _atomic(atomic) is None:
        return list(disjunction.parts)
    return [atomic, *(part for part in disjunction.parts if _atomic(part) is None)]


def _atomic(schema: s.Schema) -> list[Branch] | None:
    """The consistent branches of a schema that only sets and tests atomic values; otherwise None."""
    match schema:
        case s.OtMark(name):
            return [Branch({}, (name,))]
        case s.Equal():
            if (found := _assignment(schema)) is None or found[1].instantiated:
                return None
            (anchor, attributes), symbol = found
            if not s.TO_RELATIVES.isdisjoint(attributes):
                return None
            holders = {(anchor, attributes[:end]): holder_cell(each) for end, each in enumerate(attributes)}
            return [Branch({**holders, (anchor, attributes): Cell(symbol.name)})]
        case s.Exists() | s.Check():
            return _atomic_test(schema, True)
        case s.Or(parts):
            options = _all_atomic(map(_atomic, parts))
            return None if options is None else [branch for each in options for branch in each]
        case s.And(parts):
            return _combinations(map(_atomic, parts))
    return None


def _atomic_test(schema: s.Schema, holds: bool) -> list[Branch] | None:
    match schema:
        case s.Check(inner, inner_holds):
            return _atomic_test(inner, holds == inner_holds)
        case s.Exists(designator) if place := _place(designator):
            return [Branch({place: NEEDED if holds else FORBIDDEN})]
        case s.Equal() if found := _assignment(schema):
            name = found[1].name
            return [Branch({found[0]: Cell(needed=name) if holds else Cell(banned=frozenset({name}))})]
        case s.And(parts) | s.Or(parts) if holds == isinstance(schema, s.And):
            return _combinations([_atomic_test(part, holds) for part in parts])
    return None


def _all_atomic(options: Iterable[list[Branch] | None]) -> list[list[Branch]] | None:
    """It stops at the first that is not, since the rest may be large."""
    found = []
    for option in options:
        if option is None:
            return None
        found.append(option)
    return found


def _combinations(options: Iterable[list[Branch] | None]) -> list[Branch] | None:
    if (lists := _all_atomic(options)) is None or prod(map(len, lists)) > _MOST_BRANCHES:
        return None
    return [merged for branches in product(*lists) if (merged := _merge(branches))]


def _merge(branches: tuple[Branch, ...]) -> Branch | None:
    cells: dict[Place, Cell] = {}
    for branch in branches:
        for place, cell in branch.cells.items():
            if (joined := join(cells.get(place, EMPTY), cell)) is None:
                return None
            cells[place] = joined
    return Branch(cells, tuple(mark for branch in branches for mark in branch.marks))


def _assignment(equation: s.Equal) -> tuple[Place, s.Symbol] | None:
    for one, other in ((equation.left, equation.right), (equation.right, equation.left)):
        if isinstance(other, s.Symbol) and (place := _place(one)):
            return place, other
    return None


def _place(designator: s.Designator) -> Place | None:
    match designator:
        case s.Anchor():
            return designator, ()
        case s.Path(s.Anchor() as anchor, attributes):
            return anchor, attributes
    return None


@lru_cache(maxsize=4096)
def holder_cell(attribute: str) -> Cell:
    """What defining an attribute says about the value that holds it."""
    return NO_ATOM if s.is_part_of_form(attribute) or s.is_projection(attribute) else COMPLEX
