"""Options of a search that are sure to fail, and so need not be tried.

No demand can change a node that is out of reach, so only the items that are due there can. Call a search
*tame* if it climbs, and its target is a tree that hides nothing and that no other shares. Wherever such
searches end, no two nodes outside their targets become one. So if all those items are tame, a node outside
the targets gets no member and no parent, and no attribute or atom but those that the targets have.
"""

from __future__ import annotations

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, Cell
from subg.formalisms.lfg.formulas import FORMULAS
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Awaiting, Search
from subg.formalisms.lfg.reach import joined_by, within_reach
from subg.formalisms.lfg.searches import STOP, Option, steps_of
from subg.formalisms.lfg.view import View


def tree_of_target(view: View, search: Search) -> list[Node] | None:
    """Its nodes, with the target first. None unless the search is tame, as far as it alone can tell."""
    if search.adds_member or search.anchors or search.route.off_paths:
        return None
    nodes = [search.target.find()]
    if nodes[0] in view.parents:
        return None
    for node in nodes:
        if node.stubs or node.members or node.shown:
            return None
        for attribute, child in node.children() if node.arcs else ():
            if not view.is_plain_atom(child):
                if child in nodes or view.parents.get(child, [(attribute, node)]) != [(attribute, node)]:
                    return None
                nodes.append(child)
    return nodes


def may_have_hopeless(search: Search, options: list[Option]) -> bool:
    """Of a descending search only the waiting can be ruled out, and most have none."""
    return search.route.climbs or any(isinstance(each, Awaiting) for each in options)


class Pruner:
    """It stays valid until a search ends, or a daughter is asked."""

    def __init__(self, view: View) -> None:
        self.workspace = view.workspace
        self.reached = within_reach(view)[0]
        self.targets: set[Node] = set()
        self.attributes: set[str] = set()
        """Those of the targets, for which a descending search may be waiting. Climbing itself builds nothing."""
        self.atoms: set[str] = set()
        """Those under which they may add an atom."""
        self.wild: list[object] = []
        """The items that could do anything."""
        for item in view.due:
            if isinstance(item, FORMULAS) or not self.reached.isdisjoint(joined_by(view, item)):
                continue
            # A search that distributes over a set makes all its ends one.
            tree = tree_of_target(view, item) if type(item) is Search and item.route.climbs else None
            if tree is None or not self.targets.isdisjoint(tree) or self._may_be_atom(tree[0]):
                self.wild.append(item)
                continue
            self.targets.update(tree)
            for attribute, child in (arc for node in tree for arc in node.children()):
                self.attributes.add(attribute)
                self.atoms.update([attribute] * self._may_be_atom(child))

    def _may_be_atom(self, node: Node) -> bool:
        return not isinstance(node.cell, Cell) or node.cell.is_atom

    def hopeless(self, search: Search, options: list[Option]) -> list[Option]:
        node, target, found = search.node.find(), search.target.find(), list[Option]()
        # A search does nothing with its own target until it has stopped waiting.
        if any(each is not search for each in self.wild) or not self.workspace.has_all_schemata:
            return found
        if self._is_final(node) and isinstance(node.cell, Cell) and node.cell.value != ABSENT:
            names = {step.attribute for step in steps_of(search) if step.starred and not step.picks}
            may_come = not self.attributes.isdisjoint(names) or s.ANY in names
            is_first_pick = self.workspace.policy.is_plain and not search.awaiting
            found += (
                [Awaiting.SET] + [Awaiting.PICK] * (not is_first_pick) + [Awaiting.ATTRIBUTE] * (not may_come)
            )
        if STOP in options and not self.wild and target in self.targets and self._lacks_an_atom(target, node):
            found.append(STOP)
        return found

    def _is_final(self, node: Node) -> bool:
        return node not in self.reached and node not in self.targets

    def _lacks_an_atom(self, target: Node, site: Node) -> bool:
        """Whether the target needs an atom that the site will never have."""
        workspace, bits = self.workspace, self.workspace.bits
        stack: list[tuple[Node, Node | None]] = [(target, site)]
        seen = set(stack)
        while stack:
            wanted, found = stack.pop()
            for attribute, below in wanted.children():
                if found and workspace.is_set(found) and bits.distributes(attribute):
                    is_said = attribute in found.arcs or found.hidden_below() & bits[attribute]
                    pairs: list[tuple[Node, Node | None]] = [
                        (wanted, each) for each in workspace.members(found) if not is_said
                    ]
                elif found and (not self._is_final(found) or found.hidden_below() & bits[attribute]):
                    pairs = []
                else:
                    value = found.arcs[attribute].find() if found and attribute in found.arcs else None
                    if (
                        isinstance(below.cell, Cell)
                        and below.cell.needed >= "\1"
                        and self._stays_empty(attribute, value)
                    ):
                        return True
                    pairs = [(below, value)]
                stack += [pair for pair in pairs if pair not in seen]
                seen.update(pairs)
        return False

    def _stays_empty(self, attribute: str, value: Node | None) -> bool:
        if value is None:
            return attribute not in self.atoms
        if self._may_be_atom(value) or not self._is_final(value):
            return False
        return not self.atoms if value.flags & n.SHARED else attribute not in self.atoms
