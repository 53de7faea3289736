"""The quick check: comparing the types at a few paths, before unifying.

Two structures whose types clash at one path cannot unify, so the choice of paths affects only the speed. They are
learnt while parsing. Of the unifications that fail in spite of the check, a sample is searched for all the paths
that clash, and the commonest joins the check.
"""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.copying import MOST_PATHS, is_same
from subg.formalisms.hpsg.kernels.memory import (
    CANDIDATES,
    FAILURES,
    HEAP,
    LEAF,
    NODE,
    PATHS,
    SAMPLED,
    STRING,
    TYPES,
    Memory,
    arity,
    new_stamp,
    resolve,
    slot_of,
)
from subg.formalisms.hpsg.kernels.unification import overlap

# A row of `paths` is a count, a length and the features. The chosen come first, then the candidates.
_DEEPEST = 14
PATH = _DEEPEST + 2
MOST_CANDIDATES = 400
_MOST_FAILURES = 40_000


def _spelt_out(m: Memory, address: int) -> int:
    """For reading only."""
    if m.cells[address] & 3 == LEAF and m.cells[address] >> 2 < m.registers[TYPES]:
        constraint: int = m.constraints[m.cells[address] >> 2]
        return constraint + 1
    return address


def _type(m: Memory, address: int) -> int:
    type: int = m.cells[address] >> 2
    return type if type < m.registers[TYPES] else m.registers[STRING]


def update_vector(m: Memory, vector: int, root: int) -> None:
    """Add the types at the paths that were chosen since the vector was made."""
    cells = m.cells
    for path in range(cells[vector], m.registers[PATHS]):
        node = resolve(cells, root)
        for step in range(m.paths[path * PATH + 1]):
            slot = slot_of(m, cells[node] >> 2, m.paths[path * PATH + 2 + step])
            node = resolve(cells, _spelt_out(m, node) + slot) if slot else 0
            if not node:
                break
        cells[vector + 1 + path] = _type(m, node) if node else 0
    cells[vector] = m.registers[PATHS]


def passes(m: Memory, demand: int, offer: int) -> bool:
    cells = m.cells
    count, path = min(cells[demand], cells[offer]), 1
    while path <= count and overlap(m, cells[demand + path], cells[offer + path]):
        path += 1
    return bool(path > count)


def is_learning(m: Memory) -> bool:
    return bool(m.registers[PATHS] < MOST_PATHS and m.registers[FAILURES] < _MOST_FAILURES)


def _tally(m: Memory) -> None:
    """Count the path that is in the row after the last candidate."""
    paths, spare = m.paths, MOST_CANDIDATES * PATH
    row = 0
    while row < m.registers[CANDIDATES] and not is_same(
        paths, row * PATH + 1, spare + 1, paths[spare + 1] + 1
    ):
        row += 1
    if row < m.registers[CANDIDATES]:
        paths[row * PATH] += 1
    elif row < MOST_CANDIDATES:
        for place in range(PATH):
            paths[row * PATH + place] = paths[spare + place]
        paths[row * PATH] = 1
        m.registers[CANDIDATES] += 1


def learn(m: Memory, demand: int, offer: int) -> None:
    """From a structure on the heap, and one that did not unify with it."""
    cells, stack, paths, registers = m.cells, m.stack, m.paths, m.registers
    stamp, spare = new_stamp(m), MOST_CANDIDATES * PATH
    stack[0], stack[1], stack[2], top = demand, offer, 0, 4
    while top:
        top -= 4
        one, other, depth = resolve(cells, stack[top]), resolve(cells, stack[top + 1]), stack[top + 2]
        paths[spare + 1 + depth] = stack[top + 3]
        paths[spare + 1] = depth
        if not overlap(m, _type(m, one), _type(m, other)):
            _tally(m)
        elif depth < _DEEPEST and (cells[one] & 3 == NODE or cells[other] & 3 == NODE):
            if one < HEAP:
                if m.marks[3 * one] == stamp:
                    continue
                m.marks[3 * one] = stamp
            type = cells[one] >> 2
            for place in range(arity(m, type)):
                feature = m.features[m.feature_starts[type] + place]
                slot = slot_of(m, cells[other] >> 2, feature)
                if slot:
                    stack[top], stack[top + 1] = _spelt_out(m, one) + 1 + place, _spelt_out(m, other) + slot
                    stack[top + 2], stack[top + 3] = depth + 1, feature
                    top += 4
    registers[FAILURES] += 1
    registers[SAMPLED] += 1
    if registers[SAMPLED] > 8 + 6 * registers[PATHS]:
        _choose(m)


def _choose(m: Memory) -> None:
    paths, registers = m.paths, m.registers
    first = best = registers[PATHS]
    for row in range(first, registers[CANDIDATES]):
        if paths[row * PATH] > paths[best * PATH]:
            best = row
    if best < registers[CANDIDATES]:
        for place in range(PATH):
            paths[first * PATH + place] = paths[best * PATH + place]
        registers[PATHS] += 1
    registers[CANDIDATES], registers[SAMPLED] = registers[PATHS], 0
