"""Unifying untyped structures on the heap, and interning them in the pool. Cycles are allowed."""

from __future__ import annotations

from subg.formalisms.productions.kernels.memory import (
    ATOM,
    BUCKETS,
    CLASH,
    FULL,
    HEAP,
    HEAP_TOP,
    MOST_NODES,
    NODE,
    POOL_END,
    POOL_TOP,
    STAMP,
    VECTOR_WORDS,
    Memory,
)
from subg.support.native import Ints

# What lies before an interned structure, which is called an item. Its kind is a state, or the complement of a
# category. What follows from it is worked out when it is first needed.
NEXT, HASH, KIND, SEQUEL, VECTOR = -2, -3, -4, -5, -5 - 2 * VECTOR_WORDS


def resolve(cells: Ints, address: int) -> int:
    while cells[address] and not cells[address] & 3:
        address += cells[address] >> 2
    return address


def refer(cells: Ints, address: int, target: int) -> None:
    cells[address] = (target - address) << 2


def load(m: Memory, stored: int) -> int:
    cells, address = m.cells, m.registers[HEAP_TOP]
    size = cells[stored - 1]
    if address + size > HEAP:
        return FULL
    for place in range(size):
        cells[address + place] = cells[stored + place]
    m.registers[HEAP_TOP] += size
    return int(address)


def value_of(cells: Ints, node: int, feature: int) -> int:
    """0 if there is none."""
    if cells[node] & 3 == NODE:
        for arc in range(node + 1, node + 1 + 2 * (cells[node] >> 2), 2):
            if cells[arc] >= feature:
                return resolve(cells, arc + 1) if cells[arc] == feature else 0
    return 0


def unify(m: Memory, first: int, second: int) -> int:
    """0, or why not. Either address may be an earlier failure."""
    if min(first, second) < 0:
        return min(first, second)
    cells, stack = m.cells, m.stack
    stack[0], stack[1], top = first, second, 2
    while top:
        top -= 2
        one, other = resolve(cells, stack[top]), resolve(cells, stack[top + 1])
        if one == other:
            continue
        if not cells[one]:
            refer(cells, one, other)
        elif not cells[other]:
            refer(cells, other, one)
        elif cells[one] & 3 == NODE and cells[other] & 3 == NODE:
            union = end = m.registers[HEAP_TOP]
            left, right = one + 1, other + 1
            left_end, right_end = left + 2 * (cells[one] >> 2), right + 2 * (cells[other] >> 2)
            if union + 1 + left_end - left + right_end - right > HEAP:
                return FULL
            while left < left_end or right < right_end:
                is_left = right == right_end or (left < left_end and cells[left] <= cells[right])
                arc = left if is_left else right
                if is_left and right < right_end and cells[left] == cells[right]:
                    if cells[left + 1] & 3 == ATOM and cells[right + 1] & 3 == ATOM:
                        if cells[left + 1] != cells[right + 1]:
                            return CLASH
                    else:
                        stack[top], stack[top + 1] = left + 1, right + 1
                        top += 2
                    right += 2
                left, right = (left + 2, right) if is_left else (left, right + 2)
                cells[end + 1] = cells[arc]
                if cells[arc + 1] & 3 == ATOM:
                    cells[end + 2] = cells[arc + 1]
                else:
                    refer(cells, end + 2, arc + 1)
                end += 2
            cells[union], m.registers[HEAP_TOP] = (end - union) << 1 | NODE, end + 1
            refer(cells, one, union)
            refer(cells, other, union)
        elif cells[one] != cells[other]:
            return CLASH
    return 0


def _count_arcs(m: Memory, root: int) -> int:
    """Mark each variable and node with the number of arcs that lead to it. Gives the number of nodes."""
    cells, marks, stack = m.cells, m.marks, m.stack
    if m.registers[STAMP] == 1 << 30:
        m.registers[STAMP] = 0
        for address in range(HEAP):
            marks[3 * address] = 0
    m.registers[STAMP] += 1
    stamp = m.registers[STAMP]
    marks[3 * root], marks[3 * root + 1], marks[3 * root + 2] = stamp, 1, 0
    stack[0], count, done = root, 1, 0
    while done < count:
        node = stack[done]
        done += 1
        for slot in range(node + 2, node + 2 + 2 * (cells[node] >> 2), 2):
            value = resolve(cells, slot)
            if cells[value] & 3 == ATOM:
                continue
            if marks[3 * value] == stamp:
                marks[3 * value + 1] += 1
            else:
                marks[3 * value], marks[3 * value + 1], marks[3 * value + 2] = stamp, 1, 0
                if cells[value]:
                    stack[count] = value
                    count += 1
    return count


