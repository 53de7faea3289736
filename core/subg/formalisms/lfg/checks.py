"""Constraints that no cell can hold: tests between two paths, along uncertain ones, or of negated groups.

A check is judged on the finished f-structure. It moves down its paths as their arcs become fixed,
and what is left of it waits in the edge.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, Cell
from subg.formalisms.lfg.workspace import Node, Workspace
from subg.limits import in_force

EXISTS, SAME, BEFORE = "exists", "same", "before"


class Stage(NamedTuple):
    """The rest of an uncertain path."""

    route: s.Route
    state: int
    captured: tuple[Node, ...]


class Hop(NamedTuple):
    """One step, with the nodes that its off-path constraints may mention."""

    step: s.Step
    anchors: tuple[tuple[s.Anchor, Node], ...] = ()


class Reference(NamedTuple):
    start: Node | str
    """A node, or an atom."""
    legs: tuple[Hop | Stage, ...] = ()


class Test(NamedTuple):
    relation: str
    holds: bool
    references: tuple[Reference, ...]


class Group(NamedTuple):
    conjunctive: bool
    parts: tuple[Test | Group, ...]


Formula = bool | Test | Group


class Horizon(Protocol):
    """What later constraints can still change."""

    def is_open(self, node: Node) -> bool: ...

    def fix(self, node: Node, attribute: str) -> bool:
        """Whether the arc can no longer change. If so, the caller will rely on it."""


def bind(schema: s.Schema, holds: bool, node_of: Callable[[s.Anchor], Node]) -> Formula:
    """The formula which says that the schema is, or is not, satisfied."""

    def reference(designator: s.Designator, *more: str) -> Reference:
        match s.path(designator, *more):
            case s.Anchor() as anchor:
                return Reference(node_of(anchor))
            case s.Symbol(name):
                return Reference(name)
            case s.Path(base, attributes):
                start, legs = reference(base)
                return Reference(start, (*legs, *(Hop(s.Step(attribute)) for attribute in attributes)))
            case s.Uncertain(base, route):
                start, legs = reference(base)
                return Reference(start, (*legs, Stage(route, 0, tuple(map(node_of, route.captured)))))
        raise AssertionError(f"the reader let {designator} into a check")

    match schema:
        case s.Check(inner, inner_holds):
            return bind(inner, holds == inner_holds, node_of)
        case s.And(parts) | s.Or(parts):
            return group(holds == isinstance(schema, s.And), (bind(part, holds, node_of) for part in parts))
        case s.Exists(designator):
            return Test(EXISTS, holds, (reference(designator),))
        case s.Equal(left, right):
            return Test(SAME, holds, (reference(left), reference(right)))
        case s.Member(element, container):
            return Test(SAME, holds, (reference(element), reference(container, s.MEMBER)))
        case s.Precedes(first, second):
            return Test(
                BEFORE, holds, (reference(first, s.PRED, s.POSITION), reference(second, s.PRED, s.POSITION))
            )
    raise AssertionError(f"the reader let {schema} into a check")


def group(conjunctive: bool, formulas: Iterable[Formula]) -> Formula:
    parts: dict[Test | Group, None] = {}
    for formula in formulas:
        if isinstance(formula, Group) and formula.conjunctive == conjunctive:
            parts.update(dict.fromkeys(formula.parts))
        elif not isinstance(formula, bool):
            parts[formula] = None
        elif formula != conjunctive:
            return formula
    return Group(conjunctive, tuple(parts)) if len(parts) > 1 else next(iter(parts), conjunctive)


class Checker:
    def __init__(self, workspace: Workspace, horizon: Horizon) -> None:
        self.workspace = workspace
        self.horizon = horizon

    def reduce(self, formula: Formula, trail: tuple[Test, ...] = ()) -> Formula:
        """The truth of the formula, or what is left of it to judge later."""
        if isinstance(formula, bool):
            return formula
        if isinstance(formula, Group):
            return group(formula.conjunctive, (self.reduce(part, trail) for part in formula.parts))
        test = formula._replace(references=tuple(map(self._current, formula.references)))
        if test in trail:  # A cycle in the f-structure leads to nothing new.
            return not test.holds
        if trail:
            in_force()._check("nesting", len(trail), "the path that a constraint follows")
        if (verdict := self._evident(test)) is not None:
            return verdict == test.holds
        for index in range(len(test.references)):
            if (next_formula := self._advance(test, index)) is not None:
                return self.reduce(next_formula, (*trail, test))
        return self._conclude(test)

    def _current(self, reference: Reference) -> Reference:
        start, legs = reference
        if isinstance(start, str):
            return reference
        if not legs and not self.horizon.is_open(start.find()):
            self.workspace.definite(start)
        return Reference((not legs and self.workspace.atom(start)) or start.find(), legs)

    def _evident(self, test: Test) -> bool | None:
        """The verdict, if what is known already settles it whatever is added."""
        ends: list[Node | str] = []
        for start, legs in test.references:
            for leg in legs:
                if isinstance(start, str) or isinstance(leg, Stage) or leg.step != s.Step(leg.step.attribute):
                    return None
                if leg.step.attribute not in start.arcs or self.workspace.is_set(start):
                    return None
                start = start.arcs[leg.step.attribute].find()
            if isinstance(start, Node):
                cell = self.workspace.cell(start)
                if not isinstance(cell, Cell) or cell.value == ABSENT:
                    return None
                start = cell.value if cell.is_atom else start
            ends.append(start)
        match test.relation, ends:
            case "before", [str(first), str(second)]:
                return int(first) < int(second)
            case "same", [str(first), str(second)]:
                return first == second
        return True if test.relation == EXISTS or (test.relation == SAME and ends[0] is ends[1]) else None

    def _advance(self, test: Test, index: int) -> Formula | None:
        """The test with one reference moved a step, if it can move yet."""
        start, legs = test.references[index]
        if not legs:
            return None
        leg, rest = legs[0], legs[1:]

        def moved(node: Node | str, *remaining: Hop | Stage) -> Test:
            references = (*test.references[:index], Reference(node, remaining), *test.references[index + 1 :])
            return test._replace(references=references)

        if isinstance(start, str):
            is_optional = isinstance(leg, Stage) and leg.state in leg.route.automaton.finals
            return moved(start, *rest) if is_optional else not test.holds
        if isinstance(leg, Stage):
            automaton = leg.route.automaton
            # A stage with nothing left to do is dropped, so that a last step is seen to be the last.
            anchors = tuple(zip(leg.route.captured, leg.captured, strict=True))
            options = [
                moved(
                    start,
                    Hop(step, anchors),
                    *[leg._replace(state=target)] * bool(automaton.arcs[target]),
                    *rest,
                )
                for step, target in automaton.arcs[leg.state]
            ]
            return group(
                not test.holds, [*([moved(start, *rest)] if leg.state in automaton.finals else []), *options]
            )

        step = leg.step
        if not step.upward and self.workspace.lacks(start, step.attribute):
            return not test.holds
        is_last_climb = step.upward and not rest and not step.off_path and test.relation == EXISTS
        if is_last_climb and self._neighbours(start, step) and self.workspace.definite(start).value != ABSENT:
            return test.holds
        if not self._is_fixed(start, step):
            return None
        if (
            not step.upward
            and self.workspace.is_set(start)
            and self.workspace.policy.distributes(step.attribute)
        ):
            return group(True, (moved(member, *legs) for member in self.workspace.conjuncts(start)))

        def arrive(node: Node) -> Formula:
            if step.off_path is None:
                return moved(node, *rest)
            holder, value = (node, start) if step.upward else (start, node)
            nodes = {**dict(leg.anchors), s.OFF_PATH_HOLDER: holder, s.OFF_PATH_VALUE: value}
            return group(test.holds, [bind(step.off_path, test.holds, nodes.__getitem__), moved(node, *rest)])

        return group(not test.holds, map(arrive, self._neighbours(start, step)))

    def _is_fixed(self, node: Node, step: s.Step) -> bool:
        if step.upward or step.attribute == s.MEMBER:
            return not self.horizon.is_open(node)
        self.workspace.touch(node, step.attribute)
        # A structure with a PRED is no set, so an arc that it has is the only way on.
        settled = (
            step.attribute in node.arcs and self.workspace.has_pred(node) and not self.workspace.is_set(node)
        )
        return settled or self.horizon.fix(node, step.attribute)

    def _neighbours(self, node: Node, step: s.Step) -> list[Node]:
        if step.upward:
            return self.workspace.parents(node, step.attribute)
        if step.attribute == s.MEMBER:
            return self.workspace.exact_members(node)
        return [node.arcs[step.attribute].find()] if step.attribute in node.arcs else []

    def _conclude(self, test: Test) -> Formula:
        """A closed value that is not an atom can never become the same as anything else."""
        for start, legs in test.references:
            if isinstance(start, Node) and not legs and not self.horizon.is_open(start):
                return not test.holds
        return test
