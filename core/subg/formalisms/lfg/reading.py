"""The f-structures of one parse, read off its derivation.

Each arc and each value ends up hidden in exactly one step. So the steps' hidden parts need only be joined
at the nodes that they showed to one another. Nothing is solved, and nothing is chosen.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from subg.forest.graph import Derivation
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.cells import ABSENT, FORM, Cell
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.solver import Solver
from subg.formalisms.lfg.workspace import FormUse, Workspace
from subg.structures.features import FeatureStructure, Value


def read_structures(solver: Solver, derivation: Derivation) -> Mapping[int, FeatureStructure]:
    """By place in `derivation.alternatives`."""
    stack: list[Workspace] = []
    roots: dict[int, Node] = {}
    forms: list[FormUse] = []
    for place, alternative in enumerate(derivation.alternatives):
        move, variables = alternative.note
        workspace, own = solver.replay(move.source)
        values = dict(
            zip(workspace.numbered_variables(), map(derivation.assignment.get, variables), strict=False)
        )
        for node in workspace.nodes():
            if not isinstance(node.cell, Cell) and not node.shown:
                node.cell = node.cell.cells[values[node.cell.variable] or 0]
        step = move.source.step
        for daughter, state in reversed(
            list(zip(workspace.daughters, (step.earlier, step.daughter), strict=True))
        ):
            for above, below in zip(daughter.nodes, stack.pop().slots if state else (), strict=True):
                _join(above.find(), below.find())
        stack.append(workspace)
        forms += workspace.forms
        roots.update({place: own[0]} if own else {})
    reader = _Reader(solver.policy.bits, forms)
    return {place: reader.structure(node.find()) for place, node in roots.items()}


def _join(above: Node, below: Node) -> None:
    """The mother's node has the value, and each has attributes that the other lacks."""
    if above is not below:
        below.forward = above
        above.arcs = below.arcs | above.arcs
        above.members = below.members + above.members


class _Reader:
    """Turns nodes into the structures that users see."""

    def __init__(self, bits: Attributes, forms: Sequence[FormUse]) -> None:
        self.bits = bits
        self.forms = {use.node.find(): use for use in forms}
        self.structures: dict[Node, FeatureStructure] = {}
        self.unfilled: list[Node] = []

    def structure(self, root: Node) -> FeatureStructure:
        result = self._shell(root)
        while self.unfilled:
            node = self.unfilled.pop()
            structure = self.structures[node]
            members = {_atom(each.node) or each.node.find(): each.node.find() for each in node.members}
            structure.members = tuple(map(self._value, members.values()))
            for attribute, child in sorted(node.children(), key=lambda arc: (arc[0] != s.PRED, arc[0])):
                on_members = node.members and self.bits.distributes(attribute)
                if _cell(child).value != ABSENT and not on_members and not attribute.startswith(s.INTERNAL):
                    structure.arcs[attribute] = self._value(child)
        return result

    def _shell(self, node: Node) -> FeatureStructure:
        if node not in self.structures:
            self.structures[node] = FeatureStructure()
            self.unfilled.append(node)
        return self.structures[node]

    def _value(self, node: Node) -> Value:
        return _atom(node) or (self._form(node) if _cell(node).value == FORM else self._shell(node))

    def _form(self, node: Node, nested: bool = False) -> str:
        use = self.forms[node]

        def show(prefix: str, arguments: Sequence[s.Designator | None]) -> str:
            names = []
            for number, argument in enumerate(arguments, 1):
                value = use.arguments[f"{prefix}{number}"].find() if argument else None
                if isinstance(argument, s.Path):
                    names.append(" ".join(argument.attributes))
                elif value in self.forms and value and not nested:
                    names.append(self._form(value, nested=True))
                else:
                    names.append((_atom(value) or "_") if value else "NULL")
            return ",".join(names)

        name, form = _atom(use.name) or "_", use.form
        if not form.thematic and not form.nonthematic:
            return name
        return f"{name}<{show('ARG', form.thematic)}>{show('NOTARG', form.nonthematic)}"


def _cell(node: Node) -> Cell:
    cell = node.find().cell
    assert isinstance(cell, Cell)
    return cell


def _atom(node: Node) -> str | None:
    return cell.value if (cell := _cell(node)).is_atom else None