def _write(m: Memory, root: int, start: int) -> int:
    """In a normal form, which leaves out a variable that occurs once. Gives the size."""
    cells, marks, stack = m.cells, m.marks, m.stack
    count = _count_arcs(m, root)
    if count > m.registers[MOST_NODES]:
        return FULL
    end = start
    for number in range(count):
        node = stack[number]
        copy = marks[3 * node + 2] = end
        for slot in range(node + 2, node + 2 + 2 * (cells[node] >> 2), 2):
            value = resolve(cells, slot)
            if cells[value] or marks[3 * value + 1] > 1:
                cells[end + 1] = cells[slot - 1]
                cells[end + 2] = cells[value] if cells[value] & 3 == ATOM else value << 2
                end += 2
        cells[copy] = (end - copy) << 1 | NODE
        end += 1
    for number in range(count):
        copy = marks[3 * stack[number] + 2]
        for slot in range(copy + 2, copy + 2 + 2 * (cells[copy] >> 2), 2):
            if not cells[slot] & 3:
                value = cells[slot] >> 2
                marks[3 * value + 2] = marks[3 * value + 2] or slot
                refer(cells, slot, marks[3 * value + 2])
    return end - start


def intern(m: Memory, root: int, kind: int) -> int:
    """The item for a node on the heap, or for the empty structure if the node is 0."""
    cells = m.cells
    written: int = m.registers[POOL_TOP] - VECTOR
    if root < 0 or written + m.registers[HEAP_TOP] + 1 > m.registers[POOL_END]:
        return root if root < 0 else FULL
    cells[written] = NODE
    size = _write(m, resolve(cells, root), written) if root else 1
    if size < 0:
        return size
    code = kind * 7919
    for place in range(size):
        code = (code * 31 + cells[written + place]) & 0xFFFFFFFFFFFF
    code = (code ^ code >> 17 ^ code >> 31) & 0x7FFFFFFF
    item: int = m.buckets[code & (BUCKETS - 1)]
    while item:
        if cells[item + HASH] == code and cells[item + KIND] == kind and cells[item - 1] == size:
            same = 0
            while same < size and cells[item + same] == cells[written + same]:
                same += 1
            if same == size:
                return item
        item = cells[item + NEXT]
    cells[written - 1], cells[written + NEXT] = size, m.buckets[code & (BUCKETS - 1)]
    cells[written + HASH], cells[written + KIND], cells[written + SEQUEL] = code, kind, 0
    m.buckets[code & (BUCKETS - 1)], m.registers[POOL_TOP] = written, written + size
    if kind < 0:
        fill_vector(m, written + VECTOR, ~kind, written)
    return written


def fill_vector(m: Memory, vector: int, category: int, root: int) -> None:
    cells = m.cells
    for word in range(2 * VECTOR_WORDS):
        cells[vector + word] = 0
    first = m.place_starts[category]
    for place in range(m.place_starts[category + 1] - first if root else 0):
        value = value_of(cells, root, m.places[2 * (first + place)])
        if value and m.places[2 * (first + place) + 1]:
            value = value_of(cells, value, m.places[2 * (first + place) + 1])
        if value and cells[value] & 3 == ATOM:
            # The last place of a word has three bits, which leaves the sign alone.
            mask, shift = 7 if place & 7 == 7 else 15, 4 * (place & 7)
            cells[vector + (place >> 3)] |= (cells[value] >> 2 & mask) << shift
            cells[vector + VECTOR_WORDS + (place >> 3)] |= mask << shift


def passes(cells: Ints, one: int, other: int) -> bool:
    """False only if two structures have different atoms at one place."""
    clashes = 0
    for word in range(VECTOR_WORDS):
        masks = cells[one + VECTOR_WORDS + word] & cells[other + VECTOR_WORDS + word]
        clashes |= (cells[one + word] ^ cells[other + word]) & masks
    return not clashes
