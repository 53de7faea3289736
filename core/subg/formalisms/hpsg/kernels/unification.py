"""Typed unification on the heap. Every node satisfies the constraint of its type, before and after."""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.memory import (
    CLASH,
    CULPRIT,
    LEAF,
    MEETS,
    MOST_TOUCHES,
    NODE,
    ONE_TYPE,
    OTHER_TYPE,
    STATEMENT,
    STRING,
    STUB,
    TOUCHES,
    TYPES,
    UNREADY,
    WORDS,
    Memory,
    allocate,
    arity,
    load,
    refer,
    resolve,
    slot_of,
)

# The statements of a description. Each is three numbers: one of these, a node, and what is said of it.
HAS_TYPE, HAS_ARC, IS_SAME, INHERITS = range(4)


def overlap(m: Memory, first: int, second: int) -> bool:
    """Of two types that are no strings."""
    return bool(m.overlaps[first * m.registers[WORDS] + (second >> 5)] >> (second & 31) & 1)


def meet(m: Memory, first: int, second: int) -> int:
    """The most general common subtype, or -1."""
    general, specific = min(first, second), max(first, second)
    if general == specific or general == 0:
        return specific
    words = m.registers[WORDS]
    if general >= m.registers[TYPES]:
        return -1
    if specific >= m.registers[TYPES]:
        string = m.registers[STRING]
        return specific if m.below[general * words + (string >> 5)] >> (string & 31) & 1 else -1
    place = 3 * ((general * 40503 + specific) & (MEETS - 1))
    if m.meets[place] != general or m.meets[place + 1] != specific:
        found = -1
        if overlap(m, general, specific):
            # The order is closed, so the first common subtype subsumes the others.
            word = specific >> 5
            while not m.below[general * words + word] & m.below[specific * words + word]:
                word += 1
            common = m.below[general * words + word] & m.below[specific * words + word]
            found = word << 5
            while not common >> (found & 31) & 1:
                found += 1
        m.meets[place], m.meets[place + 1], m.meets[place + 2] = general, specific, found
    result: int = m.meets[place + 2]
    return result


def instantiate(m: Memory, type: int) -> int:
    """A fresh copy of a type's constraint, which is a NODE."""
    if not m.constraints[type]:
        m.registers[CULPRIT] = type
        return UNREADY
    address = load(m, m.constraints[type])
    return address + 1 if address > 0 else address


def absorb(m: Memory, kept: int, lost: int, top: int) -> int:
    """Merge a leaf or a node into a node of a subtype, and push the pairs of their values."""
    cells, stack = m.cells, m.stack
    if cells[lost] & 3 == NODE:
        own, other = m.feature_starts[cells[kept] >> 2], m.feature_starts[cells[lost] >> 2]
        slot = 0
        for place in range(arity(m, cells[lost] >> 2)):
            while m.features[own + slot] != m.features[other + place]:
                slot += 1
            stack[top], stack[top + 1] = kept + 1 + slot, lost + 1 + place
            top += 2
    refer(cells, lost, kept)
    return top


def unify(m: Memory, first: int, second: int) -> int:
    """0, or why not. Cycles are found later.

    Where the outcome depends on what a stub hides, the stub is *touched*. It is noted, and goes on as a leaf.
    The result then subsumes the true one, so that a failure is still certain and a success is not.
    """
    cells, stack, registers = m.cells, m.stack, m.registers
    stack[0], stack[1], top = first, second, 2
    while top:
        top -= 2
        one, other = resolve(cells, stack[top]), resolve(cells, stack[top + 1])
        if one == other:
            continue
        if cells[one] & 3 < cells[other] & 3:
            one, other = other, one
        own, others = cells[one] >> 2, cells[other] >> 2
        type = own if own == others else meet(m, own, others)
        if type < 0:
            registers[CULPRIT] = resolve(cells, stack[top])
            registers[ONE_TYPE] = cells[registers[CULPRIT]] >> 2
            registers[OTHER_TYPE] = own + others - registers[ONE_TYPE]
            return CLASH
        if cells[other] & 3 == LEAF and (type == own or cells[one] & 3 == LEAF):
            cells[one] = type << 2 | cells[one] & 3
            refer(cells, other, one)
        elif cells[one] & 3 == STUB:
            if registers[TOUCHES] < MOST_TOUCHES:
                m.touches[registers[TOUCHES]] = cells[one + 1]
                registers[TOUCHES] += 1
            cells[one] = own << 2 | LEAF
            top += 2
        elif type == own:
            top = absorb(m, one, other, top)
        elif type == others and cells[other] & 3 == NODE:
            top = absorb(m, other, one, top)
        elif type >= registers[TYPES]:
            cells[one] = type << 2 | LEAF
            refer(cells, other, one)
        else:
            constraint = instantiate(m, type)
            if constraint < 0:
                return constraint
            top = absorb(m, constraint, other, absorb(m, constraint, one, top))
    return 0


def narrow(m: Memory, address: int, type: int) -> int:
    leaf = allocate(m, 1)
    if leaf < 0:
        return leaf
    m.cells[leaf] = type << 2 | LEAF
    return unify(m, address, leaf)


def descend(m: Memory, address: int, feature: int) -> int:
    """The value of a feature. The node gets the type that introduces the feature, and is spelt out."""
    if address < 0:
        return address
    cells = m.cells
    address = resolve(cells, address)
    if not slot_of(m, cells[address] >> 2, feature):
        status = narrow(m, address, m.introducers[feature])
        if status < 0:
            return status
        address = resolve(cells, address)
    slot = slot_of(m, cells[address] >> 2, feature)
    if not slot:  # A string has no features, whatever its type may have.
        m.registers[CULPRIT], m.registers[ONE_TYPE] = address, cells[address] >> 2
        m.registers[OTHER_TYPE] = m.introducers[feature]
        return CLASH
    if cells[address] & 3 != NODE:
        constraint = instantiate(m, cells[address] >> 2)
        status = constraint if constraint < 0 else unify(m, address, constraint)
        if status < 0:
            return status
        address = resolve(cells, address)
    return address + slot


def blank(m: Memory, type: int) -> int:
    """A node that does not yet satisfy its type's constraint, because that is to be made of it."""
    address = allocate(m, 1 + arity(m, type))
    if address > 0:
        m.cells[address] = type << 2 | NODE
        for slot in range(arity(m, type)):
            m.cells[address + 1 + slot] = LEAF
    return address


def satisfy(m: Memory, root: int, count: int) -> int:
    """Carry out the statements in `arguments`. The root is node 0, and each arc leads to the next node."""
    arguments = m.arguments
    nodes, made = 3 * count, 1
    arguments[nodes] = root
    for statement in range(count):
        kind, said = arguments[3 * statement], arguments[3 * statement + 2]
        node = arguments[nodes + arguments[3 * statement + 1]]
        if kind == HAS_TYPE:
            status = narrow(m, node, said)
        elif kind == HAS_ARC:
            status = arguments[nodes + made] = descend(m, node, said)
            made += 1
        elif kind == IS_SAME:
            status = unify(m, node, arguments[nodes + said])
        else:
            status = instantiate(m, said)
            status = status if status < 0 else unify(m, node, status)
        if status < 0:
            m.registers[STATEMENT] = statement
            return status
    return root
