"""Handing down to the members of a set what has been said of it.

A set keeps the values of its distributive attributes as a *template*, until nothing above can add to it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import MEMBERS
from subg.formalisms.lfg.cells import ABSENT, Cell
from subg.formalisms.lfg.demands import fetch, leave, send
from subg.formalisms.lfg.nodes import Node, Stub
from subg.formalisms.lfg.pending import Fork, Search, Slot, Standing, current
from subg.formalisms.lfg.program import holder_cell
from subg.formalisms.lfg.schemata import MEMBER, PRED
from subg.formalisms.lfg.workspace import Workspace
from subg.support.limits import enforce


class Line(NamedTuple):
    """One arc of a template. Its holder is the member, or else the value of an earlier line."""

    holder: int
    attribute: str
    value: Cell | Node
    governed: bool = False


class Handout(NamedTuple):
    """For each member that a daughter hides: a template, or a path to follow."""

    node: Node
    content: tuple[Line, ...] | Search | Fork


def distribute(workspace: Workspace, node: Node) -> None:
    """This may be repeated at any time, and does nothing if nothing new has been said."""
    while fetch(workspace, _unshared(workspace, node.find())):
        pass
    node = node.find()
    lines = tuple(_template(workspace, node))
    if node.flags & n.NO_SET and not workspace.policy.is_plain:
        # Nearly always this is a phrase that merely competes for a function with a coordination.
        # Its PRED clashes whichever way the path went, which spares the plain method.
        lines = tuple(line for line in lines if line[:2] == (0, PRED) and workspace.has_pred(node))
    for line in lines:
        if (
            isinstance(line.value, Node)
            and workspace.bits[line.attribute] & workspace.bits.climbed & ~MEMBERS
        ):
            if line.value.flags & n.CLIMBED and not line.value.flags & n.HANDED:
                workspace.entangle()
            line.value.flags |= n.HANDED
    if lines:
        hand_out(workspace, Handout(node, lines))
    if node.flags & n.NO_SET:
        workspace.entangle()


def hand_out(workspace: Workspace, handout: Handout) -> None:
    node, content = handout.node.find(), handout.content
    is_template = not isinstance(content, Search | Fork)
    members = workspace.members(node)
    if isinstance(content, Search | Fork):
        for member in members:
            workspace.pending.insert(0, content._replace(node=member))
        if workspace.policy.is_plain:
            workspace.pending.append(Standing(node, content, tuple(members)))
    elif members:
        _impose_once(workspace, node, content, members)
    for place in [stub[:2] for stub in node.stubs if stub.attributes & MEMBERS]:
        node = node.find()
        [stub] = [each for each in node.stubs if each[:2] == place]
        if is_template and current(stub.handed) == current(content):
            continue
        if is_template:
            node.stubs = tuple(Stub(*each[:4], content) if each is stub else each for each in node.stubs)
        slot = Slot(stub.slot)
        sent = leave(workspace, content, stub) if isinstance(content, Search | Fork) else content
        send(workspace, stub.side, Handout(slot, sent))  # type: ignore[arg-type]


def distribute_order(workspace: Workspace, order: Search | Fork) -> None:
    """Each member carries it out by itself."""
    order.node.find().flags |= n.MEMBERS_KNOWN
    hand_out(workspace, Handout(order.node, order))


def serve_newcomers(workspace: Workspace, standing: Standing) -> bool:
    served = set(map(workspace.identity, standing.served))
    new = [each for each in workspace.members(standing.node.find()) if workspace.identity(each) not in served]
    if new:
        workspace.pending[workspace.pending.index(standing)] = standing._replace(
            served=(*standing.served, *new)
        )
        workspace.pending += [standing.order._replace(node=each) for each in new]
    return bool(new)


def template_nodes(workspace: Workspace, node: Node) -> list[Node]:
    """The nodes that only record what this set says of its members."""
    distributes = workspace.bits.distributes
    found: dict[Node, None] = {}
    stack = [child for attribute, child in node.children() if distributes(attribute)]
    while stack:
        if (each := stack.pop()) not in found and not workspace.is_shared(each):
            found[each] = None
            stack += [child for _, child in each.children()]
    return list(found)


def _unshared(workspace: Workspace, node: Node) -> list[tuple[Node, int, int]]:
    return [
        (node, workspace.bits.distributive, 0),
        *((each, -1, 0) for each in template_nodes(workspace, node)),
    ]


def _template(workspace: Workspace, node: Node) -> Iterator[Line]:
    bits, count = workspace.bits, 0
    holders = [(0, node)]
    for place, holder in holders:
        for attribute, child in sorted(holder.children(), key=lambda arc: arc[0]):
            if place or bits.distributes(attribute):
                count += 1
                governed = bool(holder.governs & bits[attribute])
                atom = workspace.atom(child)
                if workspace.is_shared(child) and (not atom or atom in bits.survey.instantiated):
                    yield Line(place, attribute, child, governed)
                else:
                    holders.append((count, child))
                    yield Line(place, attribute, workspace.definite(child), governed)
        for member in workspace.members(holder) if place else ():
            count += 1
            atom = None if workspace.is_unique(member) else workspace.atom(member)
            yield Line(place, MEMBER, Cell(atom) if atom else member)
        enforce(workspace.limits, "structure", count // workspace.scale, "a feature structure")


def _impose_once(workspace: Workspace, node: Node, lines: tuple[Line, ...], members: list[Node]) -> None:
    """A member keeps what it is given, though the mother may own that by the time of the next demand.

    A second copy would have to be unified with hers, which takes another demand, and so on without end.
    """
    served: set[Node] = set()
    others = []
    for entry in workspace.imposed:
        if entry[0].find() is not node:
            others.append(entry)
        elif current(entry[1]) == current(lines):
            served.update(map(Node.find, entry[2]))
    workspace.imposed = [*others, (node, lines, tuple(members))]
    for member in members:
        if member not in served:
            _impose(workspace, lines, member)


def _impose(workspace: Workspace, lines: tuple[Line, ...], member: Node) -> None:
    bits, values = workspace.bits, [member]
    for place, attribute, value, governed in lines:
        holder = values[place].find()
        if attribute == MEMBER:
            values.append(value if isinstance(value, Node) else _atom_of(workspace, holder, value))
            workspace.add_member(holder, values[-1], inherited=True)
            continue
        if isinstance(value, Node) or value.value != ABSENT:
            workspace.assign(holder, holder_cell(attribute))
        values.append(workspace.child(holder, attribute))
        if governed:
            workspace.govern(holder, bits[attribute])
        if isinstance(value, Node):
            holder.inherited |= bits[attribute] & bits.climbed
            workspace.unify(value, values[-1])
        else:
            workspace.assign(values[-1], value)


def _atom_of(workspace: Workspace, container: Node, cell: Cell) -> Node:
    alike = (each for each in workspace.members(container) if workspace.atom(each) == cell.value)
    return next(alike, None) or workspace.node(cell)
