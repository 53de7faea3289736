"""The whole f-structure of one parse. Edges keep only its visible part, so it is solved again."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, FORM
from subg.formalisms.lfg.closing import close
from subg.formalisms.lfg.solver import Outcome, every_way, new_workspace
from subg.formalisms.lfg.steps import perform
from subg.formalisms.lfg.visibility import Policy
from subg.formalisms.lfg.workspace import Chooser, Clash, Node, Workspace
from subg.grammar.structures import FeatureStructure, Value
from subg.limits import Limits


class Replay(NamedTuple):
    """One step of a derivation. Steps come in the order of a stack machine."""

    outcome: Outcome
    arity: int
    choices: Sequence[Hashable]
    """The options of `outcome.decisions`, with the values of variables filled in."""


def rebuild(policy: Policy, limits: Limits, steps: Sequence[Replay]) -> list[FeatureStructure | None]:
    """The f-structure at each step."""

    def attempt(search: Chooser) -> tuple[bool, list[FeatureStructure | None]]:
        own: deque[Hashable] = deque()
        # Uncertain paths may be walked in another order here, so their decisions are matched by name.
        late = Counter((each.name, each.option) for step in steps for each in step.outcome.late_decisions)

        def choose(name: Hashable, options: Sequence[Hashable]) -> int:
            if own:
                return options.index(own.popleft())
            fitting = [index for index, option in enumerate(options) if late[name, option]]
            if not fitting:
                raise Clash
            index = fitting[search(name, fitting) if len(fitting) > 1 else 0]
            late[name, options[index]] -= 1
            return index

        workspace = new_workspace(policy, limits, choose, scale=4 * len(steps))
        stack: list[list[Node]] = []
        nodes: list[Node | None] = []
        forms: list[tuple[Node, s.Form]] = []
        for outcome, arity, choices in steps:
            if outcome.operation is None:
                nodes.append(None)
                continue
            own.extend(choices)
            below = [stack.pop() for _ in range(arity)][::-1]
            roots, scope = perform(workspace, outcome.operation, below, contexts=False)
            stack.append(roots)
            nodes.append(roots[0])
            forms += scope.forms
        close(workspace, [])
        reader = _Reader(workspace, forms)
        return workspace.doomed, [reader.structure(node) if node else None for node in nodes]

    fallback: list[FeatureStructure | None] = []
    for doomed, structures in every_way(attempt, limits):
        if not doomed:
            return structures
        fallback = fallback or structures
    return fallback


class _Reader:
    """Turns nodes into the structures that users see."""

    def __init__(self, workspace: Workspace, forms: Sequence[tuple[Node, s.Form]]) -> None:
        self.workspace = workspace
        self.forms = {node.find(): form for node, form in forms}
        self.structures: dict[Node, FeatureStructure] = {}
        self.unfilled: list[Node] = []

    def structure(self, root: Node) -> FeatureStructure:
        result = self._shell(root.find())
        while self.unfilled:
            node = self.unfilled.pop()
            structure = self.structures[node]
            structure.members = tuple(map(self._value, node.elements()))
            for attribute, child in sorted(node.children(), key=lambda arc: (arc[0] != s.PRED, arc[0])):
                on_members = node.members and self.workspace.policy.distributes(attribute)
                exists = self.workspace.definite(child).value != ABSENT
                if exists and not on_members and not attribute.startswith(s.INTERNAL):
                    structure._values[attribute] = self._value(child)
        return result

    def _shell(self, node: Node) -> FeatureStructure:
        if node not in self.structures:
            self.structures[node] = FeatureStructure()
            self.unfilled.append(node)
        return self.structures[node]

    def _value(self, node: Node) -> Value:
        cell = self.workspace.definite(node)
        return cell.value if cell.is_atom else self._form(node) if cell.value == FORM else self._shell(node)

    def _form(self, node: Node, nested: bool = False) -> str:
        form = self.forms[node]

        def show(prefix: str, arguments: Sequence[s.Designator | None]) -> str:
            names = []
            for number, argument in enumerate(arguments, 1):
                value = node.arcs[f"{prefix}{number}"].find() if argument else None
                if isinstance(argument, s.Path):
                    names.append(" ".join(argument.attributes))
                elif value in self.forms and value and not nested:
                    names.append(self._form(value, nested=True))
                else:
                    names.append((self.workspace.atom(value) or "_") if value else "NULL")
            return ",".join(names)

        name = self.workspace.atom(node.arcs[s.NAME]) or "_"
        if not form.thematic and not form.nonthematic:
            return name
        return f"{name}<{show('ARG', form.thematic)}>{show('NOTARG', form.nonthematic)}"
