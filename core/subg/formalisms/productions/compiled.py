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
    Memory,
)
from subg.formalisms.productions.packed import Found
from subg.formalisms.productions.tables import Tables, entries_of
from subg.support.limits import Limits, check_time
from subg.support.native import bound, writable, zeros

_POOL = 1 << 27
_MOST_ROWS = 1 << 24
_MOST_WAITING = 1 << 25
_MOST_LEAVES = 1 << 16


class CompiledChart:
    def __init__(self, definition: Productions, tables: Tables) -> None:
        self._definition, self._tables = definition, tables
        self._numbers = {name: number for number, name in enumerate(tables.categories)}
        self._entries = dict(zip(entries_of(definition), tables.arrays["entries"], strict=True))
        self._lock = threading.Lock()
        structures = tables.arrays["structures"]
        self._pool = HEAP + len(structures)
        sizes = {
            "registers": REGISTERS,
            "cells": self._pool + _POOL,
            "stack": 4 * HEAP,
            "marks": 3 * HEAP,
            "arguments": chart.FIRST_LEAF + 3 * _MOST_LEAVES,
            "buckets": BUCKETS,
            "outcomes": 3 * OUTCOMES,
            "edges": chart.EDGE * _MOST_ROWS,
            "edge_buckets": BUCKETS,
            "crowds": _MOST_WAITING,
            "ways": chart.WAY * _MOST_ROWS,
            "waiting": _MOST_WAITING,
            "waits": chart.WAIT * _MOST_ROWS,
            "empties": len(self._numbers),
            "expected": _MOST_WAITING,
            "nodes": chart.NODE_ROW * _MOST_ROWS,
            "terms": chart.TERM * _MOST_ROWS,
        }
        self._memory = memory = Memory(
            *(
                zeros(sizes[name]) if name in sizes else writable(tables.arrays[name])
                for name in Memory._fields
            )
        )
        memory.cells[HEAP : self._pool] = structures
        memory.registers[CATEGORIES] = len(self._numbers)
        memory.registers[POOL_TOP], memory.registers[POOL_END] = self._pool, self._pool + _POOL
        self._run = bound(chart.KERNEL, memory)

    def parse(self, lattice: Lattice, root: str, limits: Limits) -> Found | None:
        """None if it passes a limit. The kernel prunes less than the backbone does, so that is not the last word."""
        with self._lock:
            memory = self._memory
            if memory.registers[POOL_TOP] > self._pool + _POOL // 2:
                memory.registers[POOL_TOP] = self._pool
                memory.buckets[:], memory.outcomes[:] = (
                    array("i", [0]) * size for size in (BUCKETS, 3 * OUTCOMES)
                )
            for register, most in (
                (MOST_NODES, limits.structure),
                (MOST_EDGES, limits.edges),
                (MOST_ROWS, limits.chart),
            ):
                memory.registers[register] = min(most, _MOST_ROWS - 2)
            leaves = self._fill(lattice, root)
            demand = self._tables.start if root == self._definition.root else 0
            if leaves is None or (status := self._run(chart.EXTRACT, lattice.length, demand)) < 0:
                return None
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

    def _fill(self, lattice: Lattice, root: str) -> list[Leaf] | None:
        """Gives the leaves as the kernel numbers them."""
        ending: list[list[Any]] = [[] for _ in range(lattice.length + 1)]
        for (start, end), leaves in lattice.leaves.items():
            ending[end] += [(start, each) for each in leaves]
        if len(ending) * len(self._numbers) > _MOST_WAITING or max(map(len, ending)) > _MOST_LEAVES:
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
