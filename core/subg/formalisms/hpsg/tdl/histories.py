"""Finding the features under which a phrase keeps the history of its derivation, so that no two would pack."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.memory import resolve

Path = tuple[int, ...]


def histories(heap: Heap, rule: int, daughters: Sequence[int], deleted: Collection[int]) -> Iterator[int]:
    """Where a mother has at some path what a daughter has at a beginning of that path, the feature that comes next.

    An undeleted daughter is one case. Another is the Grammar Matrix's APPEND, which lists the daughters' lists.
    """
    own = _paths(heap, rule, deleted)
    for daughter in daughters:
        for node, path in _paths(heap, daughter, ()).items():
            if len(own.get(node, ())) > len(path) and own[node][: len(path)] == path:
                yield own[node][len(path)]


def _paths(heap: Heap, root: int, skipped: Collection[int]) -> dict[int, Path]:
    """A shortest one to each node."""
    paths: dict[int, Path] = {resolve(heap.cells, root): ()}
    agenda = list(paths)
    for node in agenda:
        for feature, value in heap.arcs(node):
            if value not in paths and (paths[node] or feature not in skipped):
                paths[value] = (*paths[node], feature)
                agenda.append(value)
    return paths
