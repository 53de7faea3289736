"""A typed feature structure as numbered nodes."""

from __future__ import annotations

from collections import Counter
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
