"""A typed feature structure as numbered nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Graph(NamedTuple):
    """The type of each node, and the node that each of its attributes leads to. The root is node 0."""

    types: list[str]
    arcs: list[dict[str, int]]

    def tags(self) -> dict[int, int]:
        """A number, from 1 up, for each node that is reached more than once."""
        visits = Counter([0, *(value for values in self.arcs for value in values.values())])
        shared = sorted(node for node, count in visits.items() if count > 1)
        return {node: tag for tag, node in enumerate(shared, 1)}


def write_nodes(spell: Callable[[int], Sequence[int | str]], mention: Callable[[int], str]) -> str:
    """From the root on. `spell` gives a node's text with the nodes between it; one that comes again is mentioned."""
    written: set[int] = set()
    pieces: list[str] = []
    stack: list[int | str] = [0]
    while stack:
        if isinstance(node := stack.pop(), str):
            pieces.append(node)
        elif node in written:
            pieces.append(mention(node))
        else:
            written.add(node)
            stack += reversed(spell(node))
    return "".join(pieces)
