"""How feature structures, the grammar and the chart lie in memory.

A structure is a row of *cells*. The two low bits of a cell are its tag, and the rest is a number.

    REFERENCE  the distance to the cell that stands for this one; 0 for a variable without a value
    ATOM       the atom's number
    NODE       how many arcs follow. Each is a feature and a cell, and they are sorted by feature.

References are relative, so a structure is copied as it lies. `cells` begins with the *heap*, where copies are
unified destructively. Then come the grammar's own structures, and then the *pool* of what parsing has made. A stored
structure is preceded by its size, and its root is a node.

The values of a production's variables are one structure, with a feature for each variable. Feature 0 is kept for
the daughter or the mother. So taking a daughter is two unifications, and forgetting a variable is dropping an arc.
"""

from __future__ import annotations

from typing import NamedTuple

from subg.support.native import Ints

REFERENCE, ATOM, NODE = range(3)
HEAP = 1 << 18
BUCKETS = 1 << 17
OUTCOMES = 1 << 19

# What an operation returns instead of an address.
CLASH, FULL = -1, -2

(
    CATEGORIES,
    HEAP_TOP,
    POOL_TOP,
    POOL_END,
    STAMP,
    MOST_NODES,
    MOST_EDGES,
    MOST_ROWS,
    EDGES,
    FIRST_EDGE,  # The first that ends at the current vertex.
    WAYS,
    WAITS,
    NODES,
    TERMS,
    IS_CYCLIC,
    REGISTERS,
) = range(16)

# A quick-check vector has four bits for the atom at each of a category's places, and then as many bits of mask.
VECTOR_WORDS = 8
MOST_PLACES = 8 * VECTOR_WORDS

# The rows of the grammar's tables. A structure's address is 0 if it says nothing.
FIRST_MOVE, FIRST_ENDING, STATE = range(3)
MOVE_CATEGORY, MOVE_TARGET, MOVE_STRUCTURE, MOVE_CARRIED, MOVE = range(5)
ENDING_CATEGORY, ENDING_STRUCTURE, ENDING_RULE, ENDING = range(4)


class Memory(NamedTuple):
    registers: Ints
    cells: Ints
    stack: Ints
    marks: Ints
    """Three for each cell of the heap: a stamp, how many arcs lead to it, and where its copy is."""
    arguments: Ints
    buckets: Ints
    outcomes: Ints

    states: Ints
    """Those of a trie of the productions' daughters, and one more. State 0 is before any daughter."""
    moves: Ints
    endings: Ints
    openers: Ints
    """The moves of state 0 are sorted by category, and this is where those of each begin."""
    place_starts: Ints
    places: Ints
    """A feature, and a feature below it or 0."""
    corners: Ints
    """(categories, words): the categories with which each can begin, itself among them."""
    goals: Ints
    """(states, words): the categories that each state can lead to."""

    edges: Ints
    edge_buckets: Ints
    crowds: Ints
    ways: Ints
    waiting: Ints
    waits: Ints
    empties: Ints
    expected: Ints
    nodes: Ints
    terms: Ints
