"""The hidden part of each step as plain data: what `reading` would take from it in any parse."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from subg.chart.extraction import Note
from subg.forest.conditions import Variable
from subg.forest.graph import Derivation
from subg.forest.parts import Argument, Cases, Content, Form, Part, Sort
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, COMPLEX, FORM, STRUCTURE, Cell
from subg.formalisms.lfg.distribution import template_nodes
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.reading import read_structures
from subg.formalisms.lfg.solver import Outcome, Solver
from subg.formalisms.lfg.verdict import final_value
from subg.formalisms.lfg.workspace import FormUse
from subg.structures.features import FeatureStructure

_SORTS = {ABSENT: Sort.NOTHING, STRUCTURE: Sort.STRUCTURE, FORM: Sort.FORM}


class Structures:
    """The f-structures of a forest, for one parse or for one alternative."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._parts: dict[Outcome, Part] = {}

    def __call__(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        return read_structures(self._solver, derivation)

    def part(self, note: Note) -> tuple[Part, Sequence[Variable]]:
        if (outcome := note.move.source) not in self._parts:
            self._parts[outcome] = _Describer(self._solver, outcome).part()
        return self._parts[outcome], note.variables


class _Describer:
    def __init__(self, solver: Solver, outcome: Outcome) -> None:
        self.step = outcome.step
        self.workspace, self.roots = solver.replay(outcome)
        self.nodes: list[Node] = []
        self.places: dict[Node, int] = {}

    def part(self) -> Part:
        workspace = self.workspace
        slots = list(map(self._place, workspace.slots))
        states = self.step.earlier, self.step.daughter
        sides = [(each, state) for each, state in zip(workspace.daughters, states, strict=True) if state]
        below = [list(map(self._place, daughter.nodes)) for daughter, _ in sides]
        if self.roots:
            own = self._place(self.roots[0])
        else:
            # The steps that accept a sentence show no root, so they pass it up in a slot of its own.
            if not (roots := sides[-1][1].content.roots):
                below[-1].append(self._place(Node(COMPLEX)))
            slots.append(own := below[-1][roots[0] if roots else -1])
        forms = list(map(self._form, workspace.forms))
        sets = filter(workspace.is_set, workspace.nodes())
        templates = {each for node in sets for each in template_nodes(workspace, node)}
        for node in workspace.nodes():
            if node not in templates:
                self._place(node)
        arcs, members = [], []
        for place, node in enumerate(self.nodes):  # The list grows as values are met.
            arcs += [(place, attribute, self._place(child)) for attribute, child in self._arcs(node)]
            members += [(place, self._place(each)) for each in workspace.members(node)]
        return Part(list(map(self._content, self.nodes)), slots, below, own, arcs, members, forms)

    def _place(self, node: Node) -> int:
        if (node := node.find()) not in self.places:
            self.places[node] = len(self.nodes)
            self.nodes.append(node)
        return self.places[node]

    def _arcs(self, node: Node) -> list[tuple[str, Node]]:
        """A step that makes a set fetches its distributive attributes, so none is left in a step below."""
        is_set, distributes = self.workspace.is_set(node), self.workspace.bits.distributes
        is_form = self._content(node) is Sort.FORM
        return [
            (attribute, child)
            for attribute, child in sorted(node.children(), key=lambda arc: (arc[0] != s.PRED, arc[0]))
            if not (is_form or attribute.startswith(s.INTERNAL) or (is_set and distributes(attribute)))
        ]

    def _form(self, use: FormUse) -> Form:
        def arguments(prefix: str, written: Sequence[s.Designator | None]) -> tuple[Argument, ...]:
            return tuple(
                Argument(
                    self._place(use.arguments[f"{prefix}{number}"]) if each else None,
                    " ".join(each.attributes) if isinstance(each, s.Path) else "",
                )
                for number, each in enumerate(written, 1)
            )

        return Form(
            self._place(use.node),
            self._place(use.name),
            arguments("ARG", use.form.thematic),
            arguments("NOTARG", use.form.nonthematic),
        )

    def _content(self, node: Node) -> Content | Cases:
        def content(cell: Cell) -> Content:
            value = final_value(cell, node.shown is not None)
            return Sort.OPEN if value is None else _SORTS.get(value, value)

        if isinstance(cell := self.workspace.cell(node), Cell):
            return content(cell)
        contents = {each: content(cell.cells[each]) for each in self.workspace.variables.alive[cell.variable]}
        if len(distinct := set(contents.values())) == 1:
            return distinct.pop()
        return Cases(self.workspace.numbered_variables().index(cell.variable), contents)
