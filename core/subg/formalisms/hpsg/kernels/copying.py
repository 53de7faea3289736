"""From the heap to the pool, in a normal form: equal structures get equal cells, and then one address."""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.memory import (
    BUCKETS,
    CULPRIT,
    CYCLE,
    DELETED,
    HEAP_TOP,
    LEAF,
    NODE,
    POOL_END,
    POOL_FULL,
    POOL_TOP,
    RESTRICTED,
    STUB,
    Memory,
    allocate,
    arity,
    declared,
    new_stamp,
    refer,
    resolve,
)
from subg.support.native import Ints

MOST_PATHS = 64

# What lies before an interned structure, which is called an item. Its quick-check vector begins with its length.
NEXT, HASH, LAST_CELL, LAST_EDGE, VECTOR = -2, -3, -4, -5, -6 - MOST_PATHS
_FRAME = 5


def first_value(cells: Ints, address: int) -> int:
    return address + (3 if cells[address] & 3 == STUB else 1)


def values_of(m: Memory, address: int) -> int:
    """How many values or links."""
    tag = m.cells[address] & 3
    if tag == STUB:
        links: int = m.cells[address + 2]
        return links
    return arity(m, m.cells[address] >> 2) if tag == NODE else 0


def is_restricted(m: Memory, address: int, place: int) -> bool:
    return bool(m.treatments[m.features[m.feature_starts[m.cells[address] >> 2] + place]] & RESTRICTED)


def without_daughters(m: Memory, root: int) -> int:
    """A new root, since other cells may refer to the values of the old one."""
    cells = m.cells
    root = resolve(cells, root)
    if cells[root] & 3 != NODE:
        return root
    type = cells[root] >> 2
    copy = allocate(m, 1 + arity(m, type))
    if copy > 0:
        cells[copy] = cells[root]
        for slot in range(1, 1 + arity(m, type)):
            if m.treatments[m.features[m.feature_starts[type] + slot - 1]] & DELETED:
                cells[copy + slot] = LEAF
            else:
                refer(cells, copy + slot, root + slot)
    return copy


def count_arcs(m: Memory, root: int, restricting: bool) -> None:
    """Mark each node with the number of arcs that lead to it."""
    cells, marks, stack = m.cells, m.marks, m.stack
    stamp = new_stamp(m)
    marks[3 * root], marks[3 * root + 1], marks[3 * root + 2] = stamp, 1, 0
    stack[0], top = root, 1
    while top:
        top -= 1
        node = stack[top]
        first = first_value(cells, node)
        for place in range(values_of(m, node)):
            if restricting and is_restricted(m, node, place):
                continue
            value = resolve(cells, first + place)
            if marks[3 * value] == stamp:
                marks[3 * value + 1] += 1
            else:
                marks[3 * value], marks[3 * value + 1], marks[3 * value + 2] = stamp, 1, 0
                if cells[value] & 3 != LEAF:
                    stack[top] = value
                    top += 1


def is_same(cells: Ints, first: int, second: int, size: int) -> bool:
    place = 0
    while place < size and cells[first + place] == cells[second + place]:
        place += 1
    return place == size


def write(m: Memory, root: int, restricting: bool) -> int:
    """Copy a structure to the free end of the pool, without keeping it there. Gives its address.

    A node becomes a leaf if it equals its type's constraint and nothing else refers into it. Restricting puts
    the most general value that is appropriate in place of each restricted one.
    """
    cells, marks, stack = m.cells, m.marks, m.stack
    start: int = m.registers[POOL_TOP] - VECTOR
    if start + m.registers[HEAP_TOP] + 2 > m.registers[POOL_END]:
        return POOL_FULL
    value = resolve(cells, root)
    count_arcs(m, value, restricting)
    # `awaited` counts the arcs that are still to come into the nodes that have been written.
    slot, end, top, awaited = start, start + 1, 0, 0
    while True:
        if marks[3 * value + 2] < 0:
            m.registers[CULPRIT] = value
            return CYCLE
        if marks[3 * value + 2]:
            refer(cells, slot, marks[3 * value + 2])
            awaited -= 1
        elif cells[value] & 3 == LEAF:
            cells[slot], marks[3 * value + 2] = cells[value], slot
            awaited += marks[3 * value + 1] - 1
        else:
            awaited += marks[3 * value + 1] - 1
            marks[3 * value + 2] = -1
            refer(cells, slot, end)
            stack[top], stack[top + 1], stack[top + 2] = value, 0, values_of(m, value)
            stack[top + 3], stack[top + 4] = slot, awaited
            for place in range(value, first_value(cells, value)):
                cells[end] = cells[place]
                end += 1
            end += stack[top + 2]
            top += _FRAME
        while top:
            node, place, slot = stack[top - 5], stack[top - 4], stack[top - 2]
            copy, type = slot + (cells[slot] >> 2), cells[node] >> 2
            if place < stack[top - 3]:
                stack[top - 4] += 1
                slot = first_value(cells, copy) + place
                if restricting and is_restricted(m, node, place):
                    cells[slot] = declared(m, type, place + 1) << 2 | LEAF
                    continue
                value = resolve(cells, first_value(cells, node) + place)
                break
            top -= _FRAME
            marks[3 * node + 2] = copy
            if cells[node] & 3 == NODE and awaited == stack[top + 4]:
                constraint = m.constraints[type]
                is_as_long = constraint != 0 and cells[constraint - 1] == end - copy + 1
                if is_as_long and is_same(cells, copy, constraint + 1, end - copy):
                    cells[slot], marks[3 * node + 2], end = type << 2 | LEAF, slot, copy
        if not top:
            cells[start - 1] = end - start
            return start


def intern(m: Memory, written: int) -> int:
    """The item that equals what was just written."""
    if written < 0:
        return written
    cells = m.cells
    size = cells[written - 1]
    code = 0
    for place in range(size):
        code += cells[written + place] * (place * place * 31 + place * 40503 + 97 & 0xFFFFF)
    code = (code ^ code >> 19 ^ code >> 37) & 0x7FFFFFFF
    bucket = code >> 2 & (BUCKETS - 1)
    item: int = m.buckets[bucket]
    while item:
        if cells[item + HASH] == code and is_same(cells, item - 1, written - 1, size + 1):
            return item
        item = cells[item + NEXT]
    for place in range(written + VECTOR, written - 1):
        cells[place] = 0
    cells[written + NEXT], cells[written + HASH] = m.buckets[bucket], code
    m.buckets[bucket] = written
    m.registers[POOL_TOP] = written + size
    return written


def find_cycle(m: Memory, root: int) -> int:
    """0, or CYCLE. The links of stubs count as arcs."""
    cells, marks, stack = m.cells, m.marks, m.stack
    stamp = new_stamp(m)
    stack[0], top = resolve(cells, root), 1
    while top:
        top -= 1
        node = stack[top]
        if node < 0:
            marks[-3 * node + 1] = 0
        elif marks[3 * node] != stamp:
            marks[3 * node], marks[3 * node + 1] = stamp, 1
            stack[top] = -node
            top += 1
            first = first_value(cells, node)
            for place in range(values_of(m, node)):
                stack[top] = resolve(cells, first + place)
                top += cells[stack[top]] & 3 != LEAF
        elif marks[3 * node + 1]:
            m.registers[CULPRIT] = node
            return CYCLE
    return 0
