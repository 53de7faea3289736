"""The f-structures of one step of a derivation, as a mutable graph."""

from __future__ import annotations

from abc import ABC, abstractmethod

from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import MEMBERS
from subg.formalisms.lfg.cells import EMPTY, SET, Cell, Varying, join
from subg.formalisms.lfg.nodes import Membership, Node, Stub
from subg.formalisms.lfg.policy import Policy
from subg.formalisms.lfg.schemata import MEMBER, PRED
from subg.formalisms.lfg.variables import Clash, Variables
from subg.support.limits import Limits, enforce

_A_SET = Cell(SET)
_ASSUMPTIONS = n.DISTINCT | n.MEMBERS_KNOWN | n.AWAITS_MEMBER | n.AWAITS_PARENT | n.CLIMBED


class Graph(ABC):
    def __init__(self, policy: Policy, limits: Limits, scale: int) -> None:
        """`scale` is how many edges' worth of nodes it may hold."""
        self.policy = policy
        self.bits = policy.bits
        self.limits = limits
        self.scale = scale
        self.everything: list[Node] = []
        """Every node in the order in which it was made, merged ones too."""
        self.variables = Variables()
        self.changes = 0
        self.shape = 0
        """Changes whenever an arc or a membership does."""
        self._parents: tuple[int, dict[Node, list[tuple[str, Node]]]] = -1, {}
        self.distinguished: list[int] = []
        """The slots that have become `DISTINCT` since the mother was last answered."""
        self.unchecked: list[Node] = []
        """Sets that became semantic functions when some of their members were hidden already."""

    @abstractmethod
    def entangle(self) -> None:
        """Something that an earlier choice took for granted has proved false."""

    # Values

    def node(self, cell: Cell | Varying = EMPTY, flags: int = 0) -> Node:
        self.everything.append(node := Node(cell, flags))
        if not len(self.everything) & 63:
            enforce(self.limits, "structure", len(self.everything) // self.scale, "a feature structure")
        return node

    def nodes(self) -> list[Node]:
        return [node for node in self.everything if node.forward is None]

    def cell(self, node: Node) -> Cell | Varying:
        while node.forward:
            node = node.forward
        if type(node.cell) is not Cell:
            node.cell = self.variables.simplified(node.cell)
        return node.cell

    def is_set(self, node: Node) -> bool:
        cell = self.cell(node)
        return type(cell) is Cell and cell.value == SET

    def is_unique(self, node: Node) -> bool:
        cell = self.cell(node)
        return type(cell) is Cell and cell.unique

    def has_pred(self, node: Node) -> bool:
        pred = node.find().arcs.get(PRED)
        return pred is not None and self.is_unique(pred)

    def atom(self, node: Node) -> str | None:
        cell = self.cell(node)
        return cell.value if type(cell) is Cell and cell.value >= "\1" else None

    def is_shared(self, node: Node) -> bool:
        """Whether the members of a set get this very value. Otherwise each gets what is said about it."""
        return bool(node.flags & n.SHARED) or self.is_unique(node) or self.has_pred(node)

    def assign(self, node: Node, cell: Cell | Varying) -> None:
        while node.forward:
            node = node.forward
        old = node.cell
        if type(old) is Cell and type(cell) is Cell:
            if (new := join(old, cell)) is None:
                raise Clash
        else:
            old = self.cell(node)
            new = self.variables.join(old, cell)  # type: ignore[assignment]
        if new != old:
            node.cell = new  # type: ignore[assignment]
            self.changes += 1
            if node.flags & (n.NOT_ATOM | n.NO_SET):
                self._check_value(node)

    def _check_value(self, node: Node) -> None:
        if node.flags & n.NOT_ATOM and (isinstance(node.cell, Varying) or node.cell.is_atom):
            self.entangle()
        if node.flags & n.NO_SET and self.policy.is_plain and self.is_set(node):
            raise Clash  # The plain method has also tried waiting for it to become a set.

    # Arcs

    def child(self, node: Node, attribute: str) -> Node:
        """The value, without saying that it exists. What a daughter hides of it is fetched later."""
        while node.forward:
            node = node.forward
        if (child := node.arcs.get(attribute)) is not None:
            return child.find() if child.forward else child
        bit = self.bits[attribute]
        flags = (n.SEMANTIC if bit & self.bits.semantic else 0) | (
            n.ENCLOSED if bit & self.policy.enclosed else 0
        )
        child = node.arcs[attribute] = self.node(EMPTY, flags)
        self.changes += 1
        self.shape += 1
        return child

    def govern(self, node: Node, functions: int) -> None:
        node = node.find()
        if functions & self.bits.governable & ~node.governs:
            node.governs |= functions & self.bits.governable
            self.changes += 1

    def lacks(self, node: Node, attribute: str) -> bool:
        """Whether coherence is sure to forbid the attribute: the node's PRED does not govern it."""
        bit = self.bits[attribute]
        return bool(
            node.flags & n.FRAMED and bit & self.bits.governable & ~node.governs & ~node.hidden_below()
        )

    def share(self, node: Node) -> Node:
        node = node.find()
        if not node.flags & n.SHARED:
            node.flags |= n.SHARED
            self.changes += 1
        return node

    def distinguish(self, node: Node) -> None:
        """The mother is told by slot, since a flag in an answer would seem to come from a second node."""
        node = node.find()
        if node.shown and not node.flags & n.DISTINCT:
            node.shown.flags |= n.DISTINCT
            self.distinguished.append(node.shown.slot)
        node.flags |= n.DISTINCT

    # Sets

    def identity(self, node: Node) -> Node | str:
        """Equal atoms are one member."""
        return self.atom(node) or node.find()

    def memberships(self, node: Node) -> list[Membership]:
        """One for each member."""
        found: dict[Node | str, Membership] = {}
        for member, inherited, hidden in node.members:
            if earlier := found.get(key := self.identity(member)):
                member, inherited, hidden = (
                    earlier.node,
                    inherited and earlier.inherited,
                    hidden and earlier.hidden,
                )
            found[key] = Membership(member.find(), inherited, hidden)
        return list(found.values())

    def members(self, node: Node) -> list[Node]:
        return [each.node for each in self.memberships(node)] if node.members else []

    def add_member(self, container: Node, element: Node, *, inherited: bool = False) -> None:
        self.assign(container, _A_SET)
        container, element = container.find(), element.find()
        key = self.identity(element)
        if any(self.identity(each.node) == key and each.inherited <= inherited for each in container.members):
            return
        if container.flags & n.MEMBERS_KNOWN:
            self.entangle()
        element.flags |= n.SHARED
        if self.policy.survey.descends and not isinstance(key, str):
            self.distinguish(element)
        container.members += (Membership(element, inherited),)
        self.shape += 1
        self.changes += 1

    def parents(self) -> dict[Node, list[tuple[str, Node]]]:
        """For each node, the arcs that an inside-out path could climb from it."""
        if self._parents[0] == self.shape:
            return self._parents[1]
        found: dict[Node, list[tuple[str, Node]]] = {}
        self._parents = self.shape, found
        bits = self.bits
        for node in self.everything:
            if not (node.arcs or node.members) or node.forward:
                continue
            climbed = bits.climbed & ~node.inherited
            for attribute, child in node.arcs.items():
                if bits[attribute] & climbed:
                    found.setdefault(child.find(), []).append((attribute, node))
            for each in self.memberships(node) if node.members else ():
                if not each.inherited:
                    found.setdefault(each.node, []).append((MEMBER, node))
        return found

    # Unification

    def equate(self, first: Node, second: Node) -> None:
        self.unify(first, second)
        self.share(first)

    def unify(self, first: Node, second: Node) -> None:
        stack = [(first, second)]
        self.shape += 1
        while stack:
            kept, gone = stack.pop()
            while kept.forward:
                kept = kept.forward
            while gone.forward:
                gone = gone.forward
            if kept is gone:
                continue
            self.changes += 1
            flags = kept.flags | gone.flags
            if flags & (_ASSUMPTIONS | n.SEMANTIC):
                self._check_assumptions(kept, gone)
                self._check_assumptions(gone, kept)
            if kept.shown or gone.shown:
                _merge_shown(kept, gone)
            gone.forward = kept
            kept.flags = flags
            if gone.cell is not EMPTY:
                self.assign(kept, gone.cell)
            if flags & (n.NOT_ATOM | n.NO_SET):
                self._check_value(kept)
            for attribute, child in gone.arcs.items():
                if (other := kept.arcs.setdefault(attribute, child)) is not child:
                    stack.append((other, child))
            kept.members += gone.members
            kept.governs |= gone.governs
            kept.inherited |= gone.inherited
            if gone.stubs:
                kept.stubs = _merged(kept.stubs, gone.stubs) if kept.stubs else gone.stubs

    def _check_assumptions(self, node: Node, other: Node) -> None:
        flags, hides_members = node.flags, other.hidden_below() & MEMBERS
        if (
            flags & other.flags & n.DISTINCT
            or (flags & n.MEMBERS_KNOWN and (other.members or hides_members))
            or (flags & n.AWAITS_MEMBER and hides_members)
            or (flags & n.AWAITS_PARENT and any(stub.parents for stub in other.stubs))
            or (flags & n.CLIMBED and other.flags & n.HANDED)
        ):
            self.entangle()
        if flags & ~other.flags & n.SEMANTIC and hides_members:
            self.unchecked.append(other)


def _merged(stubs: tuple[Stub, ...], more: tuple[Stub, ...]) -> tuple[Stub, ...]:
    found = {stub[:2]: stub for stub in stubs}
    for stub in more:
        if earlier := found.get(stub[:2]):
            handed = None if stub.attributes & MEMBERS else earlier.handed
            stub = Stub(
                *stub[:2], stub.attributes | earlier.attributes, stub.parents | earlier.parents, handed
            )
        found[stub[:2]] = stub
    return tuple(found.values())


def _merge_shown(kept: Node, gone: Node) -> None:
    """Note what the mother will have to be told."""
    known, other = (kept, gone) if kept.shown else (gone, kept)
    shown = kept.shown = known.shown
    assert shown
    if other is not kept and other.shown:
        shown.joined += (other.shown.slot, *other.shown.joined)
        shown.hidden |= other.shown.hidden
        shown.parents += other.shown.parents
        shown.more_parents |= other.shown.more_parents
        shown.flags |= other.shown.flags
        if isinstance(other.shown.cell, Cell) and other.shown.cell.unique:
            shown.cell = other.shown.cell
        return
    if other.hidden_below() & MEMBERS or any(each.hidden for each in other.members):
        shown.hidden &= ~MEMBERS
    for stub in other.stubs:
        shown.more_parents |= stub.parents
