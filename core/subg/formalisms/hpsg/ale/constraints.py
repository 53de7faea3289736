"""Appropriateness as the kernel's constraints: a node whose values are leaves of the appropriate types.

A leaf is spelt out only when something looks into it, so appropriateness may be recursive.
"""

from __future__ import annotations

from functools import reduce

from subg.formalisms.hpsg.closure import Closure
from subg.formalisms.hpsg.declarations import ANY_ATOM
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.kernels.memory import HEAP, LEAF, NODE, REFERENCE
from subg.formalisms.hpsg.order import Order
from subg.formalisms.hpsg.tables import Tables
from subg.formalisms.hpsg.workspace import Workspace
from subg.support.limits import in_force


def workspace_of(hierarchy: Hierarchy) -> Workspace:
    """Atoms are the kernel's strings. It gives a feature one introducer, so one that has several goes to the root."""
    hierarchy.require_sound()
    root = hierarchy.root
    children = {**hierarchy.children, root: [*hierarchy.children[root], ANY_ATOM], ANY_ATOM: []}
    closure = Closure(Order(children, root), children)
    owners = (hierarchy.introducers[each] for each in hierarchy.attributes)
    introducers = [closure.numbers[each[0]] if len(each) == 1 else 0 for each in owners]
    tables = Tables.of(closure, list(hierarchy.attributes), introducers, closure.numbers[ANY_ATOM])
    tables.types = names = list(closure.names)
    for type, name in enumerate(closure.names):
        if name in closure.added:
            parents = (names[each] for each in closure.parents[type])
            names[type] = reduce(lambda first, second: hierarchy.order.meet(first, second) or "", parents)

    numbers, pool = {name: type for type, name in enumerate(names)}, tables.arrays["pool"]
    for type, name in enumerate(names):
        appropriate = hierarchy.appropriate(name)
        values = [appropriate.get(tables.features[each], root) for each in tables.appropriate(type)]
        tables.arrays["constraints"][type] = HEAP + len(pool) + 1
        pool.extend([2 + len(values), 1 << 2 | REFERENCE, type << 2 | NODE])
        pool.extend(numbers.setdefault(each, len(numbers)) << 2 | LEAF for each in values)
    return Workspace(Heap(tables, in_force(), list(numbers)[len(names) :], is_bare=True), str)
