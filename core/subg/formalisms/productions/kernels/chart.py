"""A left-corner chart, filled from left to right, and the part of it that whole parses use.

An *edge* is an item over a span, and a *way* is one step that gives it. A production is begun only where one of its
mothers is a left corner of something expected there, which every production in a whole parse is.
"""

from __future__ import annotations

from collections.abc import Sequence

from subg.formalisms.productions.kernels.matching import DEMAND, WANT, WANT_MOVE, openings_of, sequel_of, take
from subg.formalisms.productions.kernels.memory import (
    BUCKETS,
    CATEGORIES,
    EDGES,
    ENDING,
    ENDING_RULE,
    FIRST_EDGE,
    FIRST_ENDING,
    FIRST_MOVE,
    FULL,
    HEAP_TOP,
    IS_CYCLIC,
    MOST_EDGES,
    MOST_ROWS,
    MOVE,
    MOVE_CATEGORY,
    MOVE_TARGET,
    NODES,
    STATE,
    TERMS,
    WAITS,
    WAYS,
    Memory,
)
from subg.formalisms.productions.kernels.structures import KIND, VECTOR, intern, load, passes, unify
from subg.support.native import Kernel

# Row 0 of the chart's tables stands for none. The source of a way is 0 for a daughter, a rule's number plus one
# for an ending, and the complement of a leaf's number for a word.
_ITEM, _START, _END, _LAST_WAY, _SAME_BUCKET, _OTHER_EMPTY, _NODE, EDGE = range(8)
_SOURCE, _BEFORE, _DAUGHTER, _OTHER_WAY, WAY = range(5)
_WAITER, _WANT, _OTHER_WAIT, WAIT = range(4)

# The result. Node 0 is the circuit's ONE, and the category of a partial edge is -1.
NODE_TERMS, NODE_CATEGORY, NODE_START, NODE_END, NODE_ROW = range(5)
TERM_SOURCE, TERM_LEFT, TERM_RIGHT, TERM = range(4)

BEGIN, ADVANCE, EXTRACT = range(3)
_START_ITEM, _ROOT, _LEAVES = range(3)
FIRST_LEAF = 3
"""In `arguments`, which then has the start, category and structure of each leaf that ends at a vertex."""


def _bucket(item: int, start: int) -> int:
    return (item * 40503 + start * 7919 >> 2) & (BUCKETS - 1)


def _add(m: Memory, item: int, start: int, end: int, source: int, before: int, daughter: int) -> int:
    """The buckets are never cleared. One counts only if it leads to an edge of this vertex that belongs in it."""
    edges, registers, bucket = m.edges, m.registers, _bucket(item, start)
    head = m.edge_buckets[bucket]
    is_current = registers[FIRST_EDGE] <= head < registers[EDGES]
    if not is_current or _bucket(edges[head * EDGE + _ITEM], edges[head * EDGE + _START]) != bucket:
        head = 0
    edge = head
    while edge and (edges[edge * EDGE + _ITEM] != item or edges[edge * EDGE + _START] != start):
        edge = edges[edge * EDGE + _SAME_BUCKET]
    way = registers[WAYS]
    if way >= registers[MOST_ROWS] or m.crowds[start] > registers[MOST_EDGES]:
        return FULL
    if not edge:
        edge = m.edge_buckets[bucket] = registers[EDGES]
        row = edge * EDGE
        edges[row + _ITEM], edges[row + _START], edges[row + _END] = item, start, end
        edges[row + _LAST_WAY], edges[row + _SAME_BUCKET], edges[row + _NODE] = 0, head, 0
        registers[EDGES] += 1
        m.crowds[start] += 1
    row = way * WAY
    m.ways[row + _SOURCE], m.ways[row + _BEFORE], m.ways[row + _DAUGHTER] = source, before, daughter
    m.ways[row + _OTHER_WAY], edges[edge * EDGE + _LAST_WAY] = edges[edge * EDGE + _LAST_WAY], way
    registers[WAYS] += 1
    return 0


def _extend(m: Memory, want: int, before: int, daughter: int, end: int) -> int:
    item = take(m, want, m.edges[daughter * EDGE + _ITEM])
    if item < 0:
        return FULL if item == FULL else 0
    return _add(m, item, m.edges[before * EDGE + _START], end, 0, before, daughter)


def _words(m: Memory) -> int:
    return int((m.registers[CATEGORIES] + 31) >> 5)


def _is_expected(m: Memory, state: int, vertex: int) -> bool:
    words, common = _words(m), 0
    for word in range(words):
        common |= m.goals[state * words + word] & m.expected[vertex * words + word]
    return common != 0


