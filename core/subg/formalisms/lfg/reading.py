"""The f-structures of one parse, read off its derivation.

Each arc and each value ends up hidden in exactly one step. So the steps' hidden parts need only be joined
at the nodes that they showed to one another. Nothing is solved, and nothing is chosen.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from subg.forest.graph import Derivation
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import Attributes
from subg.formalisms.lfg.cells import ABSENT, FORM, Cell, Varying
from subg.formalisms.lfg.nodes import Membership, Node
from subg.formalisms.lfg.solver import Outcome, Solver
from subg.formalisms.lfg.workspace import FormUse
from subg.structures.features import FeatureStructure, Value


class _Hidden(NamedTuple):
    """What a step hides, with numbers for nodes. Many parses share a step, and it is replayed only once."""

    cells: list[Cell | Varying]
    varying: list[tuple[int, int, Sequence[Cell]]]
    """Each node whose cell depends on a variable, with that variable's place in the note, and its cells."""
    arcs: list[tuple[int, list[tuple[str, int]]]]
    members: list[tuple[int, list[int]]]
    daughters: list[list[int]]
    """The slots of each edge below, from the last."""
    slots: list[int]
    own: int | None
    forms: list[tuple[int, s.Form, int, dict[str, int]]]


def read_structures(solver: Solver, derivation: Derivation) -> Mapping[int, FeatureStructure]:
    """By place in `derivation.alternatives`."""
    stack: list[list[Node]] = []
    roots: dict[int, Node] = {}
    forms: list[FormUse] = []
    for place, alternative in enumerate(derivation.alternatives):
        move, variables = alternative.note
        if (hidden := move.source.hidden) is None:
            hidden = move.source.hidden = _hidden(solver, move.source)
        nodes = list(map(Node, hidden.cells))
        for node, variable, cells in hidden.varying:
            nodes[node].cell = cells[derivation.assignment.get(variables[variable]) or 0]
        for node, arcs in hidden.arcs:
            nodes[node].arcs = {attribute: nodes[child] for attribute, child in arcs}
        for node, members in hidden.members:
            nodes[node].members = tuple([Membership(nodes[each]) for each in members])
        for slots in hidden.daughters:
            for above, below in zip(slots, stack.pop(), strict=True):
                _join(nodes[above].find(), below.find())
        stack.append([nodes[each] for each in hidden.slots])
        for node, form, name, arguments in hidden.forms:
            forms.append(
                FormUse(nodes[node], form, nodes[name], {key: nodes[each] for key, each in arguments.items()})
            )
        if hidden.own is not None:
            roots[place] = nodes[hidden.own]
    reader = _Reader(solver.policy.bits, forms)
    return {place: reader.structure(node.find()) for place, node in roots.items()}


def _hidden(solver: Solver, outcome: Outcome) -> _Hidden:
    workspace, own = solver.replay(outcome)
    nodes = list(dict.fromkeys(each.find() for each in workspace.everything))
    numbers = dict(zip(nodes, range(len(nodes)), strict=True))
    variables, states = workspace.numbered_variables(), (outcome.step.earlier, outcome.step.daughter)

    def number(node: Node) -> int:
        return numbers[node.find()]

    return _Hidden(
        [node.cell for node in nodes],
        [
            (number(node), variables.index(node.cell.variable), node.cell.cells)
            for node in nodes
            if isinstance(node.cell, Varying) and not node.shown
        ],
        [
            (number(node), [(name, number(child)) for name, child in node.arcs.items()])
            for node in nodes
            if node.arcs
        ],
        [(number(node), [number(each.node) for each in node.members]) for node in nodes if node.members],
        [
            list(map(number, each.nodes))
            for each, state in zip(workspace.daughters, states, strict=True)
            if state
        ][::-1],
        list(map(number, workspace.slots)),
        number(own[0]) if own else None,
        [
            (
                number(use.node),
                use.form,
                number(use.name),
                {key: number(each) for key, each in use.arguments.items()},
            )
            for use in workspace.forms
        ],
    )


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
