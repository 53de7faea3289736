"""The visible part of a workspace as an immutable value, equal for edges that nothing can tell apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from subg.formalisms.lfg.cells import EMPTY, FORBIDDEN, Cell, Varying
from subg.formalisms.lfg.closing import count_fact
from subg.formalisms.lfg.pending import Slot, nodes_in, substitute
from subg.formalisms.lfg.view import View
from subg.formalisms.lfg.visibility import MEMBERS
from subg.formalisms.lfg.workspace import Node, Workspace

# Two alike conjuncts show any clash that more of them could have with one another.
_COPIES_KEPT = 2


class Record(NamedTuple):
    """The fields of a `Node`, with numbers for nodes."""

    cell: Cell | Varying
    arcs: tuple[tuple[str, int], ...]
    members: tuple[int, ...]
    governs: frozenset[str] | None
    linked: bool
    allowed: int
    seals: frozenset[str]
    lost: frozenset[str]
    emptied: bool
    merged: bool


class State(NamedTuple):
    records: tuple[Record, ...]
    roots: tuple[int, ...]
    pending: tuple[Any, ...]
    ports: tuple[tuple[int, tuple[int, ...]], ...]
    """For each open variable, its size and the values still alive."""


def load(workspace: Workspace, state: State) -> list[Node]:
    """Add a copy of the state to the workspace, and return its roots."""
    offset = len(workspace.sizes)
    for size, alive in state.ports:
        workspace.variable(size, alive)
    nodes = [Node(record.cell) for record in state.records]
    workspace.adopt(nodes)
    for node, record in zip(nodes, state.records, strict=True):
        cell, arcs, members, node.governs, node.linked, node.allowed, node.seals = record[:7]
        if isinstance(cell, Varying):
            node.cell = Varying(cell.variable + offset, cell.cells)
        if arcs:
            node.arcs = {attribute: nodes[number] for attribute, number in arcs}
        if members or record.emptied:
            node.members = [nodes[number] for number in members]
            node.lost, node.emptied, node.merged = record[7:]
    workspace.pending += [substitute(item, Slot, lambda slot: nodes[slot.number]) for item in state.pending]
    return [nodes[number] for number in state.roots]


def save(workspace: Workspace, view: View, roots: Sequence[Node]) -> tuple[State, tuple[int, ...]]:
    """The state, and the workspace's variable behind each of its ports. This uses up the workspace."""
    roots = [root.find() for root in roots]
    _trim(view)
    for node in [node for node in view.masks if node.members]:
        _simplify_set(workspace, view, node, roots)
    uses = _uses(view, [*roots, *nodes_in(tuple(workspace.pending))])
    numbering = _Numbering(workspace, uses, roots)
    root_numbers = tuple(map(numbering.number, roots))
    numbering.finish()
    pending = [
        substitute(item, Node, lambda node: Slot(numbering.number(node))) for item in workspace.pending
    ]
    for node in view.masks:  # Parents that only an inside-out path can reach.
        if not uses[node] and node.arcs:
            numbering.number(node)
    numbering.finish()
    ports = tuple((workspace.sizes[each], tuple(workspace.alive[each])) for each in numbering.variables)
    return State(tuple(numbering.records), root_numbers, tuple(pending), ports), tuple(numbering.variables)


def _trim(view: View) -> None:
    """Cut the arcs and members that are out of sight."""
    for node, mask in view.masks.items():
        allowed, bits = view.allowed(node), view.policy.bits
        if node.arcs:
            node.arcs = {name: node.arcs[name].find() for name in sorted(node.arcs) if allowed & bits[name]}
        if node.governs:
            node.governs = frozenset([each for each in node.governs if allowed & bits[each]])
        if node.members:
            members = node.elements()
            node.members = [member for member in members if member in view.masks]
            node.emptied |= len(node.members) < len(members)
            if not mask & MEMBERS:
                node.lost |= view.vias[node]


def _uses(view: View, anchors: Iterable[Node]) -> Counter[Node]:
    found = list(anchors)
    for node in view.masks:
        found += node.arcs.values()
        found += node.members
    return Counter(found)


def _below(starts: Iterable[Node], avoiding: Node | None = None) -> dict[Node, None]:
    found: dict[Node, None] = {}
    stack = list(starts)
    while stack:
        node = stack.pop()
        if node not in found and node is not avoiding:
            found[node] = None
            stack += [*node.arcs.values(), *node.members]
    return found


