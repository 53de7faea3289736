"""Keeping flawed edges few, in grammars whose every noun looks outward for its scope.

A flawed edge is kept only in case a demand mends it. Call a search *idle* if it climbs, and does nothing
where it ends but test values and name a projection whose existence no schema tests. An idle search mends
nothing, and causes no demand that could. So a flawed edge may drop its idle searches, and is then the same
as many others. It is no longer a true edge: if one takes part in a parse after all, the chart is built again.
"""

from __future__ import annotations

from collections.abc import Sequence

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE
from subg.formalisms.lfg.cells import ABSENT, EMPTY, Cell
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Search, nodes_in
from subg.formalisms.lfg.pruning import tree_of_target
from subg.formalisms.lfg.schemata import is_projection
from subg.formalisms.lfg.state import State
from subg.formalisms.lfg.view import View
from subg.formalisms.lfg.workspace import Workspace


def may_have_idle_searches(state: State) -> bool:
    return any(type(item) is Search and item.route.climbs for item in state.content.pending)


def drop_idle_searches(workspace: Workspace, roots: Sequence[Node]) -> None:
    view = View(workspace, roots, EVERY_ATTRIBUTE)
    trees = {id(item): _idle_tree(view, item) for item in workspace.pending if type(item) is Search}
    # A target that anything else in the edge refers to could pass values on.
    references = [*roots, *(child for node in workspace.nodes() for child in node.arcs.values())]
    references += [each.node for node in workspace.nodes() for each in node.members]
    references += nodes_in(tuple(workspace.pending))
    references += nodes_in(
        tuple([each for each in workspace.daughters[0].questions if not isinstance(each, Node)])
    )
    for item in list(workspace.pending):
        if (tree := trees.get(id(item))) and all(references.count(node) == 1 for node in tree):
            workspace.pending = [each for each in workspace.pending if each is not item]
            for node in tree:
                node.cell, node.arcs, node.flags = EMPTY, {}, n.DROPPED
            workspace.shape += 1


def _idle_tree(view: View, search: Search) -> list[Node] | None:
    start = search.node.cell
    if not search.route.climbs or search.awaiting or not isinstance(start, Cell) or start.value == ABSENT:
        return None
    tree = tree_of_target(view, search)
    for holder in tree or ():
        for attribute, child in holder.children():
            may_exist = holder is search.target and is_projection(attribute)
            if not isinstance(child.cell, Cell) or child.cell.is_atom or child.cell.unique:
                return None
            if child.cell.value != ABSENT and not may_exist:
                return None
    return tree
