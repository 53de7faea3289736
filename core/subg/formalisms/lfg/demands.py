"""What a step asks of the edges below it, when it needs something that they hide."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import MEMBERS
from subg.formalisms.lfg.nodes import Node, Stub
from subg.formalisms.lfg.pending import Fork, Search, Slot, current, portable, substitute
from subg.formalisms.lfg.state import load
from subg.formalisms.lfg.workspace import Workspace


class Request(NamedTuple):
    """Show these attributes of a node, and the parents that have it under those."""

    slot: int
    attributes: int
    parents: int = 0


class Demand(NamedTuple):
    """Nodes are slots. The daughter gives the next ones to those of the mother's that it has not met."""

    requests: tuple[Request, ...] = ()
    order: Any = None
    """Something to carry out or to watch, at a part that the daughter hides."""
    new_slots: int = 0


def _slots(workspace: Workspace, side: int) -> dict[Node, int]:
    return {node.find(): slot for slot, node in reversed(list(enumerate(workspace.daughters[side].nodes)))}


def in_slots(workspace: Workspace, side: int, item: Any) -> Any:
    """With a slot for each node that the daughter has met."""
    slots = _slots(workspace, side)
    return substitute(item, Node, lambda node: Slot(slots[node.find()]) if node.find() in slots else node)


def send(workspace: Workspace, side: int, order: Any) -> Any:
    """Have a daughter carry out an order, which is returned as sent. This forks, once for each answer."""
    nodes, slots = workspace.daughters[side].nodes, _slots(workspace, side)
    known, count = len(nodes), len(workspace.pending)

    def slot_of(node: Node) -> Slot:
        if (node := node.find()) not in slots:
            slots[node] = len(nodes)
            nodes.append(workspace.share(node))
        return Slot(slots[node])

    order = substitute(order, Node, slot_of)
    workspace.forks += 1
    load(workspace, side, workspace.outside.reply(side, Demand((), order, len(nodes) - known)))
    workspace.pending[count:] = [returned(workspace, each) for each in workspace.pending[count:]]
    return order


def fetch(workspace: Workspace, wanted: Iterable[tuple[Node, int, int]]) -> bool:
    """Make sure that no daughter hides these attributes, or parents, of these nodes. True if any did."""
    wanted, fetched = list(wanted), False
    while stubs := [
        (node.find(), stub, stub.attributes & attributes, stub.parents & parents)
        for node, attributes, parents in wanted
        for stub in node.find().stubs
        if stub.attributes & attributes or stub.parents & parents
    ]:
        _request(workspace, stubs)
        fetched = True
    return fetched


def fetch_clashing(workspace: Workspace, nodes: Iterable[Node]) -> bool:
    """Fetch whatever has two owners. Only then can the two values be unified. True if there was any."""
    bits, stubs = workspace.bits, []
    for node in nodes:
        owned = node.governs
        for attribute in node.arcs:
            owned |= bits[attribute]
        for place, stub in enumerate(node.stubs):
            # A daughter may know two slots to be one node, so it is asked through both.
            for other in node.stubs[place + 1 :]:
                if other.side == stub.side:
                    owned |= other.attributes & stub.attributes
            if clashing := owned & stub.attributes & ~MEMBERS:
                stubs.append((node, stub, clashing, 0))
            owned |= stub.attributes
    if stubs:
        _request(workspace, stubs)
    return bool(stubs)


def _request(workspace: Workspace, stubs: Sequence[tuple[Node, Stub, int, int]]) -> None:
    """One daughter is asked at a time, since its answer may change what is needed of the other."""
    side, requests = stubs[0][1].side, []
    for node, stub, attributes, parents in stubs:
        if stub.side != side:
            continue
        if (attributes & MEMBERS and node.flags & n.AWAITS_MEMBER) or (
            parents and node.flags & n.AWAITS_PARENT
        ):
            workspace.entangle()
        requests.append(Request(stub.slot, attributes, parents))
        rest = (
            each._replace(attributes=each.attributes & ~attributes, parents=each.parents & ~parents)
            if each[:2] == stub[:2]
            else each
            for each in node.stubs
        )
        node.stubs = tuple(each for each in rest if each.attributes or each.parents)
    load(workspace, side, workspace.outside.reply(side, Demand(tuple(sorted(set(requests))))))


def leave(workspace: Workspace, item: Search | Fork, stub: Stub) -> Any:
    """The item as it goes on in a daughter. A trail stays here, in case a cycle brings its search back."""
    if isinstance(item, Search) and item.trail:
        workspace.walks.append(item)
    return portable(item)._replace(node=Slot(stub.slot))


def returned(workspace: Workspace, item: Any) -> Any:
    """The item with the trail that it has left here, if any."""
    for left in reversed(workspace.walks) if type(item) is Search else ():
        if left.route is item.route and left.target.find() is item.target.find():
            return item._replace(trail=tuple(dict.fromkeys(current((*left.trail, *item.trail)))))
    return item
