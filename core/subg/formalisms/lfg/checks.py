"""Judging constraints on what a step hides.

A verdict is never stored: it is reached again after each demand. Where it depends on an open node, the
mother is asked a *question*, whose answer comes down when the parse is complete. Where it depends on what
a daughter hides, see `watching`.
"""

from __future__ import annotations

from collections.abc import Container

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE, MEMBERS
from subg.formalisms.lfg.cells import ABSENT
from subg.formalisms.lfg.formulas import (
    SUBSUMES,
    Formula,
    Group,
    Hop,
    Leg,
    Named,
    Not,
    Reference,
    Stage,
    Test,
    bind,
    group,
    negation,
)
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import current
from subg.formalisms.lfg.relations import conclude, evident, is_plain
from subg.formalisms.lfg.searches import picked_by, takes
from subg.formalisms.lfg.watching import Watcher, can_be_watched, fetch_or_restart, is_unbounded
from subg.formalisms.lfg.workspace import Workspace
from subg.support.limits import check_time
from subg.support.recursion import Recursive, run

# The parts of a node that a daughter can be asked about.
_ATTRIBUTE, _PICKS, _EACH = "attribute", "picks", "each"


class Checker:
    def __init__(self, workspace: Workspace, still_open: Container[Node]) -> None:
        self.workspace = workspace
        self.open = still_open
        self.watcher = Watcher(workspace)
        self.touched: list[Node] = []
        """The nodes that the latest verdict rests on."""
        self._trail: set[Test] = set()

    def judge(self, formula: Formula) -> Formula:
        """The truth of the formula, in terms of tests at open nodes if need be."""
        self.touched = []
        return run(self._formula(formula))

    def _formula(self, formula: Formula) -> Recursive[Formula]:
        if isinstance(formula, Not):
            return negation((yield self._formula(formula.part)))
        if isinstance(formula, Group):
            parts = []
            for part in formula.parts:
                parts.append((yield self._formula(part)))
                if parts[-1] is (not formula.conjunctive):
                    break
            return group(formula.conjunctive, parts)
        if not isinstance(formula, Test):
            return formula
        test = self._current(formula)
        if test in self._trail:  # A cycle in the f-structure leads to nothing new.
            is_searching = any(isinstance(leg, Stage) for _, legs in test.sides for leg in legs)
            return test.holds == (test.relation == SUBSUMES and not is_searching)
        check_time()
        self.touched += [start for start, _ in test.references if isinstance(start, Node)]
        if isinstance(verdict := evident(self.workspace, test), bool):
            return verdict
        if (further := self._advance(test)) is None:
            return test._replace(scope="")
        self._trail.add(test)
        result: Formula = yield self._formula(further)
        self._trail.discard(test)
        return result

    def _current(self, test: Test) -> Test:
        workspace, references = self.workspace, []
        for start, legs in current(test.references):
            if isinstance(start, Node):
                if start not in self.open:
                    workspace.definite(start)
                if not (test.relation == SUBSUMES and workspace.is_unique(start)):
                    start = workspace.atom(start) or start
            references.append(Reference(start, legs))
        return test._replace(references=tuple(references))

    def _advance(self, test: Test) -> Formula | None:
        """The same test a step further on. None if only the mother can tell."""
        if test.joint >= 0 and not test.scope:
            return self._jointly(test)
        moving = [index for index, (_, legs) in enumerate(test.sides) if legs]
        if not moving:
            return conclude(self.workspace, test, self.open)
        # Steps that offer no choice can be taken in any order, which often leaves a test about one node.
        for index, (start, legs) in enumerate(test.sides if not test.scope else ()):
            is_single = isinstance(start, str) or (
                start not in self.open and not self.workspace.is_set(start)
            )
            if legs and is_single and is_plain(legs[0]):
                return self._step(test, index)
        index = moving[0]
        while (
            isinstance(leg := test.references[index].legs[0], Named) and test.references[leg.reference].legs
        ):
            index = leg.reference
        return self._step(test, index)

    def _jointly(self, test: Test) -> Formula | None:
        """Two paths from one anchor go through the same member of a set."""
        workspace, (first, second, *names) = self.workspace, test.references
        node = first.start
        if not isinstance(node, Node):
            return not test.holds
        if node in self.open:
            return None
        attributes = [name for each in (first, second) for name in _first_attributes(each.legs[0])]
        if workspace.is_set(node) and all(map(workspace.bits.distributes, attributes)):
            return self._each(test, 0)
        if not test.joint:
            return test._replace(joint=-1)
        fetch_or_restart(self.workspace, node, workspace.bits[attributes[0]])
        if attributes[0] not in node.arcs:
            return not test.holds
        moved = (Reference(node.arcs[attributes[0]], each.legs[1:]) for each in (first, second))
        return test._replace(references=(*moved, *names), joint=test.joint - 1)

    def _step(self, test: Test, index: int) -> Formula | None:
        workspace, (start, legs) = self.workspace, test.references[index]
        leg, rest = legs[0], legs[1:]
        if isinstance(leg, Named):
            name = test.references[leg.reference].start
            if isinstance(name, Node) and not workspace.atom(name):
                return None if name in self.open else not test.holds
            attribute = name if isinstance(name, str) else workspace.atom(name) or ""
            return _moved(test, index, start, Hop(s.Step(attribute)), *rest)
        if isinstance(start, str):
            is_optional = (
                isinstance(leg, Stage) and leg.state in leg.route.automaton.finals and not leg.distributed
            )
            return _moved(test, index, start, *rest) if is_optional else not test.holds
        if test.scope == _EACH:
            return self._each(test, index)
        if start in self.open and not self._is_ours(test, start, leg):
            return None
        if isinstance(leg, Stage):
            return self._branch(test, index, start, leg, rest)
        step, bits = leg.step, workspace.bits
        if step.picks:
            return self._pick(test, index, start, leg, rest)
        is_set = workspace.is_set(start)
        if step.attribute == s.ANY:
            fetch_or_restart(self.workspace, start, EVERY_ATTRIBUTE)
            names = [
                name
                for name in sorted(start.arcs)
                if takes(step, name) and not (is_set and bits.distributes(name))
            ]
            hops = [leg._replace(step=step._replace(attribute=name, excluded=())) for name in names]
            options: list[Formula] = [_moved(test, index, start, hop, *rest) for hop in hops]
            if is_set:
                options.append(
                    self._each(_moved(test, index, start, leg._replace(distributed=True), *rest), index)
                )
            return group(not test.holds, options)
        if not bits.distributes(step.attribute):
            if leg.distributed:
                return not test.holds
        elif is_set:
            return self._each(test, index)
        for stub in start.stubs:
            if stub.attributes & bits[step.attribute]:
                if is_unbounded(test) and can_be_watched(self.workspace, test, start):
                    return self.watcher.verdict(test, start, stub, _ATTRIBUTE)
                fetch_or_restart(self.workspace, start, bits[step.attribute])
        if step.attribute not in start.arcs:
            return not test.holds
        return _arrived(test, index, start, leg, start.arcs[step.attribute], rest)

    def _is_ours(self, test: Test, node: Node, leg: Leg) -> bool:
        """Whether the mother has asked about a part of an open node that is still hidden here."""
        if test.scope == _ATTRIBUTE and node.shown and isinstance(leg, Hop):
            return bool(node.shown.hidden & self.workspace.bits[leg.step.attribute])
        return test.scope == _PICKS

    def _branch(self, test: Test, index: int, node: Node, stage: Stage, rest: tuple[Leg, ...]) -> Formula:
        automaton, distributes = stage.route.automaton, self.workspace.bits.distributes
        options: list[Formula] = []
        if stage.state in automaton.finals and not stage.distributed:
            options.append(_moved(test, index, node, *rest))
        # As in a defining path, each conjunct finds its own way on.
        is_divided = self.workspace.is_set(node)
        divides = False
        for step, target in automaton.arcs[stage.state]:
            is_distributive = not step.picks and distributes(step.attribute)
            if is_divided and is_distributive:
                divides = True
                if step.attribute != s.ANY or stage.distributed:
                    continue
            elif stage.distributed and not is_distributive:
                continue
            further = [stage._replace(state=target, distributed=False)] if automaton.arcs[target] else []
            hop = Hop(
                step, stage.anchors if step.off_path else (), stage.distributed and step.attribute == s.ANY
            )
            options.append(_moved(test, index, node, hop, *further, *rest))
        if divides:
            options.append(
                _moved(test, index, node, stage._replace(distributed=True), *rest)._replace(scope=_EACH)
            )
        return group(not test.holds, options)

    def _each(self, test: Test, index: int) -> Formula:
        """The test holds of every member."""
        node, legs = test.references[index]
        assert isinstance(node, Node)
        hidden = self._hidden(test, index, node, _EACH, MEMBERS, 0)
        if test.joint < 0:
            return group(
                True, [*hidden, *(_moved(test, index, each, *legs) for each in self._members(test, node))]
            )
        first, second, *names = test.references
        return group(
            True,
            [
                *hidden,
                *(
                    test._replace(
                        references=(Reference(each, first.legs), Reference(each, second.legs), *names),
                        scope="",
                    )
                    for each in self._members(test, node)
                ),
            ],
        )

    def _members(self, test: Test, node: Node) -> list[Node]:
        """Of an open set, those that the mother cannot see."""
        found = self.workspace.memberships(node)
        return [
            each.node
            for each in found
            if node not in self.open or (each.hidden and not self.workspace.atom(each.node))
        ]

    def _pick(self, test: Test, index: int, node: Node, hop: Hop, rest: tuple[Leg, ...]) -> Formula:
        step = hop.step
        if step.upward:
            if node not in self.open and self.workspace.definite(node).value == ABSENT:
                return not test.holds
            hidden = self._hidden(test, index, node, _PICKS, 0, picked_by(self.workspace, [step]))
            others = [each for name, each in self.workspace.parents().get(node, ()) if takes(step, name)]
        else:
            hidden = self._hidden(test, index, node, _PICKS, MEMBERS, 0)
            others = self._members(test, node)
        return group(
            not test.holds, [*hidden, *(_arrived(test, index, node, hop, each, rest) for each in others)]
        )

    def _hidden(
        self, test: Test, index: int, node: Node, scope: str, members: int, parents: int
    ) -> list[Formula]:
        """What the test comes to on the members or parents that each daughter hides."""
        stubs = [stub for stub in node.stubs if stub.attributes & members or stub.parents & parents]
        if stubs and not can_be_watched(self.workspace, test, node):
            fetch_or_restart(self.workspace, node, members, parents)
        return [self.watcher.verdict(test, node, stub, scope) for stub in stubs]


def _first_attributes(leg: Leg) -> list[str]:
    if isinstance(leg, Stage):
        return [step.attribute for step, _ in leg.route.automaton.arcs[leg.state]]
    assert isinstance(leg, Hop)
    return [leg.step.attribute]


def _moved(test: Test, index: int, start: Node | str, *legs: Leg) -> Test:
    references = (*test.references[:index], Reference(start, legs), *test.references[index + 1 :])
    return test._replace(references=references, scope="")


def _arrived(test: Test, index: int, start: Node, hop: Hop, end: Node, rest: tuple[Leg, ...]) -> Formula:
    moved = _moved(test, index, end, *rest)
    if hop.step.off_path is None:
        return moved
    holder, value = (end, start) if hop.step.upward else (start, end)
    nodes = {**dict(hop.anchors), s.OFF_PATH_HOLDER: holder, s.OFF_PATH_VALUE: value}
    return group(test.holds, [bind(hop.step.off_path, test.holds, nodes.__getitem__), moved])
