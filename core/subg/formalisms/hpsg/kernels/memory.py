"""How typed feature structures lie in memory.

A structure is a row of *cells*. The two low bits of a cell are its tag, and the rest is a number.

    REFERENCE  the distance to the cell that stands for this one
    LEAF       a type. The node is no more than that type's constraint, which is not spelt out.
    NODE       a type. One cell follows for each appropriate feature, in the order of `features`.
    STUB       a type that subsumes a hidden node. Then come its place in the policy, the number of its links,
               and the links.

References are relative, so a structure is copied as it lies. `cells` begins with the *heap*, where copies are
unified destructively. The rest is the *pool* of stored structures, each preceded by its size and beginning with
the cell for its root. Types are numbered from the most general down, and strings come after them.
"""

from __future__ import annotations

from typing import NamedTuple

from subg.support.native import Ints

REFERENCE, LEAF, NODE, STUB = range(4)
HEAP = 1 << 20
BUCKETS = 1 << 18
MEETS = 1 << 15

# What an operation returns instead of an address. Only the first two say anything about the structures.
CLASH, CYCLE, UNREADY, HEAP_FULL, POOL_FULL, CHART_FULL = range(-1, -7, -1)

# The bits of `treatments`.
DELETED, RESTRICTED = 1, 2

(
    TYPES,
    WORDS,  # The length of a row of bits, one for each type.
    FEATURES,
    STRING,
    ARGS,
    FIRST,
    REST,
    HEAP_TOP,
    POOL_TOP,
    POOL_END,
    STAMP,
    CULPRIT,  # The node of a clash, or the type whose constraint is not ready.
    ONE_TYPE,
    OTHER_TYPE,
    STATEMENT,
    TOUCHES,
    PATHS,
    CANDIDATES,
    FAILURES,
    SAMPLED,
    PHRASE_RULES,
    VERTICES,
    CELL,
    EDGES,
    ACTIVES,
    WAYS,
    MOST_EDGES,
    MOST_WAYS,
    REGISTERS,
) = range(29)

MOST_TOUCHES = 64


class Memory(NamedTuple):
    registers: Ints
    cells: Ints
    stack: Ints
    marks: Ints
    """Three for each cell of the heap: a stamp, and two numbers that hold while the stamp is current."""
    arguments: Ints
    """For an operation that takes or gives more than a few numbers."""
    buckets: Ints
    meets: Ints
    touches: Ints

    below: Ints
    """(types, words): the subtypes of each type, itself among them."""
    overlaps: Ints
    """(types, words): the types with which each has a common subtype."""
    feature_starts: Ints
    features: Ints
    introducers: Ints
    constraints: Ints
    """The address of each type's constraint, or 0 while it is not ready."""
    bounded: Ints
    """Whether the structures of a type have a bounded depth, so that none lies on a cycle."""

    treatments: Ints
    policy: Ints
    """(states, features): 0 where the value is hidden, and else one more than the state in which it is shown."""
    paths: Ints
    rules: Ints
    spans: Ints
    edges: Ints
    actives: Ints
    ways: Ints


def resolve(cells: Ints, address: int) -> int:
    while not cells[address] & 3:
        address += cells[address] >> 2
    return address


def refer(cells: Ints, address: int, target: int) -> None:
    cells[address] = (target - address) << 2


def arity(m: Memory, type: int) -> int:
    if type >= m.registers[TYPES]:
        return 0
    count: int = m.feature_starts[type + 1] - m.feature_starts[type]
    return count


def slot_of(m: Memory, type: int, feature: int) -> int:
    """How far after a node's first cell a feature's value lies, or 0 if the feature is not appropriate."""
    for slot in range(arity(m, type)):
        if m.features[m.feature_starts[type] + slot] == feature:
            return slot + 1
    return 0


def declared(m: Memory, type: int, slot: int) -> int:
    """The type that a type's constraint has in a slot."""
    value: int = m.cells[resolve(m.cells, m.constraints[type] + 1 + slot)] >> 2
    return value


def allocate(m: Memory, size: int) -> int:
    address: int = m.registers[HEAP_TOP]
    if address + size > HEAP:
        return HEAP_FULL
    m.registers[HEAP_TOP] = address + size
    return address


def load(m: Memory, stored: int) -> int:
    """A copy on the heap."""
    cells = m.cells
    size = cells[stored - 1]
    address = allocate(m, size)
    if address > 0:
        for place in range(size):
            cells[address + place] = cells[stored + place]
    return address


def new_stamp(m: Memory) -> int:
    if m.registers[STAMP] == 1 << 30:
        m.registers[STAMP] = 0
        for address in range(HEAP):
            m.marks[3 * address] = 0
    m.registers[STAMP] += 1
    stamp: int = m.registers[STAMP]
    return stamp
