"""Parsing with a large grammar in the kernel, which goes from the lattice to the circuit.

It packs by the same features as `ProductionEngine` does, and so gives the same parses.
"""

from __future__ import annotations

import threading
from array import array
from typing import Any

from subg.chart.lattice import Lattice, Leaf
from subg.formalisms.productions.definition import Productions
from subg.formalisms.productions.kernels import chart
from subg.formalisms.productions.kernels.memory import (
    BUCKETS,
    CATEGORIES,
    HEAP,
    IS_CYCLIC,
    MOST_EDGES,
    MOST_NODES,
    MOST_ROWS,
    NODES,
    OUTCOMES,
    POOL_END,
    POOL_TOP,
    REGISTERS,
    TERMS,
    WAITS,
    WAYS,
    Memory,
)
from subg.formalisms.productions.packed import Found
from subg.formalisms.productions.tables import Tables, entries_of
from subg.support.limits import Limits, check_time
from subg.support.native import Ints, bound, writable, zeros

# The tables begin small and grow, because some systems count memory that is set aside as if it were used.
_FIRST_POOL, _MOST_POOL = 1 << 23, 1 << 27
_FIRST_ROWS, _MOST_ROWS = 1 << 18, 1 << 24
_GROWTH = 4
_MOST_WAITING = 1 << 25
_MOST_LEAVES = 1 << 16
_BY_VERTEX = ("crowds", "waiting", "expected")
_ROW_WIDTHS = {
    "edges": chart.EDGE,
    "ways": chart.WAY,
    "waits": chart.WAIT,
    "nodes": chart.NODE_ROW,
    "terms": chart.TERM,
}


class CompiledChart:
    def __init__(self, definition: Productions, tables: Tables) -> None:
        self._definition, self._tables = definition, tables
        self._numbers = {name: number for number, name in enumerate(tables.categories)}
        self._entries = dict(zip(entries_of(definition), tables.arrays["entries"], strict=True))
        self._lock = threading.Lock()
        structures = tables.arrays["structures"]
        self._pool = HEAP + len(structures)
        self._pool_size, self._rows = _FIRST_POOL, _FIRST_ROWS
        sizes = {
            "registers": REGISTERS,
            "cells": self._pool + self._pool_size,
            "stack": 4 * HEAP,
            "marks": 3 * HEAP,
            "arguments": chart.FIRST_LEAF + 3 * _MOST_LEAVES,
            "buckets": BUCKETS,
            "outcomes": 3 * OUTCOMES,
            "edge_buckets": BUCKETS,
            "empties": len(self._numbers),
            **dict.fromkeys(_BY_VERTEX, 1),
            **{name: width * self._rows for name, width in _ROW_WIDTHS.items()},
        }
        self._memory = memory = Memory(
            *(
                zeros(sizes[name]) if name in sizes else writable(tables.arrays[name])
                for name in Memory._fields
            )
        )
        memory.cells[HEAP : self._pool] = structures
        memory.registers[CATEGORIES] = len(self._numbers)
        memory.registers[POOL_TOP], memory.registers[POOL_END] = self._pool, len(memory.cells)
        self._run = bound(chart.KERNEL, memory)

    def parse(self, lattice: Lattice, root: str, limits: Limits) -> Found | None:
        """None if it passes a limit. The kernel prunes less than the backbone does, so that is not the last word."""
        with self._lock:
            if (places := (lattice.length + 1) * len(self._numbers)) > _MOST_WAITING:
                return None
            if places > len(self._memory.waiting):
                self._replace({name: zeros(2 * places) for name in _BY_VERTEX})
            if self._is_pool_crowded() and not self._grow_pool():
                self._empty_pool()
            while not (outcome := self._attempt(lattice, root, limits)):
                if not self._make_room(limits):
                    return None
            memory, (leaves, status) = self._memory, outcome
            nodes, terms = (memory.registers[each] if status else 0 for each in (NODES, TERMS))
            return Found(
                array("i", memory.nodes[: nodes * chart.NODE_ROW].tobytes()),
                array("i", memory.terms[: terms * chart.TERM].tobytes()),
                bool(memory.registers[IS_CYCLIC]),
                leaves,
                lattice.token_at,
                self._tables.categories,
                self._definition,
                root,
            )

    def _attempt(self, lattice: Lattice, root: str, limits: Limits) -> tuple[list[Leaf], int] | None:
        """The leaves, and whether there is a parse. None if a table is full or a limit is passed."""
        registers = self._memory.registers
        registers[MOST_NODES] = min(limits.structure, _MOST_ROWS)
        registers[MOST_EDGES] = min(limits.edges, _MOST_ROWS)
        registers[MOST_ROWS] = min(limits.chart, self._rows - 2)
        registers[WAYS] = registers[WAITS] = 0
        leaves = self._fill(lattice, root)
        demand = self._tables.start if root == self._definition.root else 0
        if leaves is None or (status := self._run(chart.EXTRACT, lattice.length, demand)) < 0:
            return None
        return leaves, status

    def _make_room(self, limits: Limits) -> bool:
        """After a failed attempt, enlarge what may have been full. False if nothing can be."""
        registers = self._memory.registers
        if max(registers[WAYS], registers[WAITS]) < registers[MOST_ROWS]:
            return self._is_pool_crowded() and self._grow_pool(keep=False)
        if self._rows >= min(limits.chart + 2, _MOST_ROWS):
            return False
        self._replace({name: zeros(width * self._rows * _GROWTH) for name, width in _ROW_WIDTHS.items()})
        self._rows *= _GROWTH
        return True

    def _is_pool_crowded(self) -> bool:
        return bool(self._memory.registers[POOL_TOP] > self._pool + self._pool_size // 2)

    def _grow_pool(self, keep: bool = True) -> bool:
        if self._pool_size >= _MOST_POOL:
            return False
        if not keep:
            self._empty_pool()
        cells, top = zeros(self._pool + self._pool_size * _GROWTH), self._memory.registers[POOL_TOP]
        cells[:top] = self._memory.cells[:top]
        self._replace({"cells": cells})
        self._pool_size *= _GROWTH
        self._memory.registers[POOL_END] = len(cells)
        return True

    def _empty_pool(self) -> None:
        memory = self._memory
        memory.registers[POOL_TOP] = self._pool
        memory.buckets[:], memory.outcomes[:] = (array("i", [0]) * size for size in (BUCKETS, 3 * OUTCOMES))

    def _replace(self, tables: dict[str, Ints]) -> None:
        memory = self._memory._replace(**tables)
        self._memory, self._run = memory, bound(chart.KERNEL, memory)

    def _fill(self, lattice: Lattice, root: str) -> list[Leaf] | None:
        """Gives the leaves as the kernel numbers them."""
        ending: list[list[Any]] = [[] for _ in range(lattice.length + 1)]
        for (start, end), leaves in lattice.leaves.items():
            ending[end] += [(start, each) for each in leaves]
        if max(map(len, ending)) > _MOST_LEAVES:
            return None
        if self._run(chart.BEGIN, self._numbers[root]) < 0:
            return None
        for end, listed in enumerate(ending):
            check_time()
            rows = [
                each
                for start, leaf in listed
                for each in (start, self._numbers[leaf.category], self._entries[leaf.entry])
            ]
            self._memory.arguments[chart.FIRST_LEAF : chart.FIRST_LEAF + len(rows)] = array("i", rows)
            if self._run(chart.ADVANCE, end, len(listed)) < 0:
                return None
        return [leaf for listed in ending for _, leaf in listed]
