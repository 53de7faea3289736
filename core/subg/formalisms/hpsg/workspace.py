"""The heap on which the structures of a signature are unified, apart from any parse."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.support.errors import DataError

# They are kept apart from the hierarchies, which are pickled and copied.
_WORKSPACES: WeakKeyDictionary[Hierarchy, Any] = WeakKeyDictionary()
_LOCK = threading.RLock()
_Made = TypeVar("_Made", bound="Workspace | None")


class Workspace:
    """`text` gives the kernel's string for the name of an atom."""

    def __init__(self, heap: Heap, text: Callable[[str], str]) -> None:
        self.heap = heap
        self._text = text
        self._numbers = {name: number for number, name in enumerate(heap.tables.types)}

    def number(self, type: str) -> int:
        return self._numbers[type] if type in self._numbers else self.heap.string(self._text(type))

    def place(self, graph: Graph) -> list[int]:
        """The address of each node. Every node must come after one that leads to it."""
        heap = self.heap
        addresses = {0: heap.leaf()}
        for node, (type, arcs) in enumerate(zip(*graph, strict=True)):
            fits = heap.narrow(addresses[node], self.number(type))
            for attribute, value in arcs.items():
                slot = heap.follow(addresses[node], [heap.feature_numbers[attribute]])
                fits = fits and heap.unify(addresses.setdefault(value, slot), slot)
            if not fits:
                raise DataError(f"a structure of the type {type} is not well-typed")
        return [addresses[node] for node in range(len(graph.types))]


@contextlib.contextmanager
def workspace(hierarchy: Hierarchy, make: Callable[[], _Made]) -> Iterator[_Made]:
    """An empty one, for this thread alone. It is made when it is first needed."""
    with _LOCK:
        if hierarchy not in _WORKSPACES:
            _WORKSPACES[hierarchy] = make()
        if found := _WORKSPACES[hierarchy]:
            found.heap.clear()
        yield found
