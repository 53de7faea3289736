"""Applying rules to items, one daughter at a time. Every outcome is remembered.

A *step* is a rule with some of its daughters. It keeps no structure, which would cost more to copy than to make
again. A rule takes its key daughter first, then those to the left of it, and then those to the right.
"""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.copying import (
    MOST_PATHS,
    VECTOR,
    find_cycle,
    intern,
    without_daughters,
    write,
)
from subg.formalisms.hpsg.kernels.hiding import hide
from subg.formalisms.hpsg.kernels.memory import (
    ARGS,
    BUCKETS,
    CLASH,
    CYCLE,
    FIRST,
    HEAP_TOP,
    PATHS,
    POOL_END,
    POOL_FULL,
    POOL_TOP,
    REST,
    TOUCHES,
    Memory,
    load,
)
from subg.formalisms.hpsg.kernels.quick_check import is_learning, learn, passes, update_vector
from subg.formalisms.hpsg.kernels.unification import descend, unify

# A row of `rules`. A root is a rule with no daughters: it takes one item, and unifies it with itself.
STRUCTURE, ARITY, KEY, IS_SPANNING, START, BLIND, RULE = range(7)

# A step. Its result is 0 after a failure, the mother after the last daughter, and else 1. An unfinished one ends
# with the quick-check vector of the next daughter.
_NEXT, PREVIOUS, ITEM, OWNER, TAKEN, RESULT, DEMAND = range(7)

# How an item is stored.
WHOLE, HIDING, RESTRICTING = range(3)


def daughter_at(m: Memory, root: int, position: int) -> int:
    address = descend(m, root, m.registers[ARGS])
    for _ in range(position):
        address = descend(m, address, m.registers[REST])
    return descend(m, address, m.registers[FIRST])


def _next_daughter(m: Memory, root: int, rule: int, taken: int) -> int:
    key = m.rules[rule * RULE + KEY]
    if not m.rules[rule * RULE + ARITY]:
        return root
    return daughter_at(m, root, key - taken if taken <= key else taken)


def _take(m: Memory, daughter: int, item: int) -> int:
    """Item 0 is a daughter of which nothing is known."""
    if daughter < 0 or not item:
        return min(daughter, 0)
    copy = load(m, item)
    return copy if copy < 0 else unify(m, daughter, copy)


def _replay(m: Memory, step: int) -> int:
    """The rule on a fresh heap, with the daughters that it has taken."""
    cells, rule = m.cells, m.cells[step + OWNER]
    m.registers[HEAP_TOP] = 1
    root = load(m, m.rules[rule * RULE + STRUCTURE])
    while root > 0 and cells[step + TAKEN]:
        status = _take(m, _next_daughter(m, root, rule, cells[step + TAKEN] - 1), cells[step + ITEM])
        root, step = status if status < 0 else root, cells[step + PREVIOUS]
    return root


def _new_step(m: Memory, previous: int, item: int, rule: int, taken: int, size: int) -> int:
    cells = m.cells
    step: int = m.registers[POOL_TOP]
    if step + size > m.registers[POOL_END]:
        return POOL_FULL
    m.registers[POOL_TOP] += size
    for place in range(size):
        cells[step + place] = 0
    cells[step + PREVIOUS], cells[step + ITEM] = previous, item
    cells[step + OWNER], cells[step + TAKEN] = rule, taken
    return step


def start_of(m: Memory, rule: int) -> int:
    if not m.rules[rule * RULE + START]:
        step = _new_step(m, 0, 0, rule, 0, DEMAND + 1 + MOST_PATHS)
        if step < 0:
            return step
        m.rules[rule * RULE + START] = step
    start: int = m.rules[rule * RULE + START]
    return start


def refresh(m: Memory, step: int) -> int:
    """Bring an unfinished step's vector up to date."""
    if step > 0 and m.cells[step + DEMAND] < m.registers[PATHS]:
        daughter = _next_daughter(m, _replay(m, step), m.cells[step + OWNER], m.cells[step + TAKEN])
        if daughter < 0:
            return daughter
        update_vector(m, step + DEMAND, daughter)
    return step


def is_last(m: Memory, step: int) -> bool:
    """Whether the next daughter finishes the rule."""
    return bool(m.cells[step + TAKEN] + 1 >= m.rules[m.cells[step + OWNER] * RULE + ARITY])


def store(m: Memory, root: int, how: int) -> int:
    if root > 0 and how == HIDING:
        root = hide(m, root)
    return root if root < 0 else intern(m, write(m, root, how == RESTRICTING))


def _mother(m: Memory, root: int, how: int) -> int:
    """Restricting may overlook a cycle, as it may overlook a clash."""
    return CYCLE if how != RESTRICTING and find_cycle(m, root) else store(m, without_daughters(m, root), how)


def advance(m: Memory, step: int, item: int) -> int:
    """The step after one more daughter. The mother is restricted."""
    cells = m.cells
    bucket = BUCKETS + ((step * 40503 + item * 7919 >> 3) & (BUCKETS - 1))
    after: int = m.buckets[bucket]
    while after:
        if cells[after + PREVIOUS] == step and cells[after + ITEM] == item:
            return after
        after = cells[after + _NEXT]
    rule, taken = cells[step + OWNER], cells[step + TAKEN]
    root = _replay(m, step)
    result = _take(m, _next_daughter(m, root, rule, taken), item)
    size = DEMAND
    if result == CLASH and is_learning(m):
        daughter = _next_daughter(m, _replay(m, step), rule, taken)
        if daughter > 0:
            learn(m, daughter, item)
    elif result == 0 and not is_last(m, step):
        result, size = _next_daughter(m, root, rule, taken + 1), DEMAND + 1 + MOST_PATHS
    elif result == 0:
        result = _mother(m, root, RESTRICTING) if m.rules[rule * RULE + ARITY] else 1
    if result < CYCLE:
        return result
    after = _new_step(m, step, item, rule, taken + 1, size)
    if after > 0:
        if size > DEMAND and result > 0:
            update_vector(m, after + DEMAND, result)
            result = 1
        cells[after + RESULT], cells[after + _NEXT] = max(result, 0), m.buckets[bucket]
        m.buckets[bucket] = after
    return after


def apply_unary(m: Memory, item: int, count: int) -> int:
    """Replace each rule in `arguments` by its restricted mother over the item, or by 0."""
    if item:
        update_vector(m, item + VECTOR, item)
    for place in range(count):
        step = refresh(m, start_of(m, m.arguments[place]))
        m.arguments[place] = 0
        if step > 0 and (not item or passes(m, step + DEMAND, item + VECTOR)):
            step = advance(m, step, item)
            m.arguments[place] = m.cells[step + RESULT] if step > 0 else 0
        if step < 0:
            return step
    return 0


def apply_rule(m: Memory, rule: int, how: int) -> int:
    """The mother of the items in `arguments`, which are in the order of the words. For a root, 1."""
    m.registers[HEAP_TOP], m.registers[TOUCHES] = 1, 0
    root, count = load(m, m.rules[rule * RULE + STRUCTURE]), m.rules[rule * RULE + ARITY]
    for position in range(max(count, 1)):
        status = _take(m, daughter_at(m, root, position) if count else root, m.arguments[position])
        if status < 0:
            return status
    return _mother(m, root, how) if count else CYCLE if find_cycle(m, root) else 1
