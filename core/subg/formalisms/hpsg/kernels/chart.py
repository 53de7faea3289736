"""The coarse chart, which packs restricted items and so may hold too many trees, but never too few.

An *edge* is an item over a span, and a *way* is one rule application that gives it. An *active* is a rule with
some daughters over a span. Its last daughter is unified only when some neighbour passes the quick check.
"""

from __future__ import annotations

from subg.formalisms.hpsg.kernels.copying import LAST_CELL, LAST_EDGE, VECTOR
from subg.formalisms.hpsg.kernels.memory import (
    ACTIVES,
    CELL,
    CHART_FULL,
    EDGES,
    MOST_EDGES,
    MOST_WAYS,
    PHRASE_RULES,
    VERTICES,
    WAYS,
    Memory,
)
from subg.formalisms.hpsg.kernels.quick_check import passes, update_vector
from subg.formalisms.hpsg.kernels.steps import (
    ARITY,
    BLIND,
    DEMAND,
    IS_SPANNING,
    KEY,
    OWNER,
    RESULT,
    RULE,
    START,
    TAKEN,
    advance,
    is_last,
    refresh,
    start_of,
)

# The rows of `spans`, `edges`, `actives` and `ways`. Row 0 of the last three stands for none.
FIRST_EDGE, END_OF_EDGES, _FIRST_ACTIVE, _END_OF_ACTIVES, SPAN = range(5)
EDGE_ITEM, LAST_WAY, EDGE = range(3)
# An active's step is 0 until its daughter is unified, and -1 if that failed.
ACTIVE_RULE, ACTIVE_BEFORE, ACTIVE_DAUGHTER, _STEP, ACTIVE = range(5)
WAY_RULE, WAY_BEFORE, WAY_DAUGHTER, OTHER_WAY, WAY = range(5)


def _edge(m: Memory, span: int, item: int) -> int:
    cells, registers = m.cells, m.registers
    if cells[item + LAST_CELL] != registers[CELL]:
        edge = registers[EDGES]
        if edge - m.spans[span + FIRST_EDGE] >= registers[MOST_EDGES] or edge >= registers[MOST_WAYS]:
            return CHART_FULL
        registers[EDGES] += 1
        cells[item + LAST_CELL], cells[item + LAST_EDGE] = registers[CELL], edge
        m.edges[edge * EDGE + EDGE_ITEM], m.edges[edge * EDGE + LAST_WAY] = item, 0
        update_vector(m, item + VECTOR, item)
    found: int = cells[item + LAST_EDGE]
    return found


def _active(m: Memory, rule: int, before: int, daughter: int, step: int) -> int:
    row = m.registers[ACTIVES] * ACTIVE
    if m.registers[ACTIVES] >= m.registers[MOST_WAYS]:
        return CHART_FULL
    m.registers[ACTIVES] += 1
    m.actives[row + ACTIVE_RULE], m.actives[row + ACTIVE_BEFORE] = rule, before
    m.actives[row + ACTIVE_DAUGHTER], m.actives[row + _STEP] = daughter, step
    return 0


def _extend(m: Memory, span: int, step: int, before: int, daughter: int) -> int:
    after = advance(m, step, m.edges[daughter * EDGE + EDGE_ITEM])
    if after < 0 or not m.cells[after + RESULT]:
        return min(after, 0)
    if not is_last(m, step):
        return _active(m, m.cells[step + OWNER], before, daughter, after)
    edge, way = _edge(m, span, m.cells[after + RESULT]), m.registers[WAYS]
    if edge < 0 or way >= m.registers[MOST_WAYS]:
        return CHART_FULL
    m.registers[WAYS] += 1
    m.ways[way * WAY + WAY_RULE], m.ways[way * WAY + WAY_BEFORE] = m.cells[step + OWNER], before
    m.ways[way * WAY + WAY_DAUGHTER] = daughter
    m.ways[way * WAY + OTHER_WAY] = m.edges[edge * EDGE + LAST_WAY]
    m.edges[edge * EDGE + LAST_WAY] = way
    return 0


