"""What an edge shows, as an immutable value. It is equal for edges that nothing can tell apart without asking."""

from __future__ import annotations

from typing import Any, NamedTuple

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.cells import Cell, Varying
from subg.formalisms.lfg.nodes import Membership, Node, Stub
from subg.formalisms.lfg.pending import Slot, substitute
from subg.formalisms.lfg.workspace import Mended, Workspace

Record = tuple[
    Cell | Varying, tuple[tuple[str, int], ...], tuple[tuple[int, bool], ...], int, int, int, int, int
]
"""A node's cell, arcs, members, flags, `governs` and `inherited`, and its hidden attributes and parents.

Other nodes are numbers. It is a plain tuple, since very many are made.
"""


class Content(NamedTuple):
    """An edge's first state has all that it shows. An answer to a demand has only what is new."""

    records: tuple[Record, ...]
    roots: tuple[int, ...]
    known: tuple[tuple[int, int], ...]
    """In an answer: each slot that was shown before and is mentioned again, with its record."""
    distinguished: tuple[int, ...]
    pending: tuple[Any, ...]
    questions: tuple[Any, ...]
    verdicts: tuple[Any, ...]
    """On all the tests that the edge has been told to watch."""
    ports: tuple[tuple[int, tuple[int, ...]], ...]
    """For each open variable, its size and the values still alive."""
    unfinished: int
    """How many choices the step has left to be resumed."""


class State:
    """There is one object for each content, so identity is equality."""

    __slots__ = ("content", "unfinished")

    def __init__(self, content: Content) -> None:
        self.content = content
        self.unfinished = content.unfinished


def load(workspace: Workspace, side: int, state: State) -> list[Node]:
    """Add what a daughter shows to the workspace, and return its roots."""
    content, daughter = state.content, workspace.daughters[side]
    offset = len(workspace.variables.sizes)
    for size, alive in content.ports:
        daughter.variables.append(workspace.variables.new(size, alive))
    nodes = [Node(record[0], record[3]) for record in content.records]
    workspace.everything += nodes
    workspace.changes += 1
    workspace.shape += 1
    slots, count = {number: slot for slot, number in reversed(content.known)}, len(daughter.nodes)
    if slots:
        fresh = [number for number in range(len(nodes)) if number not in slots]
        daughter.nodes += [nodes[number] for number in fresh]
        slots |= zip(fresh, range(count, len(daughter.nodes)), strict=True)
    else:
        daughter.nodes += nodes
    for number, (cell, arcs, members, _, governs, inherited, hidden, parents) in enumerate(content.records):
        node = nodes[number]
        if offset and type(cell) is Varying:
            node.cell = Varying(cell.variable + offset, cell.cells)
        if arcs:
            for attribute, child in arcs:
                node.arcs[attribute] = nodes[child]
            node.inherited = inherited
        if members:
            node.members = tuple([Membership(nodes[member], handed) for member, handed in members])
        if hidden or parents:
            node.stubs = (Stub(side, slots.get(number, count + number), hidden, parents),)
        node.governs = governs

    def node_at(slot: Slot) -> Node:
        return nodes[slot.number]

    workspace.pending += [substitute(each, Slot, node_at) for each in content.pending]
    daughter.questions += [
        nodes[each.number] if type(each) is Slot else substitute(each, Slot, node_at)
        for each in content.questions
    ]
    daughter.verdicts = content.verdicts
    for slot in content.distinguished:
        workspace.distinguish(daughter.nodes[slot])
    for slot, number in content.known:
        node = daughter.nodes[slot].find()
        if node.flags & n.DROPPED:
            raise Mended
        if node.flags & n.AWAITS_PARENT and _has_parent(workspace, content, number):
            workspace.entangle()
        workspace.unify(node, nodes[number])
    return [nodes[number] for number in content.roots]


def _has_parent(workspace: Workspace, content: Content, number: int) -> bool:
    """A waiting search may have been offered it already, when it was hidden."""
    bits = workspace.bits
    for _, arcs, members, _, _, inherited, *_ in content.records:
        climbed = bits.climbed & ~inherited
        if (number, False) in members or any(
            child == number and bits[name] & climbed for name, child in arcs
        ):
            return True
    return False
