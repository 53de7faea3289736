"""The nodes of an f-structure under construction, and what each records of the phrases around it."""

from __future__ import annotations

from typing import Any, NamedTuple

from subg.formalisms.lfg.cells import EMPTY, Cell, Varying

# Flags. None is ever taken back.
SHARED = 1
"""An equation names it, so the members of a set get this very value, and not a copy each."""
FRAMED = 2
"""Its own PRED has said which functions it governs."""
SEMANTIC = 4
"""It is the value of a semantic function."""
ENCLOSED = 8
"""It is the value of an attribute in `Policy.enclosed`."""
OCCUPIED = 8192
"""A path or a subsumption has got this far, and may yet go on. So it counts even while it is empty."""

# Each of these records what a choice took for granted. If that proves false, `Entangled` is raised.
NO_SET = 16
"""A path went through it as through a single f-structure."""
DISTINCT = 32
"""A search has told it from other nodes, or may have."""
NOT_ATOM = 64
"""It had no value when a search told it from the other members of its set."""
MEMBERS_KNOWN = 128
"""Each of its members has been given a path to follow."""
AWAITS_MEMBER = 256
AWAITS_PARENT = 512
"""A search waits here for one that it has not yet been offered."""
CLIMBED = 1024
"""A search has picked among its parents."""
HANDED = 2048
"""A set has handed it to its members, which are therefore not its parents."""

DROPPED = 4096
"""It was in the target of an idle search that a flawed edge has dropped."""


class Stub(NamedTuple):
    """Part of a node that a daughter hides."""

    side: int
    slot: int
    """The node's place among those that the daughter has shown."""
    attributes: int
    """With `MEMBERS`, if it hides some."""
    parents: int
    """The attributes under which something that the daughter hides has this node."""
    handed: Any = None
    """What the hidden members were last told."""


class Membership(NamedTuple):
    node: Node
    inherited: bool = False
    """Whether a set handed it down. An inside-out path then goes through that set instead."""
    hidden: bool = False
    """Whether it has been kept from the mother once."""


class Shown:
    """What the mother has been told of a node. It owns the node's value now, and all but some attributes."""

    __slots__ = ("cell", "flags", "governs", "hidden", "joined", "more_parents", "parents", "slot")

    def __init__(self, slot: int, cell: Cell | Varying = EMPTY, flags: int = 0) -> None:
        self.slot = slot
        self.cell = cell
        self.flags = flags
        self.governs = 0
        self.hidden = 0
        """The attributes that stay here, as in the mother's `Stub`."""
        self.parents: list[tuple[Node, int]] = []
        """The hidden parents that it knows of, each with the bit of its attribute."""
        self.more_parents = 0
        """The attributes of those that it does not know of, and that a daughter hides."""
        self.joined: tuple[int, ...] = ()
        """The other slots that have since turned out to be this node."""


class Node:
    """A value. It exists only if its cell says so: until then it merely holds demands."""

    __slots__ = ("arcs", "cell", "flags", "forward", "governs", "inherited", "members", "shown", "stubs")

    def __init__(self, cell: Cell | Varying = EMPTY, flags: int = 0) -> None:
        self.forward: Node | None = None
        self.cell = cell
        self.flags = flags
        self.arcs: dict[str, Node] = {}
        self.members: tuple[Membership, ...] = ()
        self.governs = 0
        """The functions that a semantic form lists."""
        self.inherited = 0
        """The attributes whose values a set has handed down."""
        self.stubs: tuple[Stub, ...] = ()
        self.shown: Shown | None = None

    def find(self) -> Node:
        node = self
        while node.forward:
            node = node.forward
        return node

    def children(self) -> list[tuple[str, Node]]:
        return [
            (attribute, child.find() if child.forward else child) for attribute, child in self.arcs.items()
        ]

    def hidden_below(self) -> int:
        """The attributes that the daughters hide."""
        mask = 0
        for stub in self.stubs:
            mask |= stub.attributes
        return mask
