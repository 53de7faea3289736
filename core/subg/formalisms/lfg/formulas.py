"""Constraints that no cell can hold: tests between two paths, along uncertain ones, or of negated groups."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Anchors

EXISTS, SAME, BEFORE, SUBSUMES = "exists", "same", "before", "subsumes"


class Stage(NamedTuple):
    """The rest of an uncertain path."""

    route: s.Route
    state: int
    anchors: Anchors
    distributed: bool = False
    """Passed down from a set, so that the next step must be a distributive attribute."""


class Hop(NamedTuple):
    """One step, with the nodes that its off-path constraints may mention."""

    step: s.Step
    anchors: Anchors = ()
    distributed: bool = False


class Named(NamedTuple):
    """A step by the attribute that another reference of the test spells."""

    reference: int


Leg = Hop | Stage | Named


class Reference(NamedTuple):
    start: Node | str
    """A node, or an atom."""
    legs: tuple[Leg, ...] = ()


class Test(NamedTuple):
    relation: str
    holds: bool
    references: tuple[Reference, ...]
    """Those that the relation is about, and then those that name attributes."""
    joint: int = -1
    """If its two paths have one anchor: how many steps they take together. Otherwise -1."""
    scope: str = ""
    """In what a mother demands: the part of the first node, hidden here, that the first step is about."""

    @property
    def sides(self) -> tuple[Reference, ...]:
        return self.references[: 1 if self.relation == EXISTS else 2]


class Group(NamedTuple):
    conjunctive: bool
    parts: tuple[Formula, ...]


class Not(NamedTuple):
    part: Formula


class Answer(NamedTuple):
    """What the mother will say to one of the questions that it has been asked."""

    number: int


answer_to = lru_cache(maxsize=256)(Answer)
"""Very many are kept, and nearly all are equal."""

Formula = bool | Test | Group | Not | Answer
FORMULAS = (Test, Group, Not)


def group(conjunctive: bool, formulas: Iterable[Formula]) -> Formula:
    parts: dict[Formula, None] = {}
    for formula in formulas:
        if isinstance(formula, Group) and formula.conjunctive == conjunctive:
            parts.update(dict.fromkeys(formula.parts))
        elif not isinstance(formula, bool):
            parts[formula] = None
        elif formula != conjunctive:
            return formula
    return Group(conjunctive, tuple(parts)) if len(parts) > 1 else next(iter(parts), conjunctive)


def negation(formula: Formula) -> Formula:
    return not formula if isinstance(formula, bool) else Not(formula)


def evaluated(formula: Formula, leaf: Callable[[Test | Answer], Formula]) -> Formula:
    match formula:
        case bool():
            return formula
        case Group(conjunctive, parts):
            return group(conjunctive, (evaluated(part, leaf) for part in parts))
        case Not(part):
            return negation(evaluated(part, leaf))
    return leaf(formula)


def renumbered(formula: Formula, numbers: Sequence[int]) -> Formula:
    """With its answers under other numbers, and its parts in order, so that equal verdicts look alike."""
    match formula:
        case Answer(number):
            return Answer(numbers[number])
        case Not(part):
            return Not(renumbered(part, numbers))
        case Group(conjunctive, parts):
            return Group(conjunctive, tuple(sorted((renumbered(part, numbers) for part in parts), key=repr)))
    return formula


def tests_in(formula: Formula) -> list[Test]:
    found, stack = [], [formula]
    while stack:
        match stack.pop():
            case Group(_, parts):
                stack += parts[::-1]
            case Not(part):
                stack.append(part)
            case Test() as test:
                found.append(test)
    return found


def bind(schema: s.Schema, holds: bool, node_of: Callable[[s.Anchor], Node]) -> Formula:
    """The formula which says that the schema is, or is not, satisfied."""
    match schema:
        case s.Check(inner, inner_holds):
            return bind(inner, holds == inner_holds, node_of)
        case s.And(parts) | s.Or(parts):
            return group(holds == isinstance(schema, s.And), (bind(part, holds, node_of) for part in parts))
        case s.Exists(designator):
            return _test(EXISTS, holds, [designator], node_of)
        case s.Equal(left, right):
            return _test(SAME, holds, [left, right], node_of)
        case s.Subsumes(left, right):
            return _test(SUBSUMES, holds, [left, right], node_of)
        case s.Member(element, container):
            test = _test(SAME, holds, [element, container], node_of)
            first, (start, legs), *names = test.references
            return test._replace(references=(first, Reference(start, (*legs, Hop(s.Step(s.MEMBER)))), *names))
        case s.Precedes(first_word, second_word):
            positions = [s.path(each, s.PRED, s.POSITION) for each in (first_word, second_word)]
            return _test(BEFORE, holds, positions, node_of)
    raise AssertionError(f"the reader let {schema} into a check")


def _test(
    relation: str, holds: bool, sides: Sequence[s.Designator], node_of: Callable[[s.Anchor], Node]
) -> Test:
    designators = list(sides)

    def reference(designator: s.Designator) -> Reference:
        match designator:
            case s.Anchor():
                return Reference(node_of(designator))
            case s.Symbol(name):
                return Reference(name)
            case s.Path(base, attributes):
                more: list[Leg] = [Hop(s.Step(attribute)) for attribute in attributes]
            case s.Uncertain(base, route):
                more = [
                    Stage(route.for_tests, 0, tuple((anchor, node_of(anchor)) for anchor in route.captured))
                ]
            case s.Computed(base, name_of):
                more = [Named(len(designators))]
                designators.append(name_of)
            case _:
                raise AssertionError(f"the reader let {designator} into a check")
        start, legs = reference(base)
        return Reference(start, (*legs, *more))

    anchors = [s.beginning(side)[0] for side in sides]
    is_joint = len(sides) == 2 and anchors[0] is not None and anchors[0] == anchors[1]
    references = tuple(reference(each) for each in designators)
    return Test(relation, holds, references, len(s.common_prefix(*sides)) if is_joint else -1)
