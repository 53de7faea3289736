"""A sign as a reader wants it: with lists as lists, and without the values that say nothing."""

from __future__ import annotations

from collections import Counter

from subg.formalisms.hpsg.cells import Node
from subg.structures.features import Value
from subg.structures.sketches import Sketch
from subg.support.recursion import Recursive, run

_WRAPPING = {"LIST", "LAST", "APPEND"}
"""The features of difference lists and of the Grammar Matrix's append lists."""


def abridged(root: Node, null: set[int]) -> Sketch:
    """`null` has the types of the empty list."""
    visits, queue = Counter[Node](), [root]
    for node in queue:
        visits[node := _unwrapped(node)] += 1
        if visits[node] == 1 and node.type not in null:
            queue += node.members() if _is_difference(node) else _arcs(node).values()
    done: dict[Node, Sketch] = {}

    def sketch(node: Node) -> Recursive[Sketch]:
        if (node := _unwrapped(node)) in done:
            return done[node]
        own = done[node] = Sketch(node.kind.name)
        if _is_difference(node) or _is_cell(node) or node.type in null:
            members: list[Value] = []
            links = list(node.links())
            # A tail that is shared must stay a value of its own.
            size = next(
                (place for place, each in enumerate(links) if place and visits[each] > 1), len(links) - 1
            )
            for link in links[: -1 if _is_difference(node) else size]:
                members.append((yield value_of(link.arcs()["FIRST"])))
            if not _is_difference(node) and members:
                if visits[tail := links[size]] > 1:
                    members += [".", (yield sketch(tail))]
                elif tail.type not in null:
                    members.append("...")
            own.heading, own.is_list, own.members = "", True, tuple(members)
            return own
        for (feature, inner), general in zip(node.arcs().items(), node.kind.general, strict=False):
            if isinstance(value := (yield value_of(inner)), Sketch) or inner.type not in (general, 0):
                own.arcs[feature] = value
        return own

    def value_of(node: Node) -> Recursive[Value]:
        """A string, unless it is shared or has parts."""
        own: Sketch = yield sketch(node)
        is_plain = visits[_unwrapped(node)] < 2 and not own.arcs and not own.is_list
        return own.heading if is_plain else own

    return run(sketch(root))


def _is_cell(node: Node) -> bool:
    return "FIRST" in node.kind.slots and "REST" in node.kind.slots


def _is_wrapper(node: Node) -> bool:
    return "LIST" in node.kind.slots and node.kind.slots.keys() <= _WRAPPING


def _is_difference(node: Node) -> bool:
    """Whether it is a difference list whose length is known."""
    return _is_wrapper(node) and "LAST" in node.kind.slots and list(node.links())[-1] is node.get("LAST")


def _unwrapped(node: Node) -> Node:
    return (node.get("LIST") or node) if _is_wrapper(node) and "APPEND" in node.kind.slots else node


def _arcs(node: Node) -> dict[str, Node]:
    """The further features of a list's cell only compute other lists."""
    arcs = node.arcs()
    return {each: arcs[each] for each in ("FIRST", "REST") if each in arcs} if _is_cell(node) else arcs
