"""The part of a workspace that the rest of the parse can still see."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.pending import Join, Link, Lookup, Walk, nodes_in
from subg.formalisms.lfg.visibility import ABOVE, EVERYTHING, MEMBERS, SPENT, TOP, members_key
from subg.formalisms.lfg.workspace import Node, Workspace


class View:
    """For each node that stays in the edge, the attributes that do. With no roots, nothing stays."""

    def __init__(self, workspace: Workspace, roots: Sequence[Node], spent: int = 0) -> None:
        self.workspace = workspace
        self.policy = workspace.policy
        self.masks: dict[Node, int] = {}
        self.vias: dict[Node, frozenset[str]] = {}
        self._fixed: set[Node] = set()
        self._pred = self.policy.bit(s.PRED)
        self._spender = roots[0].find() if spent else None
        if self._spender:
            self._show(self._spender, self.policy.below(TOP) & ~spent, frozenset({TOP}))
        else:
            self._show_whole(roots)
        while self._show_what_waits() | self._show_parents():
            pass

    def is_open(self, node: Node) -> bool:
        return node in self.masks

    def allowed(self, node: Node) -> int:
        """A PRED always stays, because it is what stops two f-structures from unifying."""
        return self.masks[node] | MEMBERS | (0 if node.members or node.emptied else self._pred)

    def shows(self, node: Node, attribute: str) -> bool:
        return node in self.masks and bool(self.allowed(node) & self.policy.bit(attribute))

    def fix(self, node: Node, attribute: str) -> bool:
        """Whether the attribute is out of sight. If it is, `seal` makes any later mention of it noticed."""
        if self.shows(node, attribute):
            return False
        if node in self.masks:
            self._fixed.add(node)
        return True

    def seal(self) -> None:
        """Seal what was fixed. What could have spent attributes is sealed too, so that its edges are alike."""
        for node in self.masks:
            may_spend = node is self._spender or SPENT in node.seals
            if node in self._fixed or (may_spend and self.allowed(node) != EVERYTHING):
                self._seal(node)

    def _seal(self, node: Node) -> None:
        vias = self.vias[node]
        node.allowed &= self.allowed(node)
        if self._spender and TOP in vias:
            node.seals |= {SPENT}
        if node is not self._spender:
            node.seals |= (vias - self.policy.opened - {TOP}) or frozenset(map(members_key, vias))

    def hidden_arcs(self, node: Node) -> list[tuple[str, Node]]:
        """The arcs that go out of sight now, all fixed."""
        allowed, bits = self.allowed(node) if node in self.masks else 0, self.policy.bits
        hidden = [
            (attribute, child.find())
            for attribute, child in node.arcs.items()
            if not allowed & bits[attribute]
        ]
        if hidden:
            self.fix(node, hidden[0][0])
        return hidden

    def _show_whole(self, nodes: Iterable[Node]) -> bool:
        changes = [self._show(node.find(), self.policy.below(TOP), frozenset({TOP})) for node in nodes]
        return any(changes)

    def _show(self, first: Node, first_mask: int, first_vias: frozenset[str]) -> bool:
        changed = False
        stack = [(first, first_mask, first_vias)]
        while stack:
            node, mask, vias = stack.pop()
            old = self.masks.get(node)
            if old is not None:
                if not mask & ~old and vias <= self.vias[node]:
                    continue
                mask, vias = mask | old, vias | self.vias[node]
            self.masks[node], self.vias[node] = mask, vias
            changed = True
            allowed = self.allowed(node)
            for attribute, child in node.arcs.items():
                if allowed & self.policy.bits[attribute]:
                    stack.append((child.find(), self.policy.below(attribute), frozenset({attribute})))
            if node.members:
                inner = (
                    mask | self.policy.below(s.MEMBER)
                    if mask & MEMBERS
                    else mask & ~self.policy.nondistributive
                )
                stack += [(member, inner, vias) for member in node.elements() if inner]
        return changed

    def _show_what_waits(self) -> bool:
        """Keep whole whatever a waiting definition will touch."""
        if not self.workspace.pending:
            return False
        wanted: list[Node] = []
        links = [item for item in self.workspace.pending if isinstance(item, Link)]
        uses = Counter(node for link in links for node in nodes_in(link))
        for item in self.workspace.pending:
            match item:
                case Walk() if item.node.find() in self.masks:
                    wanted += nodes_in(item)
                case Lookup(_, name, _) if name.find() in self.masks:
                    wanted += nodes_in(item)
                case Join(pieces, _) if any(node in self.masks for node in nodes_in(pieces)):
                    wanted += nodes_in(item)
                case Link(first, _, excluded) if any(node in self.masks for node in nodes_in(item)):
                    subsumes = excluded is None and first.find() in self.masks
                    wanted += [
                        node for node in nodes_in(item) if subsumes or node in self.masks or uses[node] > 1
                    ]
        return self._show_whole(wanted)

    def _show_parents(self) -> bool:
        """Keep whatever an inside-out path could climb to."""
        upward, changed = self.policy.survey.upward, False
        for node in self.workspace.nodes() if upward else ():
            if not node.members and upward.isdisjoint(node.arcs):
                continue
            below = [*node.children(), *((s.MEMBER, member) for member in node.elements())]
            for attribute, child in below:
                if attribute in upward and child in self.masks and not self.workspace.atom(child):
                    bit = 0 if attribute == s.MEMBER else self.policy.bit(attribute)
                    if node not in self.masks:
                        changed |= self._show(node, self.policy.below(ABOVE) | bit, frozenset({ABOVE}))
                    elif bit & ~self.masks[node]:
                        changed |= self._show(node, bit, self.vias[node])
        return changed