def _combine(m: Memory, span: int, own: int, other: int, leftwards: bool, is_whole: bool) -> int:
    """The actives of one part of a span with the edges of the other."""
    first, end = m.spans[other + FIRST_EDGE], m.spans[other + END_OF_EDGES]
    for active in range(m.spans[own + _FIRST_ACTIVE], m.spans[own + _END_OF_ACTIVES] if first < end else 0):
        row = active * ACTIVE
        rule, step = m.actives[row + ACTIVE_RULE] * RULE, m.actives[row + _STEP]
        demanding = step if step else m.rules[rule + BLIND]
        if step < 0 or (m.cells[demanding + TAKEN] <= m.rules[rule + KEY]) != leftwards:
            continue
        if m.rules[rule + IS_SPANNING] and not is_whole and is_last(m, demanding):
            continue
        for edge in range(first, end):
            vector = m.edges[edge * EDGE + EDGE_ITEM] + VECTOR
            if not passes(m, demanding + DEMAND, vector):
                continue
            if not step:
                key = m.edges[m.actives[row + ACTIVE_DAUGHTER] * EDGE + EDGE_ITEM]
                step = advance(m, m.rules[rule + START], key)
                if step > 0 and not m.cells[step + RESULT]:
                    m.actives[row + _STEP] = -1
                    break
                step = refresh(m, step)
                if step < 0:
                    return step
                demanding = m.actives[row + _STEP] = step
                if not passes(m, step + DEMAND, vector):
                    continue
            status = _extend(m, span, step, active, edge)
            if status < 0:
                return status
    return 0


def begin(m: Memory, vertices: int) -> int:
    registers = m.registers
    registers[VERTICES], registers[EDGES], registers[ACTIVES], registers[WAYS] = vertices, 1, 1, 1
    for rule in range(registers[PHRASE_RULES]):
        step = refresh(m, start_of(m, rule))
        if step > 0 and m.rules[rule * RULE + ARITY] > 1:
            step = advance(m, step, 0)
            step = m.rules[rule * RULE + BLIND] = refresh(m, step)
        if step < 0:
            return step
    return 0


def fill(m: Memory, place: int, count: int) -> int:
    """Fill a span, after all those within it. The items of its words, in `arguments`, are replaced by edges.

    A span may be filled again, if the pool was too small. The rows of the first attempt then belong to no span.
    """
    registers, vertices = m.registers, m.registers[VERTICES]
    start, end, span = place // vertices, place % vertices, place * SPAN
    is_whole = end - start == vertices - 1
    registers[CELL] += 1
    m.spans[span + FIRST_EDGE], m.spans[span + _FIRST_ACTIVE] = registers[EDGES], registers[ACTIVES]
    status = 0
    for word in range(count):
        m.arguments[word] = _edge(m, span, m.arguments[word])
        status = min(status, m.arguments[word])
    for split in range(start + 1, end):
        left, right = (start * vertices + split) * SPAN, (split * vertices + end) * SPAN
        status = status or _combine(m, span, left, right, False, is_whole)
        status = status or _combine(m, span, right, left, True, is_whole)
    edge = m.spans[span + FIRST_EDGE]
    while edge < registers[EDGES] and not status:
        vector = m.edges[edge * EDGE + EDGE_ITEM] + VECTOR
        for rule in range(registers[PHRASE_RULES]):
            row = rule * RULE
            before, after = m.rules[row + KEY], m.rules[row + ARITY] - 1 - m.rules[row + KEY]
            if status or start < before or end + after >= vertices:
                continue
            if m.rules[row + IS_SPANNING] and ((start and not before) or (end < vertices - 1 and not after)):
                continue
            if passes(m, m.rules[row + START] + DEMAND, vector):
                is_unary = m.rules[row + ARITY] == 1
                status = (
                    _extend(m, span, m.rules[row + START], 0, edge)
                    if is_unary
                    else _active(m, rule, 0, edge, 0)
                )
        edge += 1
    m.spans[span + END_OF_EDGES], m.spans[span + _END_OF_ACTIVES] = registers[EDGES], registers[ACTIVES]
    return status
