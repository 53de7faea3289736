"""Reading a stored structure without the kernel, and so without its lock."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.kernels.memory import LEAF, declared, resolve, slot_of
from subg.support.recursion import Recursive, run


class Kind(NamedTuple):
    """What reading a node takes to know of its type."""

    name: str
    """A string is in quotes."""
    text: str | None
    """That of a string."""
    slots: dict[str, int]
    """How far after the node's first cell the value of each feature lies."""
    general: tuple[int, ...]
    """The most general value of each feature."""
    constraint: bytes


class Kinds(dict[int, Kind]):
    """By the number of the type. With a heap they are read as they are needed, and without one they can be pickled."""

    def __init__(self, heap: Heap | None = None) -> None:
        self._heap = heap
        self.written: dict[tuple[int, ...], _Spelling] = {}
        """By a cell, and the types above it."""

    def __missing__(self, type: int) -> Kind:
        if (heap := self._heap) is None:
            raise KeyError(type)
        memory, features = heap.memory, heap.tables.appropriate(type)
        owners = [(memory.introducers[each], each) for each in features]
        self[type] = Kind(
            heap.name(type),
            heap.text(type),
            {heap.tables.features[each]: slot for slot, each in enumerate(features, 1)},
            tuple(int(declared(memory, owner, slot_of(memory, owner, each))) for owner, each in owners),
            heap.bytes_of(memory.constraints[type]) if features else b"",
        )
        return self[type]

    def excerpt(self, structures: Iterable[bytes]) -> Kinds:
        """Those that the structures need."""
        found, queue, seen = Kinds(), list(structures), set[int]()
        for data in queue:
            for cell in sorted(set(memoryview(data).cast("i")) - seen):
                seen.add(cell)
                if cell & 3:
                    kind = self[cell >> 2]
                    if cell & 3 == LEAF:
                        found[cell >> 2] = kind
                        queue.append(kind.constraint)
                    else:
                        found.setdefault(cell >> 2, kind._replace(constraint=b""))
        return found


class Cells:
    """One copy of a stored structure. `above` has the types whose constraints it is spelt out within."""

    def __init__(self, kinds: Kinds, data: bytes, above: tuple[int, ...] = ()) -> None:
        self.kinds, self.data, self.above = kinds, data, above
        self.cells = memoryview(data).cast("i")
        self._nodes: dict[int, Node] = {}

    def node(self, address: int = 0) -> Node:
        address = resolve(self.cells, address)
        if (node := self._nodes.get(address)) is None:
            node = self._nodes[address] = Node(self, address)
        return node

    def constraint(self, type: int) -> Cells | None:
        """A fresh copy, for a leaf. None if the type has no features, or if spelling it out would never end."""
        kind = self.kinds[type]
        is_finite = kind.slots and type not in self.above
        return Cells(self.kinds, kind.constraint, (*self.above, type)) if is_finite else None

    def to_json(self) -> str:
        """As `TypedStructure.to_json` has it, but without an object for each node."""
        return "".join(map(str, run(self.pieces())[0]))

    def pieces(self) -> Recursive[tuple[list[str | int], int]]:
        """Text with the tags between it, and how many there are."""
        cells, kinds = self.cells.tolist(), self.kinds
        arcs = Counter([place + (cell >> 2) for place, cell in enumerate(cells) if not cell & 3])
        shared = {place for place, count in arcs.items() if count > 1 or cells[place] & 3 == LEAF}
        pieces: list[str | int] = []
        tags: dict[int, int] = {}
        count = 0
        stack: list[str | int] = [0]
        while stack:
            if isinstance(place := stack.pop(), str):
                pieces.append(place)
                continue
            if not (cell := cells[place]) & 3:
                cell = cells[place := place + (cell >> 2)]
            if place in tags:
                pieces += '{"$ref": ', tags[place], "}"
                continue
            if (known := kinds.written.get(key := (cell, *self.above))) is None:
                known = kinds.written[key] = yield self._spelling(cell)
            lone, inner, inner_tags, slots = known
            if place in shared:
                tags[place] = count = count + 1
                pieces += '{"$id": ', count, ", "
            elif lone and place:
                pieces.append(lone)
                continue
            else:
                pieces.append("{")
            if inner_tags:
                inner = [each + count if isinstance(each, int) else each for each in inner]
                count += inner_tags
            pieces += inner
            stack.append("}")
            for slot, label in slots:
                stack += place + slot, label
        return pieces, count

    def _spelling(self, cell: int) -> Recursive[_Spelling]:
        kind = self.kinds[cell >> 2]
        name = json.dumps(kind.name, ensure_ascii=False)
        if cell & 3 != LEAF and kind.slots:
            labels = [
                (slot, f", {json.dumps(each, ensure_ascii=False)}: ") for each, slot in kind.slots.items()
            ]
            return _Spelling("", [f'"$type": {name}'], 0, labels[::-1])
        if (constraint := self.constraint(cell >> 2)) is None:
            return _Spelling(name, [f'"$type": {name}'], 0, [])
        pieces, tags = yield constraint.pieces()
        # Text stands between any two tags, so each run is one tag or all text.
        runs = (list(group) for _, group in groupby(pieces[1:-1], type))
        joined = ["".join(each) if isinstance(each[0], str) else each[0] for each in runs]
        return _Spelling("", joined, tags, [])


class _Spelling(NamedTuple):
    """The JSON of a cell."""

    lone: str
    """All of it, if it has no features and is not shared."""
    inner: list[str | int]
    """What follows its opening brace."""
    tags: int
    slots: list[tuple[int, str]]
    """The values that are still to come, each with its key, from the last to the first."""


class Node:
    """Paths that share a value lead to one object."""

    __slots__ = ("_address", "_cells", "kind", "type")

    def __init__(self, cells: Cells, address: int) -> None:
        self._cells: Cells | None = cells
        self._address = address
        self.type: int = cells.cells[address] >> 2
        self.kind = cells.kinds[self.type]

    def get(self, feature: str) -> Node | None:
        if not (slot := self.kind.slots.get(feature)) or (cells := self._cells) is None:
            return None
        if cells.cells[self._address] & 3 == LEAF:
            self._cells, self._address = cells.constraint(self.type), 1
        return self._cells.node(self._address + slot) if self._cells else None

    def at(self, path: Iterable[str]) -> Node | None:
        node: Node | None = self
        for feature in path:
            node = node and node.get(feature)
        return node

    def arcs(self) -> dict[str, Node]:
        return {feature: value for feature in self.kind.slots if (value := self.get(feature))}

    def links(self) -> Iterator[Node]:
        """The cells of a list, or of one that is wrapped in LIST, and then its end. A difference list ends at LAST."""
        node, last = self.get("LIST") or self, self.get("LAST")
        while node is not last and "FIRST" in node.kind.slots and (rest := node.get("REST")):
            yield node
            node = rest
        yield node

    def members(self) -> list[Node]:
        return [member for each in list(self.links())[:-1] if (member := each.get("FIRST"))]
