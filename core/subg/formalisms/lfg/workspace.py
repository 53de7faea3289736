"""One step of a derivation: its graph, its choices, and what it has told and asked the edges around it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple, Protocol

from subg.chart.engine import Literal
from subg.formalisms.lfg.cells import Cell
from subg.formalisms.lfg.graph import Graph
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.policy import Policy
from subg.formalisms.lfg.schemata import Form
from subg.formalisms.lfg.variables import Clash
from subg.support.limits import Limits


class Entangled(Exception):
    """A choice was made too early to be counted rightly, so the sentence needs the plain method."""


class Mended(Exception):
    """An edge that dropped its idle searches matters after all."""


class Outside(Protocol):
    """Where a step gets what it cannot work out."""

    def choose(self, count: int) -> int:
        """Fork: the solver runs once for each option."""

    def reply(self, side: int, demand: Any) -> Any:
        """Fork likewise for each state that a daughter answers a demand with."""


class Daughter:
    """What one of the edges below has shown, in all its answers so far."""

    __slots__ = ("nodes", "questions", "variables", "verdicts", "watching")

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.variables: list[int] = []
        self.questions: list[Any] = []
        self.watching: list[Any] = []
        self.verdicts: tuple[Any, ...] = ()
        """For each test that it watches."""


class FormUse(NamedTuple):
    node: Node
    form: Form
    name: Node
    arguments: dict[str, Node]


class Workspace(Graph):
    def __init__(self, policy: Policy, limits: Limits, outside: Outside, scale: int = 4) -> None:
        super().__init__(policy, limits, scale)
        self.outside = outside
        self.has_all_schemata = True
        """False while an explanation still holds some back."""
        self.forks = 0
        self.pending: list[Any] = []
        """Constraints that are not finished. They are tuples, with nodes anywhere inside."""
        self.walks: list[Any] = []
        """Searches that have left, for the sake of their trails."""
        self.copied_arcs: set[tuple[Node, str, Node]] = set()
        """Each node that subsumption has given an attribute or a member, with that and the value copied."""
        self.imposed: list[tuple[Node, Any, tuple[Node, ...]]] = []
        """Each set that has handed down a template, with the latest one and the members that have it."""
        self.marks: list[tuple[Hashable, Literal | None]] = []
        self.forms: list[FormUse] = []
        self.daughters = Daughter(), Daughter()
        self.slots: list[Node] = []
        """The nodes that the mother has been shown."""
        self.ports: list[int] = []
        """Likewise the variables."""
        self.questions: list[Any] = []
        """And what it has been asked."""
        self.asking_order: list[int] = []
        """For each of those, its place among the mother's answers."""
        self.requested: list[tuple[Node, int]] = []
        """The attributes that it has just asked to be shown."""
        self.watched: list[Any] = []
        """The tests that it wants to be kept told of."""

    def choose(self, count: int) -> int:
        if not count:
            raise Clash
        self.forks += count > 1
        return self.outside.choose(count) if count > 1 else 0

    def definite(self, node: Node) -> Cell:
        """The node's cell. If it depends on a variable, the edge is split by what it may be."""
        cell = self.cell(node)
        if isinstance(cell, Cell):
            return cell
        cases = self.variables.cases(cell)
        chosen = list(cases)[self.choose(len(cases))]
        self.variables.exclude(cell.variable, [v for case, vs in cases.items() if case != chosen for v in vs])
        self.changes += 1
        return chosen

    def numbered_variables(self) -> list[int]:
        """In the order that the forest has them: the ports of the edges below, and then the step's own."""
        inherited = [variable for each in self.daughters for variable in each.variables]
        return inherited + sorted(set(range(len(self.variables.sizes))) - set(inherited))

    def entangle(self) -> None:
        """The plain method chooses only when it knows all, so it takes nothing for granted."""
        if not self.policy.is_plain:
            raise Entangled
