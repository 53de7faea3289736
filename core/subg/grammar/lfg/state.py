"""The visible part of a workspace as an immutable value, equal for edges that nothing can tell apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from subg.grammar.lfg.cells import EMPTY, Cell, Varying
from subg.grammar.lfg.closing import count_fact
from subg.grammar.lfg.pending import Slot, nodes_in, substitute
from subg.grammar.lfg.view import View
from subg.grammar.lfg.visibility import MEMBERS
from subg.grammar.lfg.workspace import Node, Workspace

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
    nodes = [workspace.node() for _ in state.records]
    for node, record in zip(nodes, state.records, strict=True):
        cell, arcs, members, node.governs, node.linked, node.allowed, node.seals, *_ = record
        node.lost, node.emptied, node.merged = record.lost, record.emptied, record.merged
        node.cell = Varying(cell.variable + offset, cell.cells) if isinstance(cell, Varying) else cell
        node.arcs = {attribute: nodes[number] for attribute, number in arcs}
        node.members = [nodes[number] for number in members]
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
        node.arcs = {
            attribute: child
            for attribute, child in sorted(node.children(), key=itemgetter(0))
            if view.shows(node, attribute)
        }
        if node.governs:
            node.governs = frozenset(each for each in node.governs if view.shows(node, each))
        if node.members:
            members = node.elements()
            node.members = [member for member in members if member in view.masks]
            node.emptied |= len(node.members) < len(members)
            if not mask & MEMBERS:
                node.lost |= view.vias[node]


def _uses(view: View, anchors: Iterable[Node]) -> Counter[Node]:
    uses = Counter(anchors)
    for node in view.masks:
        uses.update([*node.arcs.values(), *node.members])
    return uses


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
        node: number
        for number, node in enumerate(each for each in own if not _is_plain_atom(workspace, each))
    }

    def name(node: Node) -> object:
        if node in numbers:
            return "own", numbers[node]
        return workspace.atom(node) if _is_plain_atom(workspace, node) else ("shared", ranks[node])

    def describe(node: Node) -> object:
        cell = workspace.definite(node)
        sets = [sorted(each or ()) for each in (cell.banned, node.governs, node.seals, node.lost)]
        arcs = [(attribute, name(child)) for attribute, child in node.arcs.items()]
        return cell[:3], sets, arcs, list(map(name, node.members)), node.allowed, node.emptied, node.merged

    return repr([name(member), *map(describe, numbers)])


def _is_plain_atom(workspace: Workspace, node: Node) -> bool:
    """Such an atom has no identity: whether two places share it makes no difference."""
    return bool(workspace.atom(node)) and not node.arcs and not node.seals and not workspace.is_unique(node)


class _Numbering:
    """Numbers nodes and variables in the order in which they are met."""

    def __init__(self, workspace: Workspace, uses: Counter[Node], roots: Sequence[Node]) -> None:
        self.workspace = workspace
        self.uses = uses
        self.held = uses - Counter(roots)
        self.numbers: dict[Node | str | None, int] = {}
        self.nodes: list[Node] = []
        self.records: list[Record] = []
        self.variables: dict[int, int] = {}

    def number(self, node: Node) -> int:
        node = node.find()
        key = self.workspace.atom(node) if _is_plain_atom(self.workspace, node) else node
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
        arcs = tuple(
            (name, self.number(child)) for name, child in node.arcs.items() if not self._is_blank(child)
        )
        members = tuple(map(self.number, node.members))
        implied = workspace.atom(node) or workspace.is_unique(node) or workspace.has_pred(node)
        linked = node.linked and node in self.held and not implied
        flags = node.allowed, node.seals, node.lost, node.emptied, node.merged
        return Record(cell, arcs, members, node.governs, linked, *flags)

    def _is_blank(self, node: Node) -> bool:
        return (
            self.uses[node] == 1 and not node.arcs and not node.seals and self.workspace.cell(node) == EMPTY
        )
