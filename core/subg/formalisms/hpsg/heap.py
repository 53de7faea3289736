"""The typed unifier: the kernel, with the memory that it works on.

Nodes on the heap are addresses, which `clear` makes void. *Items* are stored structures, of which equal ones are
the same, and `forget` makes those void. The bytes of a structure hold for as long as the `Heap` does.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from subg.formalisms.hpsg.kernels import chart, operations, steps
from subg.formalisms.hpsg.kernels.memory import (
    BUCKETS,
    CLASH,
    CULPRIT,
    CYCLE,
    FEATURES,
    HEAP,
    HEAP_FULL,
    HEAP_TOP,
    LEAF,
    MEETS,
    MOST_TOUCHES,
    NODE,
    ONE_TYPE,
    OTHER_TYPE,
    POOL_END,
    POOL_FULL,
    POOL_TOP,
    REGISTERS,
    STRING,
    TYPES,
    UNREADY,
    WORDS,
    Memory,
    resolve,
    slot_of,
)
from subg.formalisms.hpsg.kernels.quick_check import MOST_CANDIDATES, PATH
from subg.formalisms.hpsg.tables import Tables
from subg.support.errors import LimitError
from subg.support.limits import Limits, refusal
from subg.support.native import Ints, bound, zeros

# Past this size, uncompiled work would take longer than loading the machine code does.
_MOST_TYPES_UNCOMPILED = 250
MOST_STATES = 2000
_FIRST_POOL = 1 << 24
# A list may be cyclic, or have a type that makes it endless.
_MOST_MEMBERS = 1000


class Failure(NamedTuple):
    """Why the last unification failed."""

    path: list[str]
    types: tuple[str, str] | None
    """Those that clashed, or None for a cycle."""

    def __str__(self) -> str:
        where = ".".join(self.path) or "the root"
        if self.types is None:
            return f"the value at {where} would contain itself"
        return f"{self.types[0]} and {self.types[1]} clash at {where}"


class PoolFullError(LimitError):
    """There may be room again after `forget`."""


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


class Heap:
    def __init__(
        self,
        tables: Tables,
        limits: Limits,
        strings: Sequence[str] = (),
        rules: int = 0,
        is_bare: bool = False,
    ) -> None:
        """A bare one has no chart and keeps no items, and runs uncompiled for as long as that is quicker."""
        self.tables = tables
        self.limits = limits
        self.feature_numbers = {name: number for number, name in enumerate(tables.features)}
        self.strings = list(strings)
        self._string_numbers = dict(zip(strings, range(len(tables.types), 1 << 29), strict=False))
        pool, features = tables.arrays["pool"], len(tables.features)
        # The pool and the chart begin small and grow, as some systems count memory that is only set aside.
        self._most_cells = HEAP + len(pool) + min(max(limits.memory, 1) << 17, 1 << 30)
        end = min(HEAP + len(pool) + (2 * HEAP if is_bare else _FIRST_POOL), self._most_cells)
        self.memory = Memory(
            registers=zeros(REGISTERS),
            cells=zeros(end),
            stack=zeros(6 * HEAP),
            marks=zeros(3 * HEAP),
            arguments=zeros(4 * HEAP),
            buckets=zeros(2 * BUCKETS),
            meets=zeros(3 * MEETS),
            touches=zeros(MOST_TOUCHES),
            treatments=zeros(features),
            policy=zeros(0 if is_bare else MOST_STATES * features),
            paths=zeros((MOST_CANDIDATES + 1) * PATH),
            rules=zeros(rules * steps.RULE),
            **dict.fromkeys(("spans", "edges", "actives", "ways"), zeros(0)),
            **{name: memoryview(each) for name, each in tables.arrays.items() if name != "pool"},
        )
        self.cells, self.registers = self.memory.cells, self.memory.registers
        self.cells[HEAP : HEAP + len(pool)] = pool
        for register, value in (
            (TYPES, len(tables.types)),
            (WORDS, tables.words),
            (FEATURES, features),
            (STRING, tables.string),
            (HEAP_TOP, 1),
            (POOL_TOP, HEAP + len(pool)),
            (POOL_END, end),
        ):
            self.registers[register] = value
        self._kept = self.registers[POOL_TOP]
        if len(tables.types) > _MOST_TYPES_UNCOMPILED and not is_bare:
            operations.KERNEL.compile()
        self._call: Callable[..., int] = bound(operations.KERNEL, self.memory)

    def run(self, operation: int, first: int = 0, second: int = 0, arguments: Ints = None) -> int:
        """A result below 0 is CLASH, CYCLE, UNREADY or CHART_FULL.

        If the pool is full it grows, and the operation is done again, which each of them allows.
        """
        while True:
            if arguments:
                self.memory.arguments[: len(arguments)] = arguments
            if (result := self._call(operation, first, second)) >= UNREADY:
                return result
            if result != POOL_FULL or not self._grow():
                break
        if result == HEAP_FULL:
            hint = "the constraints of its types may call for one another without end"
            raise LimitError(f"a feature structure grows past {HEAP:,} cells", hint=hint)
        if result == POOL_FULL:
            error = refusal(self.limits, "memory", "the store of feature structures")
            raise PoolFullError(error.message, hint=error.hint)
        return result

    def _replace(self, **tables: Ints) -> None:
        self.memory = self.memory._replace(**tables)
        self.cells, self._call = self.memory.cells, bound(operations.KERNEL, self.memory)

    def _grow(self) -> bool:
        """Enlarge the pool, unless it is at its limit. Addresses stay valid, but `cells` is replaced."""
        old, top = self.cells, self.registers[POOL_TOP]
        if len(old) == self._most_cells:
            return False
        cells = zeros(min(3 * len(old), self._most_cells))
        cells[: self.registers[HEAP_TOP]], cells[HEAP:top] = old[: self.registers[HEAP_TOP]], old[HEAP:top]
        self.registers[POOL_END] = len(cells)
        self._replace(cells=cells)
        old.release()
        return True

    def reserve_chart(self, vertices: int, rows: int) -> None:
        """The present chart may be lost."""
        if len(self.memory.spans) < vertices * vertices * chart.SPAN:
            self._replace(spans=zeros(4 * vertices * vertices * chart.SPAN))
        if len(self.memory.ways) < rows * chart.WAY:
            widths = {"edges": chart.EDGE, "actives": chart.ACTIVE, "ways": chart.WAY}
            self._replace(**{name: zeros(rows * width) for name, width in widths.items()})

    # Types

    def string(self, text: str) -> int:
        if (number := self._string_numbers.get(text)) is None:
            number = self._string_numbers[text] = len(self.tables.types) + len(self.strings)
            self.strings.append(text)
        return number

    def text(self, type: int) -> str | None:
        return self.strings[type - len(self.tables.types)] if type >= len(self.tables.types) else None

    def name(self, type: int) -> str:
        """A string is in quotes."""
        return self.tables.types[type] if (text := self.text(type)) is None else quoted(text)

    def constrain(self, type: int, node: int) -> int:
        """Make a node the constraint of its type. Gives CYCLE if it has one."""
        if (stored := self.run(operations.WRITE, node)) > 0:
            self.memory.constraints[type] = stored
            self.registers[POOL_TOP] = self._kept = stored + self.cells[stored - 1]
        return stored

    def constraints(self) -> array[int]:
        """For `Tables.arrays["pool"]`."""
        return array("i", self.cells[HEAP : self._kept].tobytes())

    # The heap

    def clear(self) -> None:
        self.registers[HEAP_TOP] = 1

    def leaf(self, type: int = 0) -> int:
        return self.put(array("i", [type << 2 | LEAF]).tobytes())

    def load(self, item: int) -> int:
        return self.run(operations.LOAD, item)

    def put(self, structure: bytes) -> int:
        start, size = self.registers[HEAP_TOP], len(structure) // 4
        if start + size > HEAP:
            raise LimitError(f"a feature structure grows past {HEAP:,} cells")
        self.cells[start : start + size] = memoryview(structure).cast("i")
        self.registers[HEAP_TOP] += size
        return int(start)

    def unify(self, first: int, second: int) -> bool:
        """A node below 0 stands for an earlier failure. Cycles are found only by `is_acyclic`, or on storing."""
        return min(first, second) > 0 and self.run(operations.UNIFY, first, second) == 0

    def narrow(self, node: int, type: int) -> bool:
        return node > 0 and self.run(operations.NARROW, node, type) == 0

    def follow(self, node: int, path: Iterable[int]) -> int:
        """The node at the end of a path, which is made if need be. Below 0 if it cannot be."""
        for feature in path:
            node = self.run(operations.DESCEND, node, feature)
        return node

    def satisfy(self, node: int, program: Sequence[int]) -> int:
        """The node, once the statements hold of it. Below 0 if they cannot."""
        if len(program) > 3 * HEAP:
            raise LimitError(f"a description has more than {HEAP:,} statements")
        return self.run(operations.SATISFY, node, len(program) // 3, program)

    def is_acyclic(self, node: int) -> bool:
        return self.run(operations.FIND_CYCLE, node) == 0

    def type_of(self, node: int) -> int:
        return int(self.cells[resolve(self.cells, node)] >> 2)

    def peek(self, node: int, path: Iterable[int]) -> int:
        """The node at the end of a path from a node or an item, or 0. It may lie in a constraint: never change it."""
        cells = self.cells
        for feature in path:
            node = resolve(cells, node)
            if not (slot := slot_of(self.memory, cells[node] >> 2, feature)):
                return 0
            node = slot + (node if cells[node] & 3 == NODE else self.memory.constraints[cells[node] >> 2] + 1)
        return resolve(cells, node)

    def arcs(self, node: int) -> Iterator[tuple[int, int]]:
        """The features of a resolved node, with their values. A leaf has none."""
        cells = self.cells
        if cells[node] & 3 == NODE:
            for slot, feature in enumerate(self.tables.appropriate(cells[node] >> 2), node + 1):
                yield feature, resolve(cells, slot)

    def members(self, node: int, step: Callable[[int, list[int]], int]) -> list[int]:
        """Those of a list, as far as it is known. `step` is `peek`, or `follow` if they are to be changed."""
        first, rest = ([self.feature_numbers.get(each, -1)] for each in ("FIRST", "REST"))
        found: list[int] = []
        while node > 0 and self.peek(node, first) and len(found) < _MOST_MEMBERS:
            found.append(resolve(self.cells, step(node, first)))
            node = self.peek(node, rest) and step(node, rest)
        return found

    def clashing(self) -> tuple[int, int]:
        """The two nodes, right after a clash. The pairs that the kernel had yet to merge are still on its stack."""
        stack, culprit, other = self.memory.stack, self.registers[CULPRIT], self.registers[OTHER_TYPE]
        top = 0
        while resolve(self.cells, stack[top]) != culprit or self.type_of(stack[top + 1]) != other:
            top += 2
        return culprit, resolve(self.cells, stack[top + 1])

    def failure(self, root: int, status: int = CLASH) -> Failure:
        """Right after one, with the shortest path from a node."""
        cells, culprit = self.cells, self.registers[CULPRIT]
        paths: dict[int, tuple[int, int] | None] = {resolve(cells, root): None}
        queue = list(paths)
        for node in queue:
            for feature, value in self.arcs(node):
                if value not in paths:
                    paths[value] = node, feature
                    queue.append(value)
        path = []
        while arc := paths.get(culprit):
            culprit = arc[0]
            path.append(self.tables.features[arc[1]])
        types = self.name(self.registers[ONE_TYPE]), self.name(self.registers[OTHER_TYPE])
        return Failure(path[::-1], None if status == CYCLE else types)

    # The pool

    def intern(self, node: int) -> int:
        """The item for a node, or CYCLE."""
        return self.run(operations.INTERN, node)

    def take(self, node: int) -> bytes | None:
        """None if it has a cycle."""
        stored = self.run(operations.WRITE, node)
        return self.bytes_of(stored) if stored > 0 else None

    def bytes_of(self, item: int) -> bytes:
        return bytes(self.cells[item : item + self.cells[item - 1]].tobytes())

    @property
    def size(self) -> int:
        """The cells of all items and steps."""
        return int(self.registers[POOL_TOP] - self._kept)

    def forget(self) -> None:
        self.registers[POOL_TOP] = self._kept
        self.memory.buckets[:] = array("i", [0]) * (2 * BUCKETS)