def _simplify_set(workspace: Workspace, view: View, node: Node, roots: Sequence[Node]) -> None:
    """Flatten nested coordination and drop look-alike conjuncts, so that long lists stay packed."""
    if node not in view.masks or view.masks[node] & MEMBERS:
        return
    anchors = [*roots, *nodes_in(tuple(workspace.pending))]
    uses = _uses(view, anchors)
    flat: list[Node] = []
    queue = list(node.members)
    for member in queue:
        if member.members and uses[member] == 1 and member is not node:
            queue += member.members
            node.emptied |= member.emptied
            node.merged |= member.merged
            member.members, member.arcs = [], {}
        else:
            flat.append(member)
    node.members = list(dict.fromkeys(flat))
    if len(node.members) <= _COPIES_KEPT:
        return

    anchors += [each for each in view.masks if not uses[each]]
    ranks = {each: rank for rank, each in enumerate(_below(anchors))}
    alike: dict[str, list[tuple[Node, list[Node]]]] = {}
    for member in node.members:
        outside = _below(anchors, avoiding=member)
        own = [each for each in _below([member]) if each not in outside] if uses[member] == 1 else []
        alike.setdefault(_signature(workspace, member, own, ranks), []).append((member, own))
    node.members = [member for key in sorted(alike) for member, _ in alike[key][:_COPIES_KEPT]]
    for _, own in (copy for copies in alike.values() for copy in copies[_COPIES_KEPT:]):
        node.merged = True
        for each in own:
            del view.masks[each]
        for each in own:
            for attribute, value in each.arcs.items():
                if value not in view.masks or workspace.atom(value) or workspace.has_pred(value):
                    count_fact(workspace, view, attribute, value)


def _signature(workspace: Workspace, member: Node, own: list[Node], ranks: dict[Node, int]) -> str:
    """Equal for members whose own nodes are alike, and which share the same other nodes."""
    for node in own:
        workspace.definite(node)
    numbers = {
        node: number for number, node in enumerate(each for each in own if not _plain_atom(workspace, each))
    }

    def name(node: Node) -> object:
        if node in numbers:
            return "own", numbers[node]
        return _plain_atom(workspace, node) or ("shared", ranks[node])

    def describe(node: Node) -> object:
        cell = workspace.definite(node)
        sets = [sorted(each or ()) for each in (cell.banned, node.governs, node.seals, node.lost)]
        arcs = [(attribute, name(child)) for attribute, child in node.arcs.items()]
        return cell[:3], sets, arcs, list(map(name, node.members)), node.allowed, node.emptied, node.merged

    return repr([name(member), *map(describe, numbers)])


def _plain_atom(workspace: Workspace, node: Node) -> str | None:
    """Such an atom has no identity: whether two places share it makes no difference."""
    cell = workspace.cell(node)
    return (
        cell.value
        if type(cell) is Cell and cell.is_atom and not (cell.unique or node.arcs or node.seals)
        else None
    )


class _Numbering:
    """Numbers nodes and variables in the order in which they are met."""

    def __init__(self, workspace: Workspace, uses: Counter[Node], roots: Sequence[Node]) -> None:
        self.workspace = workspace
        self.uses = uses
        self.roots = roots
        self.numbers: dict[Node | str | None, int] = {}
        self.nodes: list[Node] = []
        self.records: list[Record] = []
        self.variables: dict[int, int] = {}

    def number(self, node: Node) -> int:
        node = node.find()
        key = _plain_atom(self.workspace, node) or node
        if key not in self.numbers:
            self.numbers[key] = len(self.nodes)
            self.nodes.append(node)
        return self.numbers[key]

    def finish(self) -> None:
        while len(self.records) < len(self.nodes):
            self.records.append(self._record(self.nodes[len(self.records)]))

    def _record(self, node: Node) -> Record:
        workspace = self.workspace
        cell = workspace.cell(node)
        if isinstance(cell, Varying):
            alive = workspace.alive[cell.variable]
            cells = tuple(each if value in alive else EMPTY for value, each in enumerate(cell.cells))
            cell = Varying(self.variables.setdefault(cell.variable, len(self.variables)), cells)
        arcs = (
            tuple(
                [
                    (name, self.number(each))
                    for name, each in node.arcs.items()
                    if not self._is_blank(node, name, each)
                ]
            )
            if node.arcs
            else ()
        )
        members = tuple(map(self.number, node.members)) if node.members else ()
        linked = node.linked and self.uses[node] > self.roots.count(node) and not self._is_linked_anyway(node)
        flags = node.allowed, node.seals, node.lost, node.emptied, node.merged
        return Record(cell, arcs, members, node.governs, linked, *flags)

    def _is_linked_anyway(self, node: Node) -> bool:
        return (
            bool(self.workspace.atom(node)) or self.workspace.is_unique(node) or self.workspace.has_pred(node)
        )

    def _is_blank(self, holder: Node, attribute: str, node: Node) -> bool:
        """Whether a node says nothing, or nothing that coherence does not."""
        if node.arcs or node.seals or self.uses[node] > 1:
            return False
        cell = self.workspace.cell(node)
        return cell == EMPTY or (cell == FORBIDDEN and self.workspace.lacks(holder, attribute))