def _expect(m: Memory, category: int, vertex: int) -> None:
    words = _words(m)
    if not m.expected[vertex * words + (category >> 5)] >> (category & 31) & 1:
        for word in range(words):
            m.expected[vertex * words + word] |= m.corners[category * words + word]


def _finished(m: Memory, edge: int, end: int) -> int:
    """What is expected at a vertex is known only after its empty edges, so those begin every production."""
    cells, item, start = m.cells, m.edges[edge * EDGE + _ITEM], m.edges[edge * EDGE + _START]
    category = ~cells[item + KIND]
    if start == end:
        m.edges[edge * EDGE + _OTHER_EMPTY], m.empties[category] = m.empties[category], edge
    wait, status = m.waiting[start * m.registers[CATEGORIES] + category], 0
    while wait and not status:
        want = m.waits[wait * WAIT + _WANT]
        if passes(cells, want + DEMAND, item + VECTOR):
            status = _extend(m, want, m.waits[wait * WAIT + _WAITER], edge, end)
        wait = m.waits[wait * WAIT + _OTHER_WAIT]
    openings = openings_of(m, m.arguments[_START_ITEM], item)
    if status or openings < 0:
        return FULL
    for at in range(openings + 1, openings + 1 + 2 * cells[openings], 2):
        want = cells[at]
        if cells[at + 1] < 0:
            continue
        if start < end and not _is_expected(m, m.moves[cells[want + WANT_MOVE] + MOVE_TARGET], start):
            continue
        result = cells[at + 1] or take(m, want, item)
        if result == FULL or (result > 0 and _add(m, result, start, end, 0, 0, edge)):
            return FULL
        cells[at + 1] = result
    return 0


def _unfinished(m: Memory, edge: int, end: int) -> int:
    cells, item, start = m.cells, m.edges[edge * EDGE + _ITEM], m.edges[edge * EDGE + _START]
    state, want = cells[item + KIND] * STATE, sequel_of(m, item)
    if want < 0:
        return want
    for move in range(m.states[state + FIRST_MOVE], m.states[state + STATE + FIRST_MOVE]):
        category, wait = m.moves[move * MOVE + MOVE_CATEGORY], m.registers[WAITS]
        if start == end or _is_expected(m, m.moves[move * MOVE + MOVE_TARGET], start):
            if wait >= m.registers[MOST_ROWS]:
                return FULL
            head = end * m.registers[CATEGORIES] + category
            m.waits[wait * WAIT + _WAITER], m.waits[wait * WAIT + _WANT] = edge, want
            m.waits[wait * WAIT + _OTHER_WAIT], m.waiting[head] = m.waiting[head], wait
            m.registers[WAITS] += 1
            _expect(m, category, end)
            empty = m.empties[category]
            while empty:
                is_likely = passes(cells, want + DEMAND, m.edges[empty * EDGE + _ITEM] + VECTOR)
                if is_likely and _extend(m, want, edge, empty, end):
                    return FULL
                empty = m.edges[empty * EDGE + _OTHER_EMPTY]
        want += WANT
    return _end(m, state, want, start, end, edge)


def _end(m: Memory, state: int, mothers: int, start: int, end: int, before: int) -> int:
    first = m.states[state + FIRST_ENDING]
    for ending in range(first, m.states[state + STATE + FIRST_ENDING]):
        rule = m.endings[ending * ENDING + ENDING_RULE]
        if _add(m, m.cells[mothers + ending - first], start, end, rule + 1, before, 0):
            return FULL
    return 0


def _advance(m: Memory, end: int, leaves: int) -> int:
    """Make all the edges that end at a vertex."""
    registers, arguments = m.registers, m.arguments
    edge = registers[FIRST_EDGE] = registers[EDGES]
    for category in range(registers[CATEGORIES]):
        m.waiting[end * registers[CATEGORIES] + category], m.empties[category] = 0, 0
    for word in range(_words(m)):
        m.expected[end * _words(m) + word] = 0
    for start in range(end + 1):
        m.crowds[start] = 0
    if not end:
        _expect(m, arguments[_ROOT], 0)
    wants = sequel_of(m, arguments[_START_ITEM])
    status = wants if wants < 0 else _end(m, 0, wants + m.states[STATE + FIRST_MOVE] * WANT, end, end, 0)
    for at in range(FIRST_LEAF, FIRST_LEAF + 3 * leaves, 3):
        registers[HEAP_TOP] = 1
        item = intern(m, load(m, arguments[at + 2]) if arguments[at + 2] else 0, ~arguments[at + 1])
        if status or item < 0 or _add(m, item, arguments[at], end, ~arguments[_LEAVES], 0, 0):
            return FULL
        arguments[_LEAVES] += 1
    while edge < registers[EDGES] and not status:
        is_finished = m.cells[m.edges[edge * EDGE + _ITEM] + KIND] < 0
        status = _finished(m, edge, end) if is_finished else _unfinished(m, edge, end)
        edge += 1
    return status


