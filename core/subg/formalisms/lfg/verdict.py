"""What the hidden part of a step comes to if no more is demanded of it: whether it is well formed, and its facts."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from subg.chart.engine import Literal
from subg.forest.fragments import Fact, Function
from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.cells import ABSENT, FORBIDDEN, FORM, SET, STRUCTURE, Cell
from subg.formalisms.lfg.distribution import template_nodes
from subg.formalisms.lfg.formulas import FORMULAS, Answer, Formula, Test, answer_to, evaluated, group
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Link, Standing, current, nodes_in
from subg.formalisms.lfg.reach import within_reach
from subg.formalisms.lfg.schemata import PRED
from subg.formalisms.lfg.searches import repeats_an_arc
from subg.formalisms.lfg.settling import Settled
from subg.formalisms.lfg.variables import Clash

NAMING = ""
"""In place of an attribute, where the value is the name in a semantic form."""


class OpenArc(NamedTuple):
    """A hidden arc whose value is the answer to a question."""

    attribute: str
    question: int
    is_allowed: bool
    """If not, coherence requires that there is no value."""


class Proviso(NamedTuple):
    """The part of a verdict that depends on the mother's answers."""

    requirement: Formula
    arcs: tuple[OpenArc, ...]
    answers: tuple[tuple[Formula | str, ...], ...]
    """To the questions of each daughter. A value is an atom, or ABSENT, FORM or STRUCTURE."""


@lru_cache(maxsize=1 << 14)
def fragment_of(attribute: str, value: str) -> Fact | Function | None:
    if value >= "\1":
        return Fact(attribute or PRED, value)
    return Function(attribute) if value == STRUCTURE and attribute else None


def final_value(cell: Cell, is_open: bool) -> str | None:
    """What a cell will be in any parse, as far as facts care. None if that is not known yet."""
    for value in (cell.value, cell.needed):
        if value >= "\1" or value == FORM:
            return value
        if value in (STRUCTURE, SET):
            return STRUCTURE
    if is_open:
        return ABSENT if cell == FORBIDDEN else None
    return ABSENT if cell.value == ABSENT else STRUCTURE


class Verdict:
    """Raises `Clash` if the step is ill formed where no demand can mend it."""

    def __init__(self, settled: Settled) -> None:
        self.view = view = settled.view
        self.workspace = workspace = view.workspace
        self.fragments: list[tuple[Hashable, Literal | None]] = list(workspace.marks)
        self.no_goods = list(workspace.variables.no_goods)
        self.questions: list[Any] = []
        """Those that the mother has not been asked before."""
        self._numbers = {current(each): number for number, each in enumerate(workspace.questions)}
        self._open_arcs: list[OpenArc] = []
        self._faults: list[list[Node]] = []
        """For each fault, the nodes where it could be mended."""

        if workspace.policy.is_plain and any(
            repeats_an_arc(workspace, each.trail) for each in workspace.walks
        ):
            raise Clash
        self._judge_nodes()
        for use in workspace.forms:
            self._count(use.node, NAMING, use.name.find(), True)
        for item in view.due:
            if not isinstance(item, (Link, Standing, *FORMULAS)):
                self._faults.append(nodes_in(item))
        self._faults += [touched for verdict, touched in settled.checks if verdict is False]
        self.is_doomed = bool(self._faults)

        sides = {stub.side for node in view.open for stub in node.stubs}
        if self._faults or not sides >= {
            stub.side
            for node in workspace.everything
            if node.stubs and not node.forward
            for stub in node.stubs
        }:
            reached, sides = within_reach(view)
            if any(reached.isdisjoint(nodes) for nodes in self._faults):
                raise Clash
        self.sealed = 0 not in sides, 1 not in sides
        """For each daughter, whether what it hides is now out of reach."""

        checks = [evaluated(each, self._ask) for each, _ in settled.checks if each is not False]
        requirement = group(True, checks) if checks else True
        answers = tuple([tuple(map(self._answer, each)) for each in settled.answers])
        self.watched = [evaluated(each, self._ask) for each in settled.watched]
        is_plain = requirement is True and not self._open_arcs and not any(answers)
        self.proviso = None if is_plain else Proviso(requirement, tuple(self._open_arcs), answers)
        workspace.questions += self.questions

    @property
    def places(self) -> tuple[int, ...]:
        """Once the step has handed over: the place of each of its questions among the mother's answers."""
        return tuple(self.workspace.asking_order)

    def _judge_nodes(self) -> None:
        workspace, view, bits = self.workspace, self.view, self.workspace.bits
        templates = {each for node in view.sets for each in template_nodes(workspace, node)}
        hidden, counted = view.hidden, ~bits.uncounted
        for node in workspace.everything:
            if node.forward or node in templates:
                continue
            if (judged := hidden.get(node)) is None:
                judged = -1
                if type(node.cell) is not Cell or node.cell.needed:
                    self._rule_out(node, node, lambda cell: cell.needed != ABSENT)
                if node.flags & n.SEMANTIC and (PRED not in node.arcs or view.is_plain_atom(node)):
                    self._rule_out(node, node, lambda cell: cell.value not in (ABSENT, SET))
            if judged and node.arcs:
                judged &= counted & bits.nondistributive if workspace.is_set(node) else counted
                for attribute, child in node.arcs.items():
                    if (bit := bits[attribute]) & judged:
                        self._count(node, attribute, child.find(), not bit & bits.governable & ~node.governs)

    def _rule_out(self, place: Node, node: Node, is_bad: Callable[[Cell], bool]) -> None:
        """Bad cases stay alive in the edge, since a demand could mend them."""
        cell = self.workspace.cell(node)
        if isinstance(cell, Cell):
            if is_bad(cell):
                self._faults.append([place])
            return
        alive = self.workspace.variables.alive[cell.variable]
        bad = frozenset(value for value in alive if is_bad(cell.cells[value]))
        if len(bad) == len(alive):
            self._faults.append([place])
        elif bad:
            self.no_goods.append(((cell.variable, bad),))

    def _count(self, holder: Node, attribute: str, node: Node, is_allowed: bool) -> None:
        """Record the fragment of a hidden arc."""
        cell, is_open = self.workspace.cell(node), node in self.view.open
        if isinstance(cell, Cell):
            cases: dict[str | None, list[int]] = {final_value(cell, is_open): []}
        else:
            cases = {}
            for each, values in self.workspace.variables.cases(cell).items():
                cases.setdefault(final_value(each, is_open), []).extend(values)
        if None in cases:
            self._open_arcs.append(OpenArc(attribute, self._ask(node).number, is_allowed))
        elif not is_allowed:
            self._rule_out(holder, node, lambda cell: final_value(cell, is_open) != ABSENT)
        else:
            for value, values in cases.items():
                if fragment := fragment_of(attribute, value or ABSENT):
                    is_certain = isinstance(cell, Cell) or len(cases) == 1
                    self.fragments.append((fragment, None if is_certain else (cell[0], frozenset(values))))  # type: ignore[arg-type]

    def _ask(self, question: Test | Answer | Node) -> Answer:
        if question not in self._numbers:
            self._numbers[question] = len(self.workspace.questions) + len(self.questions)
            self.questions.append(question)
        return answer_to(self._numbers[question])

    def _answer(self, answer: Formula | Node) -> Formula | str:
        if not isinstance(answer, Node):
            return evaluated(answer, self._ask)
        cell = self.workspace.cell(answer)
        value = final_value(cell, answer in self.view.open) if isinstance(cell, Cell) else None
        return self._ask(answer) if value is None else value
