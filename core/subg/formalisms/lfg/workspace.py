"""The f-structures of one step of a derivation, as a mutable graph."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple, Protocol

from subg.chart.engine import Literal
from subg.formalisms.lfg import nodes as n
from subg.formalisms.lfg.attributes import MEMBERS
from subg.formalisms.lfg.cells import EMPTY, SET, Cell, Varying, join
from subg.formalisms.lfg.nodes import Membership, Node, Stub
from subg.formalisms.lfg.policy import Policy
from subg.formalisms.lfg.schemata import MEMBER, PRED, Form
from subg.formalisms.lfg.variables import Clash, Variables
from subg.support.limits import Limits, enforce

_A_SET = Cell(SET)
_ASSUMPTIONS = n.DISTINCT | n.MEMBERS_KNOWN | n.AWAITS_MEMBER | n.AWAITS_PARENT | n.CLIMBED


class Entangled(Exception):
    """A choice was made too early to be counted rightly, so the sentence needs the plain method."""


class Mended(Exception):
    """An edge that dropped its idle searches matters after all."""


class Outside(Protocol):
    """Where a step gets what it cannot work out."""

    def choose(self, count: int) -> int:
        """Fork: the solver runs once for each option."""

    def reply(self, side: int, demand: Any) -> Any:
        """Fork likewise for each state that a daughter answers a demand with."""


class Daughter:
    """What one of the edges below has shown, in all its answers so far."""

    __slots__ = ("nodes", "questions", "variables", "verdicts", "watching")

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.variables: list[int] = []
        self.questions: list[Any] = []
        self.watching: list[Any] = []
        self.verdicts: tuple[Any, ...] = ()
        """For each test that it watches."""


class FormUse(NamedTuple):
    node: Node
    form: Form
    name: Node
    arguments: dict[str, Node]


class Workspace:
    def __init__(self, policy: Policy, limits: Limits, outside: Outside, scale: int = 4) -> None:
        """`scale` is how many edges' worth of nodes it may hold."""
        self.policy = policy
        self.bits = policy.bits
        self.limits = limits
        self.outside = outside
        self.scale = scale
        self.everything: list[Node] = []
        """Every node in the order in which it was made, merged ones too."""
        self.variables = Variables()
        self.has_all_schemata = True
        """False while an explanation still holds some back."""
        self.changes = 0
        self.shape = 0
        """Changes whenever an arc or a membership does."""
        self._parents: tuple[int, dict[Node, list[tuple[str, Node]]]] = -1, {}
        self.forks = 0
        self.pending: list[Any] = []
        """Constraints that are not finished. They are tuples, with nodes anywhere inside."""
        self.walks: list[Any] = []
        """Searches that have left, for the sake of their trails."""
        self.copied_arcs: set[tuple[Node, str, Node]] = set()
        """Each node that subsumption has given an attribute or a member, with that and the value copied."""
        self.imposed: list[tuple[Node, Any, tuple[Node, ...]]] = []
        """Each set that has handed down a template, with the latest one and the members that have it."""
        self.marks: list[tuple[Hashable, Literal | None]] = []
        self.forms: list[FormUse] = []
        self.daughters = Daughter(), Daughter()
        self.slots: list[Node] = []
        """The nodes that the mother has been shown."""
        self.ports: list[int] = []
        """Likewise the variables."""
        self.questions: list[Any] = []
        """And what it has been asked."""
        self.asking_order: list[int] = []
        """For each of those, its place among the mother's answers."""
        self.requested: list[tuple[Node, int]] = []
        """The attributes that it has just asked to be shown."""
        self.distinguished: list[int] = []
        """The slots that have become `DISTINCT` since it was last answered."""
        self.watched: list[Any] = []
        """The tests that it wants to be kept told of."""
        self.unchecked: list[Node] = []
        """Sets that became semantic functions when some of their members were hidden already."""

    def choose(self, count: int) -> int:
        if not count:
            raise Clash
        self.forks += count > 1
        return self.outside.choose(count) if count > 1 else 0

    def numbered_variables(self) -> list[int]:
        """In the order that the forest has them: the ports of the edges below, and then the step's own."""
        inherited = [variable for each in self.daughters for variable in each.variables]
        return inherited + sorted(set(range(len(self.variables.sizes))) - set(inherited))

    def entangle(self) -> None:
        """The plain method chooses only when it knows all, so it takes nothing for granted."""
        if not self.policy.is_plain:
            raise Entangled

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

    def definite(self, node: Node) -> Cell:
        """The node's cell. If it depends on a variable, the edge is split by what it may be."""
        cell = self.cell(node)
        if isinstance(cell, Cell):
            return cell
        cases = self.variables.cases(cell)
        chosen = list(cases)[self.choose(len(cases))]
        self.variables.exclude(cell.variable, [v for case, vs in cases.items() if case != chosen for v in vs])
        self.changes += 1
        return chosen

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
            if node.forward or not (node.arcs or node.members):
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
