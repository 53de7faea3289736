"""Hiding the parts of a structure that the policy does not show, so that edges which differ only there pack.

Each node at the frontier of what is shown becomes a stub. The invariant: a unification that touches no stub has
the outcome that it would have on the whole structures, and changes nothing that is hidden.

It holds because every path into a hidden node passes a stub, and an untouched stub is only ever merged with a
leaf whose type it has already. Constraints act downwards, so what happens to a shown node cannot disturb a hidden
parent. The one thing that a hidden path could still do is close a cycle. So a stub has a link to each shown node
and stub that it reaches, unless that node's type is bounded and so can lie on no cycle.
"""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.copying import first_value, values_of
from subg.formalisms.hpsg.kernels.memory import (
    FEATURES,
    LEAF,
    NODE,
    STAMP,
    STUB,
    TYPES,
    Memory,
    allocate,
    arity,
    declared,
    new_stamp,
    refer,
    resolve,
)

# The nodes that stay are listed in `arguments`, each with its state or its place in the policy, its type, and
# its stub. Only a node at the frontier has a type there.
_NODE, _STATE, _TYPE, _STUB, _ROW = range(5)


def _list(m: Memory, count: int, node: int, state: int, type: int) -> int:
    if m.marks[3 * node] == m.registers[STAMP]:
        return count
    m.marks[3 * node], m.marks[3 * node + 1], m.marks[3 * node + 2] = m.registers[STAMP], count, -1
    row = count * _ROW
    m.arguments[row + _NODE], m.arguments[row + _STATE], m.arguments[row + _TYPE] = node, state, type
    return count + 1


def _list_values(m: Memory, count: int, number: int, phase: int) -> int:
    """Phase 0 lists the values that are shown in full, 1 those shown in part, and 2 the frontier."""
    node, state = m.arguments[number * _ROW + _NODE], m.arguments[number * _ROW + _STATE]
    if m.cells[node] & 3 != NODE:
        return count
    type = m.cells[node] >> 2
    for slot in range(1, 1 + arity(m, type)):
        place = state * m.registers[FEATURES] + m.features[m.feature_starts[type] + slot - 1]
        after = m.policy[place] - 1
        if phase == (2 if after < 0 else min(after, 1)):
            value = resolve(m.cells, node + slot)
            if after >= 0:
                count = _list(m, count, value, after, -1)
            else:
                count = _list(m, count, value, place, declared(m, type, slot))
    return count


def _stub(m: Memory, number: int, count: int) -> int:
    """A stub for a listed node, or 0 if it needs none."""
    cells, marks, stack, listed = m.cells, m.marks, m.stack, m.arguments
    node, place, type = listed[number * _ROW], listed[number * _ROW + _STATE], listed[number * _ROW + _TYPE]
    if type < 0 and cells[node] & 3 == STUB:  # Its links may lead to what is hidden now.
        place, type = cells[node + 1], cells[node] >> 2
    if type < 0 or cells[node] == type << 2 | LEAF:
        return 0
    stub = allocate(m, 3)
    if stub < 0:
        return stub
    stamp = m.registers[STAMP]
    stack[0], top = node, 1
    while top:
        top -= 1
        hidden = stack[top]
        for slot in range(values_of(m, hidden)):
            value = resolve(cells, first_value(cells, hidden) + slot)
            if marks[3 * value] != stamp:
                marks[3 * value], marks[3 * value + 1], marks[3 * value + 2] = stamp, -1, -1
            if marks[3 * value + 2] != number:
                marks[3 * value + 2] = number
                if marks[3 * value + 1] < 0:
                    stack[top] = value
                    top += 1
    links = 0
    for other in range(count):
        value = listed[other * _ROW]
        if marks[3 * value + 2] == number:
            own = listed[other * _ROW + _TYPE] if listed[other * _ROW + _TYPE] >= 0 else cells[value] >> 2
            if own < m.registers[TYPES] and not m.bounded[own]:
                link = allocate(m, 1)
                if link < 0:
                    return link
                refer(cells, link, value)
                links += 1
    cells[stub], cells[stub + 1], cells[stub + 2] = type << 2 | STUB, place, links
    return stub


def hide(m: Memory, root: int) -> int:
    """Of a structure that has no cycle."""
    new_stamp(m)
    count = _list(m, 0, resolve(m.cells, root), 0, -1)
    for phase in range(2):
        number = 0
        while number < count:
            count = _list_values(m, count, number, phase)
            number += 1
    for number in range(count):
        count = _list_values(m, count, number, 2)
    for number in range(count):
        stub = m.arguments[number * _ROW + _STUB] = _stub(m, number, count)
        if stub < 0:
            return stub
    for number in range(count):
        if m.arguments[number * _ROW + _STUB]:
            refer(m.cells, m.arguments[number * _ROW], m.arguments[number * _ROW + _STUB])
    return root