def _number(m: Memory, top: int) -> None:
    """List the edges below one in `waits`, each after its daughters unless there is a cycle."""
    edges, ways, registers = m.edges, m.ways, m.registers
    # The path is kept in the edges themselves, with the way that each has reached.
    edge, count = top, 0
    edges[top * EDGE + _NODE], edges[top * EDGE + _SAME_BUCKET] = -1, 0
    edges[top * EDGE + _OTHER_EMPTY] = edges[top * EDGE + _LAST_WAY]
    while edge:
        way = edges[edge * EDGE + _OTHER_EMPTY] * WAY
        if not way:
            count += 1
            m.waits[count], edges[edge * EDGE + _NODE] = edge, count
            edge = edges[edge * EDGE + _SAME_BUCKET]
            continue
        child = 0
        for place in range(_BEFORE, _DAUGHTER + 1):
            each = ways[way + place]
            if each and edges[each * EDGE + _NODE] < 0:
                registers[IS_CYCLIC] = 1
            if each and not edges[each * EDGE + _NODE]:
                child = each
        if child:
            edges[child * EDGE + _NODE], edges[child * EDGE + _SAME_BUCKET] = -1, edge
            edges[child * EDGE + _OTHER_EMPTY], edge = edges[child * EDGE + _LAST_WAY], child
        else:
            edges[edge * EDGE + _OTHER_EMPTY] = ways[way + _OTHER_WAY]
    registers[NODES] = count + 1


def _extract(m: Memory, end: int, demand: int) -> int:
    """Fill `nodes` and `terms`, with a last node above all parses. Gives 0 if there is none."""
    edges, ways, registers = m.edges, m.ways, m.registers
    first, top = registers[FIRST_EDGE], registers[EDGES]
    registers[FIRST_EDGE], registers[IS_CYCLIC], registers[TERMS] = top, 0, 0
    for edge in range(first, top):
        item = edges[edge * EDGE + _ITEM]
        if not edges[edge * EDGE + _START] and m.cells[item + KIND] == ~m.arguments[_ROOT]:
            registers[HEAP_TOP] = 1
            status = unify(m, load(m, demand), load(m, item)) if demand else 0
            if status == FULL or (not status and _add(m, m.arguments[_START_ITEM], 0, end, 0, 0, edge)):
                return FULL
    if registers[EDGES] == top:
        return 0
    _number(m, top)
    edges[_NODE] = 0
    for node in range(1, registers[NODES]):
        row, term = m.waits[node] * EDGE, registers[TERMS]
        m.nodes[node * NODE_ROW + NODE_TERMS] = term
        m.nodes[node * NODE_ROW + NODE_CATEGORY] = max(~m.cells[edges[row + _ITEM] + KIND], -1)
        m.nodes[node * NODE_ROW + NODE_START] = edges[row + _START]
        m.nodes[node * NODE_ROW + NODE_END] = edges[row + _END]
        way = edges[row + _LAST_WAY]
        while way:
            term, way = term + 1, ways[way * WAY + _OTHER_WAY]
        registers[TERMS], way = term, edges[row + _LAST_WAY]
        while way:
            term -= 1
            before, daughter = ways[way * WAY + _BEFORE], ways[way * WAY + _DAUGHTER]
            m.terms[term * TERM + TERM_SOURCE] = ways[way * WAY + _SOURCE]
            m.terms[term * TERM + TERM_LEFT] = edges[(before if daughter else 0) * EDGE + _NODE]
            m.terms[term * TERM + TERM_RIGHT] = edges[(daughter or before) * EDGE + _NODE]
            way = ways[way * WAY + _OTHER_WAY]
    return 1


def operate(memory: Sequence[Memory], operation: int, first: int, second: int) -> int:
    m = memory[0]
    if operation == ADVANCE:
        return _advance(m, first, second)
    if operation == EXTRACT:
        return _extract(m, first, second)
    m.registers[EDGES], m.registers[WAYS], m.registers[WAITS], m.registers[HEAP_TOP] = 1, 1, 1, 1
    start = intern(m, 0, 0)
    m.arguments[_START_ITEM], m.arguments[_ROOT], m.arguments[_LEAVES] = start, first, 0
    return start


KERNEL = Kernel(operate, Memory, "formalisms/productions/kernels")
