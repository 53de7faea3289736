"""Which hidden parts of an edge the rest of the parse could still change."""

from __future__ import annotations

from typing import Any

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.formulas import FORMULAS
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Search, nodes_in
from subg.formalisms.lfg.view import View


def joined_by(view: View, item: Any) -> list[Node]:
    """The nodes of a due item, of which a demand that reaches one could change all."""
    nodes = nodes_in(item)
    # A search leaves an enclosed set at once, even an open one.
    return nodes[1:] if type(item) is Search and item.route.climbs and nodes[0] in view.open else nodes


def within_reach(view: View) -> tuple[set[Node], set[int]]:
    """The nodes that a demand could ever change, and the daughters whose hidden parts it could.

    A demand starts at an open node. It goes along arcs, into any set that is not enclosed, up whatever
    an inside-out path climbs, and from one node of a waiting definition to its others.
    """
    workspace, opened = view.workspace, view.open
    reached: set[Node] = set()
    sides: set[int] = set()
    parents = view.parents if view.policy.survey.climbed else {}
    items = [joined_by(view, item) for item in view.due if not isinstance(item, FORMULAS)]
    stack = list(opened)
    while stack:
        while stack:
            node = stack.pop()
            while node.forward:
                node = node.forward
            if node in reached or (node not in opened and view.is_plain_atom(node)):
                continue
            reached.add(node)
            if node.arcs:
                stack += node.arcs.values()
            if node.members and not node.flags & n.ENCLOSED:
                stack += [each.node for each in node.members]
            if node in parents:
                stack += [holder for _, holder in parents[node]]
            for stub in node.stubs:
                if stub.side not in sides:
                    sides.add(stub.side)
                    stack += workspace.daughters[stub.side].nodes
        stack = [node for nodes in items if not reached.isdisjoint(nodes) for node in nodes]
        items = [nodes for nodes in items if reached.isdisjoint(nodes)]
    return reached, sides
