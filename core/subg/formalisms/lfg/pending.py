"""Constraints that wait in an edge for more of the parse. All are tuples, so that edges can be hashed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from subg.formalisms.lfg.schemata import Route, Step
from subg.formalisms.lfg.workspace import Node

_COMPOUND = (tuple, Node)


class Walk(NamedTuple):
    """Functional uncertainty: the rest of a route leads from `node` to `target`."""

    node: Node
    route: Route
    state: int
    target: Node
    captured: tuple[Node, ...]
    must_exist: bool = False
    """After a starred step, which settles only on structure that something else supplies."""
    distributed: bool = False
    """Passed down from a set, so that the next step must be a distributive attribute."""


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
    """Restriction; or, with nothing excluded, subsumption of `second` by `first`."""

    first: Node
    second: Node
    excluded: frozenset[str] | None


class Report(NamedTuple):
    """A hidden f-structure has this attribute, whose value is still open. Its fact is yet to be counted."""

    attribute: str
    value: Node


class Slot(NamedTuple):
    """A node's number, in a stored edge."""

    number: int


def substitute(item: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    """The same nest of tuples, with everything of one kind changed."""
    if isinstance(item, kind):
        return change(item)
    if isinstance(item, tuple) and type(item) is not Step:
        parts = [substitute(part, kind, change) if isinstance(part, _COMPOUND) else part for part in item]
        return tuple.__new__(type(item), parts)
    return item


def nodes_in(item: Any) -> list[Node]:
    found: list[Node] = []
    substitute(item, Node, lambda node: found.append(node.find()))
    return found
