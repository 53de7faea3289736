"""The part of a workspace that its edge shows. A node in it is *open*: the rest of the parse may add to it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE, MEMBERS
from subg.formalisms.lfg.cells import ABSENT, EMPTY, FORBIDDEN, SET, SOMETHING, Cell
from subg.formalisms.lfg.distribution import template_nodes
from subg.formalisms.lfg.formulas import FORMULAS, tests_in
from subg.formalisms.lfg.nodes import Membership, Node
from subg.formalisms.lfg.pending import Choice, Fork, Join, Link, Lookup, Search, nodes_in
from subg.formalisms.lfg.searches import Way, steps_of
from subg.formalisms.lfg.workspace import Workspace

BLANK = (EMPTY, FORBIDDEN)
_TREE_ANCHORS = (s.UP, s.DOWN, s.NODE, s.MOTHER_NODE)


class View:
    """Any view that holds the roots, and what was shown before, is exact. This one guesses at the cheapest."""

    def __init__(
        self,
        workspace: Workspace,
        roots: Sequence[Node],
        shows: int,
        kept: Iterable[tuple[Node, int]] = (),
        paused: bool = False,
    ) -> None:
        self.workspace = workspace
        self.policy = policy = workspace.policy
        self.open: dict[Node, int] = {}
        """For each open node, the attributes that it shows. Plain atoms are complete, so none is open."""
        self.waiting: list[Any] = []
        """The pending items that go up with the edge."""
        self.due: list[Any] = []
        """The others."""
        self.sets: list[Node] = []
        """The sets with something to hand down."""
        self._paused = paused
        self._always = policy.always_shown
        self._instantiated = policy.survey.instantiated
        self._first = None if workspace.slots or not roots else roots[0].find()

        distributive = workspace.bits.distributive
        for node in workspace.everything:
            if node.cell[0] != SET or node.forward:
                continue
            if node.arcs or node.flags & n.NO_SET or node.hidden_below() & distributive:
                self.sets.append(node)
        if self._first:
            self._show(self._first, shows)
            for node in workspace.nodes() if policy.is_plain else roots[1:]:
                self._show(node, EVERY_ATTRIBUTE)
        for node in workspace.slots:
            self._show(node, self.loosely(node))
        for node, mask in kept:
            self._show(node, mask)
        if self._first and policy.survey.climbed:
            self._show_nearby_climbs(self._first)
        if workspace.pending or self.sets:
            self._show_what_waits()

    def loosely(self, node: Node) -> int:
        """For a node that hangs from no attribute. Without a PRED, it is likely to be unified with something."""
        return 0 if self.workspace.has_pred(node) else EVERY_ATTRIBUTE

    def is_plain_atom(self, node: Node) -> bool:
        """Such an atom has no identity: whether two places share it makes no difference."""
        cell = node.cell if type(node.cell) is Cell else self.workspace.cell(node)
        return type(cell) is Cell and cell.value >= "\1" and cell.value not in self._instantiated

    def _show(self, first: Node, first_mask: int) -> None:
        opened, always = self.open, self._always
        if first in opened and not first_mask & ~opened[first]:
            return
        bits, below = self.workspace.bits, self.policy.foresight.below
        stack = [(first.find(), first_mask, self.policy.survey.longest)]
        while stack:
            node, mask, depth = stack.pop()
            cell = node.cell if type(node.cell) is Cell else self.workspace.cell(node)
            value = cell.value if type(cell) is Cell else SOMETHING
            if value == ABSENT:
                mask = EVERY_ATTRIBUTE
            elif value == SET:
                mask |= bits.distributive
            elif value >= "\1" and value not in self._instantiated:
                continue
            mask |= always
            if node in opened:
                if not mask & ~opened[node]:
                    continue
                mask |= opened[node]
            opened[node] = mask
            if node.arcs:
                if node.shown:
                    mask &= ~node.shown.hidden
                for attribute, child in node.arcs.items():
                    if bits[attribute] & mask:
                        while child.forward:
                            child = child.forward
                        if child.arcs:
                            stack.append((child, below(attribute) if depth > 0 else 0, depth - 1))
                        elif child.cell not in BLANK or not self._is_blank(node, attribute, child):
                            stack.append((child, below(attribute), 0))
            for member, _, hidden in node.members:
                if (node.shown and not hidden) or self.policy.is_plain or self._is_slight(member):
                    stack.append((member.find(), self.loosely(member), 0))

    def _is_blank(self, holder: Node, attribute: str, node: Node) -> bool:
        """Whether nothing else refers to a node, and it says nothing that coherence does not."""
        if node.flags & (n.SHARED | n.OCCUPIED) or node.arcs or node.stubs or node.shown or node.governs:
            return False
        return node.cell == EMPTY or (node.cell == FORBIDDEN and self.workspace.lacks(holder, attribute))

    def _is_slight(self, member: Node) -> bool:
        """A member that is an atom, or may become one, shows as long as its set does, which holds it once."""
        cell = self.workspace.cell(member)
        return not isinstance(cell, Cell) or cell.value == ABSENT or cell.is_atom

    def _show_nearby_climbs(self, root: Node) -> None:
        """Show the functions of the root that an inside-out path has reached, or could reach from an open node.

        Most options of such a path fail, but are known to only when their nodes are out of reach.
        """
        bits, opened = self.workspace.bits, self.open
        reached = [
            each.node.find() for each in self.workspace.pending if type(each) is Search and each.route.climbs
        ]
        functions = []
        for attribute, child in root.arcs.items():
            if child.forward:
                child = child.find()
            if is_climbed := (bit := bits[attribute]) & bits.climbed:
                functions.append((bit, child))
            if child in reached or (is_climbed and child in opened):
                self._show(root, bit)
        for bit, child in functions:
            for attribute, below in child.arcs.items():
                if bits[attribute] & bits.climbed and below.find() in opened:
                    self._show(root, bit)
                    self._show(child, bits[attribute])

    def _show_what_waits(self) -> None:
        workspace, opened = self.workspace, self.open
        self.due = workspace.pending
        while True:
            count, due = len(opened), []
            for item in self.due:
                if self.waits(item):
                    self.waiting.append(item)
                    for node, mask in self.wanted_by(item):
                        self._show(node, mask)
                else:
                    due.append(item)
            self.due = due
            for node in self.sets:
                if node not in opened and any(each in opened for each in template_nodes(workspace, node)):
                    self._show(node, 0)
            if len(opened) == count:
                return

    def waits(self, item: Any) -> bool:
        """Whether the rest of the parse can still decide what the item does."""
        opened = self.open
        if self.policy.is_plain:
            return self._first is not None
        if type(item) is Search:
            return item.node.find() in opened and not self._knows_enough(item)
        match item:
            case Fork(node) | Lookup(_, node) | Link(node, _, None):
                return node.find() in opened
            case Join(pieces, _):
                return any(node.find() in opened for node in pieces)
            case Link(first, second, _):
                return first.find() in opened or second.find() in opened
            case Choice(_, anchors):
                ends = [node for anchor, node in anchors if anchor in _TREE_ANCHORS] or [anchors[0][1]]
                return all(node.find() in opened for node in ends)
        assert isinstance(item, FORMULAS)
        tests = tests_in(item)
        starts = [
            each.start.find() for test in tests for each in test.references if isinstance(each.start, Node)
        ]
        starts = [node for node in starts if not self.is_plain_atom(node)]
        return bool(starts) and all(node in opened for node in starts)

    def _knows_enough(self, search: Search) -> bool:
        """Whether a search may leave an open node already, since that is unlikely to offer it more."""
        workspace, node = self.workspace, search.node.find()
        if node.shown or self._paused:
            return False
        if search.route.climbs:
            return bool(node.flags & n.ENCLOSED) and workspace.is_set(node)
        if search.awaiting or not workspace.has_pred(node) or workspace.is_set(node):
            return False
        return not any(step.picks or step.attribute == s.ANY for step in steps_of(search))

    def wanted_by(self, item: Any) -> list[tuple[Node, int]]:
        """The nodes of an item, with the attributes that it is likely to touch."""
        if type(item) is Search:
            wanted = [(item.node, 0), (item.target, self.loosely(item.target))]
            if item.anchors or item.arrival:
                others = [*(each for _, each in item.anchors), *(item.arrival or ())[1:]]
                wanted += [(each, self.loosely(each)) for each in others]
            return wanted
        bits = self.workspace.bits
        match item:
            case Fork(node, joint, depth):
                own = [(node, self.policy.foresight.mask(joint.prefix[depth : depth + 1] or joint.firsts))]
            case Choice(split, anchors):
                nodes = dict(anchors)
                own = [(nodes[anchor], bits[attribute]) for anchor, attribute in split.starts]
                own += [(node, 0) for anchor, node in anchors if anchor in _TREE_ANCHORS]
            case Link(first, second):
                own = [(first, EVERY_ATTRIBUTE), (second, EVERY_ATTRIBUTE)]
            case Lookup() | Join():
                own = []
            case _:
                references = (each for test in tests_in(item) for each in test.references)
                own = [
                    (start, _first_step(bits, legs)) for start, legs in references if isinstance(start, Node)
                ]
        known = {node.find() for node, _ in own}
        return own + [(node, self.loosely(node)) for node in nodes_in(item) if node not in known]

    # What follows from the view

    @cached_property
    def hidden(self) -> dict[Node, int]:
        """For each open node, the attributes that stay here, with `MEMBERS` if some members do."""
        bits, found = self.workspace.bits, dict.fromkeys(self.open, 0)
        for node, mask in self.open.items():
            if not (
                node.arcs or node.stubs or node.members or node.shown or node.governs or node is self._first
            ):
                continue
            before = node.shown.hidden if node.shown else 0
            hidden, present = node.hidden_below() if node.stubs else 0, node.governs
            for attribute in node.arcs:
                present |= bits[attribute]
            # What could be hidden counts as hidden, so that edges with different attributes are alike.
            if (hidden & EVERY_ATTRIBUTE | present & ~mask) & ~before or node is self._first:
                hidden |= EVERY_ATTRIBUTE & ~mask
            if node.members and not all(map(self.shows, self.workspace.memberships(node))):
                hidden |= MEMBERS
            found[node] = hidden | before
        return found

    def shows(self, membership: Membership) -> bool:
        """Of an open set."""
        member = membership.node
        return self._is_slight(member) or (member in self.open and not membership.hidden)

    @cached_property
    def parents(self) -> dict[Node, list[tuple[str, Node]]]:
        return self.workspace.parents() if self.policy.survey.climbed or self.policy.survey.descends else {}

    def hidden_parents(self, node: Node) -> list[tuple[Node, int]]:
        """Of an open node, each with the bit of its attribute."""
        workspace, found = self.workspace, []
        for attribute, holder in self.parents.get(node, ()):
            bit = workspace.bits[attribute]
            if holder not in self.open or (
                bit & self.hidden[holder]
                and (
                    bit != MEMBERS
                    or not self.shows(next(m for m in workspace.memberships(holder) if m.node is node))
                )
            ):
                found.append((holder, bit))
        return found

    def shows_pick(self, search: Search, way: Way) -> bool:
        """Whether the edge shows the arc between the node of a waiting search and what it could pick."""
        assert way.picked
        workspace, node, other = self.workspace, search.node.find(), way.picked.find()
        if search.route.climbs:
            is_hidden = (other, workspace.bits[way.attribute]) in self.hidden_parents(node)
            return other in self.open and not is_hidden
        key = workspace.identity(other)
        return any(
            self.shows(each) for each in workspace.memberships(node) if workspace.identity(each.node) == key
        )


def _first_step(bits: dict[str, int], legs: Sequence[Any]) -> int:
    step = getattr(legs[0], "step", None) if legs else None
    return bits[step.attribute] & EVERY_ATTRIBUTE if step else 0
