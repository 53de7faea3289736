"""The one entry to the kernel."""

from __future__ import annotations

from collections.abc import Sequence

from subg.formalisms.hpsg.kernels.chart import begin, fill
from subg.formalisms.hpsg.kernels.copying import find_cycle, intern, write
from subg.formalisms.hpsg.kernels.memory import Memory, load
from subg.formalisms.hpsg.kernels.steps import apply_rule, apply_unary, store
from subg.formalisms.hpsg.kernels.unification import blank, descend, meet, narrow, satisfy, unify
from subg.support.native import Kernel

(
    LOAD,
    BLANK,
    MEET,
    UNIFY,
    NARROW,
    DESCEND,
    SATISFY,
    FIND_CYCLE,
    WRITE,
    INTERN,
    STORE,
    APPLY_UNARY,
    APPLY_RULE,
    BEGIN,
    FILL,
) = range(15)


def operate(memory: Sequence[Memory], operation: int, first: int, second: int) -> int:
    m = memory[0]
    if operation == LOAD:
        return load(m, first)
    if operation == BLANK:
        return blank(m, first)
    if operation == MEET:
        return meet(m, first, second)
    if operation == UNIFY:
        return unify(m, first, second)
    if operation == NARROW:
        return narrow(m, first, second)
    if operation == DESCEND:
        return descend(m, first, second)
    if operation == SATISFY:
        return satisfy(m, first, second)
    if operation == FIND_CYCLE:
        return find_cycle(m, first)
    if operation == WRITE:
        return write(m, first, False)
    if operation == INTERN:
        return intern(m, write(m, first, False))
    if operation == STORE:
        return store(m, first, second)
    if operation == APPLY_UNARY:
        return apply_unary(m, first, second)
    if operation == APPLY_RULE:
        return apply_rule(m, first, second)
    if operation == BEGIN:
        return begin(m, first)
    return fill(m, first, second)


KERNEL = Kernel(operate, Memory, "formalisms/hpsg/kernels")
