"""Taking daughters and making mothers. All is remembered from one sentence to the next.

A partial item is a state with the values of its variables. Its sequel is a *want* for each move of the state, and
then the mother of each ending. The sequel of a finished item lists what it makes of the productions that it can begin.
"""

from __future__ import annotations

from subg.formalisms.productions.kernels.memory import (
    ENDING,
    ENDING_CATEGORY,
    ENDING_STRUCTURE,
    FIRST_ENDING,
    FIRST_MOVE,
    FULL,
    HEAP,
    HEAP_TOP,
    MOVE,
    MOVE_CARRIED,
    MOVE_CATEGORY,
    MOVE_STRUCTURE,
    MOVE_TARGET,
    NODE,
    OUTCOMES,
    POOL_END,
    POOL_TOP,
    STATE,
    VECTOR_WORDS,
    Memory,
)
from subg.formalisms.productions.kernels.structures import (
    KIND,
    SEQUEL,
    VECTOR,
    fill_vector,
    intern,
    load,
    passes,
    refer,
    resolve,
    unify,
    value_of,
)

# A want has a fixed result if the daughter's features cannot matter.
WANT_ITEM, WANT_MOVE, FIXED, DEMAND = range(4)
WANT = DEMAND + 2 * VECTOR_WORDS


def _reserve(m: Memory, size: int) -> int:
    address: int = m.registers[POOL_TOP]
    if address + size > m.registers[POOL_END]:
        return FULL
    m.registers[POOL_TOP] += size
    return address


def _bound(m: Memory, structure: int, item: int) -> int:
    """The structure of a move or an ending on a fresh heap, with the values of an item."""
    m.registers[HEAP_TOP] = 1
    root = load(m, structure)
    status = unify(m, root, load(m, item)) if m.cells[item] != NODE else min(root, 0)
    return status if status < 0 else resolve(m.cells, root)


def sequel_of(m: Memory, item: int) -> int:
    """Of a partial item."""
    cells, state = m.cells, m.cells[item + KIND] * STATE
    if cells[item + SEQUEL]:
        return int(cells[item + SEQUEL])
    first, end = m.states[state + FIRST_MOVE], m.states[state + STATE + FIRST_MOVE]
    first_ending, last_ending = m.states[state + FIRST_ENDING], m.states[state + STATE + FIRST_ENDING]
    sequel = at = _reserve(m, (end - first) * WANT + last_ending - first_ending)
    if sequel < 0:
        return sequel
    for move in range(first * MOVE, end * MOVE, MOVE):
        daughter = fixed = 0
        if m.moves[move + MOVE_STRUCTURE]:
            root = _bound(m, m.moves[move + MOVE_STRUCTURE], item)
            if root == FULL:
                return root
            daughter = value_of(cells, root, 0) if root > 0 else 0
        else:
            m.registers[HEAP_TOP] = 1
            fixed = intern(m, load(m, item), m.moves[move + MOVE_TARGET])
            if fixed < 0:
                return fixed
        cells[at + WANT_ITEM], cells[at + WANT_MOVE], cells[at + FIXED] = item, move, fixed
        fill_vector(m, at + DEMAND, m.moves[move + MOVE_CATEGORY], daughter)
        at += WANT
    for ending in range(first_ending * ENDING, last_ending * ENDING, ENDING):
        mother = 0
        if m.endings[ending + ENDING_STRUCTURE]:
            mother = _bound(m, m.endings[ending + ENDING_STRUCTURE], item)
            mother = value_of(cells, mother, 0) if mother > 0 else FULL
        cells[at] = intern(m, mother, ~m.endings[ending + ENDING_CATEGORY])
        if cells[at] < 0:
            return FULL
        at += 1
    cells[item + SEQUEL] = sequel
    return sequel


def take(m: Memory, want: int, daughter: int) -> int:
    """The partial item after a daughter that passes the quick check, or why there is none."""
    cells = m.cells
    if cells[want + FIXED]:
        return int(cells[want + FIXED])
    place = 3 * ((want * 40503 + daughter * 7919 >> 2) & (OUTCOMES - 1))
    if m.outcomes[place] == want and m.outcomes[place + 1] == daughter:
        return int(m.outcomes[place + 2])
    move = cells[want + WANT_MOVE]
    root = _bound(m, m.moves[move + MOVE_STRUCTURE], cells[want + WANT_ITEM])
    result = unify(m, value_of(cells, root, 0) if root > 0 else root, load(m, daughter))
    if not result:
        carried, values = m.moves[move + MOVE_CARRIED], m.registers[HEAP_TOP]
        end = values
        if values + 1 + 2 * cells[carried - 1] > HEAP:
            return FULL
        for variable in range(carried, carried + cells[carried - 1]):
            value = value_of(cells, root, cells[variable])
            if value:
                cells[end + 1] = cells[variable]
                refer(cells, end + 2, value)
                end += 2
        cells[values], m.registers[HEAP_TOP] = (end - values) << 1 | NODE, end + 1
        result = intern(m, values, m.moves[move + MOVE_TARGET])
    if result != FULL:
        m.outcomes[place], m.outcomes[place + 1], m.outcomes[place + 2] = want, daughter, result
    return result


def openings_of(m: Memory, start: int, item: int) -> int:
    """Of a finished item: their number, and then each want of the start that it passes, with room for the result."""
    cells = m.cells
    if not cells[item + SEQUEL]:
        wants, category = cells[start + SEQUEL], ~cells[item + KIND]
        first, end = m.openers[category], m.openers[category + 1]
        openings = at = _reserve(m, 1 + 2 * (end - first))
        if openings < 0:
            return openings
        for want in range(wants + first * WANT, wants + end * WANT, WANT):
            if passes(cells, want + DEMAND, item + VECTOR):
                cells[at + 1], cells[at + 2] = want, 0
                at += 2
        cells[openings], cells[item + SEQUEL], m.registers[POOL_TOP] = (at - openings) >> 1, openings, at + 1
    return int(cells[item + SEQUEL])
