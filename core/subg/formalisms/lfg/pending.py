"""Definitions that wait for more of the parse. All are tuples, so that the edges that hold them can be hashed."""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

from subg.formalisms.lfg.nodes import Node
from subg.formalisms.lfg.program import Joint, Split
from subg.formalisms.lfg.schemata import Anchor, Route, Step

Anchors = tuple[tuple[Anchor, Node], ...]
Trail = tuple[tuple[Node, str, Node], ...]


class Awaiting(IntEnum):
    """What a search has chosen to wait for."""

    NOTHING = 0
    VALUE = 1
    """A starred step has led to its node, which something else must make exist."""
    ATTRIBUTE = 2
    PICK = 3
    """A member or a parent."""
    SET = 4


class Search(NamedTuple):
    """Functional uncertainty: the rest of a route leads from `node` to `target`."""

    node: Node
    route: Route
    state: int
    target: Node
    anchors: Anchors
    """Those that its off-path constraints mention."""
    adds_member: bool = False
    """Whether the target is a member of where the route ends, and not that very value."""
    distributed: bool = False
    """Passed down from a set, so that the next step must be a distributive attribute."""
    awaiting: Awaiting = Awaiting.NOTHING
    offered: tuple[Any, ...] = ()
    """The ways on that it has passed over in order to wait."""
    arrival: tuple[Step, Node] | None = None
    """The starred step that led here and its holder, if its off-path constraint has yet to be applied."""
    trail: Trail = ()
    """The arcs that it has taken, as far as this workspace has them."""


class Fork(NamedTuple):
    """A joint schema, with this many attributes of its prefix behind it."""

    node: Node
    joint: Joint
    depth: int
    anchors: Anchors
    awaits_set: bool = False


class Choice(NamedTuple):
    """A disjunction that is put off, so that it does not multiply with its neighbours."""

    split: Split
    anchors: Anchors
    position: int | None


class Lookup(NamedTuple):
    """`target` is the value in `holder` of the attribute that `name` comes to spell."""

    holder: Node
    name: Node
    target: Node


class Join(NamedTuple):
    """`result` spells the atoms of `pieces`, one after another."""

    pieces: tuple[Node, ...]
    result: Node


class Link(NamedTuple):
    """Restriction; or, where `excluded` is None, subsumption of `second` by `first`."""

    first: Node
    second: Node
    excluded: tuple[str, ...] | None


class Standing(NamedTuple):
    """In the plain method: what each member that a set has yet to get must do."""

    node: Node
    order: Search | Fork
    served: tuple[Node, ...]


class Slot(NamedTuple):
    """A node's number, in a state or a demand."""

    number: int


slot_at = lru_cache(maxsize=1024)(Slot)
"""Very many are kept, and nearly all are equal."""

_COMPOUND = (tuple, Node)


def substitute(item: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    """The same nest of tuples, with everything of one kind changed."""
    if isinstance(item, kind):
        return change(item)
    if type(item) is Search and not (item.anchors or item.offered or item.arrival or item.trail):
        # There can be dozens of these in an edge.
        node, route, state, target = item[:4]
        node = change(node) if isinstance(node, kind) else node
        target = change(target) if isinstance(target, kind) else target
        return tuple.__new__(Search, (node, route, state, target, *item[4:]))
    if isinstance(item, tuple) and type(item) is not Step:
        parts = [substitute(part, kind, change) if isinstance(part, _COMPOUND) else part for part in item]
        return tuple.__new__(type(item), parts)
    return item


def portable(item: Any) -> Any:
    """Without what means nothing outside its workspace."""
    return item._replace(trail=()) if type(item) is Search and item.trail else item


def nodes_in(item: Any) -> list[Node]:
    if type(item) is Search and not (item.anchors or item.offered or item.arrival):
        return [item.node.find(), item.target.find()]
    found: list[Node] = []
    stack = [portable(item)]
    while stack:
        if type(part := stack.pop()) is Node:
            found.append(part.find())
        elif isinstance(part, tuple) and type(part) is not Step:
            stack += part[::-1]
    return found


def current(item: Any) -> Any:
    """Equal for items whose nodes have been unified."""
    return substitute(item, Node, Node.find)
