"""Options of a search that are sure to fail, and so need not be tried.

An inside-out path often only reads what it finds, or hangs something from its projection. Call such a
search *idle*. An idle search defines no atom, no member and no ordinary attribute, and makes no two
existing nodes one. So while all other due items are idle, a node that is out of reach is as it will
stay: a search cannot wait there for more, or stop there and need an atom that is missing.
"""

from __future__ import annotations

from collections import Counter

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.cells import ABSENT, COMPOUND, STRUCTURE, Cell
from subg.formalisms.lfg.formulas import FORMULAS
from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.pending import Awaiting, Search, nodes_in
from subg.formalisms.lfg.searches import STOP, Option
from subg.formalisms.lfg.view import View


class Pruner:
    """It stays valid for as long as only idle searches move."""

    def __init__(self, view: View) -> None:
        self.workspace = view.workspace
        self.changes = view.workspace.changes
        defining = [item for item in view.due if not isinstance(item, FORMULAS)]
        trees = [self._tree(item) if type(item) is Search else None for item in defining]
        uses = Counter(node for tree in trees for node in tree or ())
        uses.update(node for item in (*defining, *view.waiting) for node in nodes_in(item))
        self.idle = {
            tree[0] for tree in trees if tree and all(uses[node] == 1 + (node is tree[0]) for node in tree)
        }
        """The targets of the idle searches."""
        self.busy = len(defining) - len(self.idle)
        self.reached = view.within_reach(self.idle)[0] if self.busy <= 1 else set()

    def is_idle(self, search: Search) -> bool:
        return search.target.find() in self.idle

    def is_alone(self, search: object) -> bool:
        """Whether every other due item is idle."""
        return self.busy == (not (isinstance(search, Search) and self.is_idle(search)))

    def _tree(self, search: Search) -> list[Node] | None:
        """The nodes of the target, if it is a tree that defines nothing but projections and what is in them."""
        if any(step.off_path for step in search.route.automaton.labels()):
            return None
        nodes = [search.target.find()]
        for node in nodes:
            cell = node.cell
            if not isinstance(cell, Cell) or cell.value not in (ABSENT, COMPOUND, STRUCTURE):
                return None
            if node.stubs or node.shown or node.governs or node.flags & ~(n.SHARED | n.SEMANTIC):
                return None
            for attribute, child in node.children():
                is_written = child.flags & n.SHARED or child.cell[0] != ABSENT
                if child in nodes or (node is nodes[0] and is_written and not s.is_projection(attribute)):
                    return None
                nodes.append(child)
        return nodes

    def hopeless(self, search: Search, options: list[Option]) -> list[Option]:
        if not self.is_alone(search) or not self.workspace.has_all_schemata:
            return []
        node, found = search.node.find(), list[Option]()
        if node not in self.reached and isinstance(node.cell, Cell) and node.cell.value != ABSENT:
            found += [each for each in options if isinstance(each, Awaiting)]
        if STOP in options and self.is_idle(search) and self._lacks_an_atom(search.target.find(), node):
            found.append(STOP)
        return found

    def _lacks_an_atom(self, target: Node, site: Node) -> bool:
        workspace, bits = self.workspace, self.workspace.bits
        if target in self.reached:
            return False
        stack: list[tuple[Node, Node | None]] = [(target, site)]
        seen = set(stack)
        while stack:
            wanted, found = stack.pop()
            assert isinstance(wanted.cell, Cell)
            if wanted.cell.needed >= "\1" and (
                found is None
                or (found not in self.reached and isinstance(found.cell, Cell) and not found.cell.is_atom)
            ):
                return True
            for attribute, below in wanted.children():
                if found is None:
                    pairs: list[tuple[Node, Node | None]] = [(below, None)]
                elif workspace.is_set(found) and bits.distributes(attribute):
                    # The set may have been told the atom, and is then about to hand it down.
                    is_said = attribute in found.arcs or found.hidden_below() & bits[attribute]
                    pairs = [] if is_said else [(wanted, each) for each in workspace.members(found)]
                elif found in self.reached or found.hidden_below() & bits[attribute]:
                    pairs = []
                else:
                    pairs = [(below, found.arcs[attribute].find() if attribute in found.arcs else None)]
                stack += [pair for pair in pairs if pair not in seen and pair[0] not in self.reached]
                seen.update(pairs)
        return False
