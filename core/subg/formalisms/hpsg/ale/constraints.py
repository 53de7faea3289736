"""Appropriateness as the kernel's constraints: a node whose values are leaves of the appropriate types.

A leaf is spelt out only when something looks into it, so appropriateness may be recursive.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from subg.formalisms.hpsg.closure import Closure
from subg.formalisms.hpsg.declarations import ANY_ATOM
from subg.formalisms.hpsg.heap import Heap
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.kernels.memory import HEAP, LEAF, NODE, REFERENCE
from subg.formalisms.hpsg.order import Order
from subg.formalisms.hpsg.tables import Tables
from subg.formalisms.hpsg.workspace import Workspace, workspace
from subg.support.errors import LimitError
from subg.support.limits import applying, check_time, enforce, in_force

# The kernel's tables grow with the square of the types, and the conjunctions can be exponentially many.
_MOST_TYPES = _MOST_CONJUNCTIONS = 4000


@contextlib.contextmanager
def workspace_for(hierarchy: Hierarchy, mentioned: Callable[[], Iterable[str]]) -> Iterator[Workspace]:
    """The signature's own; or if that would be too large, one for the types and attributes that a job mentions."""
    hierarchy.require_sound()
    with workspace(hierarchy, lambda: _whole(hierarchy)) as whole:
        yield whole or _part(hierarchy, set(mentioned()))


def _whole(hierarchy: Hierarchy) -> Workspace | None:
    if len(hierarchy.types) > _MOST_TYPES:
        return None
    with contextlib.suppress(LimitError), applying(replace(in_force(), expansion=_MOST_CONJUNCTIONS)):
        return _workspace(hierarchy, hierarchy.children, hierarchy.attributes)
    return None


def _part(hierarchy: Hierarchy, names: set[str]) -> Workspace:
    """With all the types that meets and those attributes can lead to."""
    order, attributes = hierarchy.order, sorted(names & hierarchy.ranks.keys())
    owners = (owner for each in attributes for owner in hierarchy.introducers[each])
    types = list(dict.fromkeys([hierarchy.root, *sorted(names & order.below.keys()), *owners]))
    known = set(types)
    for place, type in enumerate(types):
        check_time()
        enforce(in_force(), "expansion", len(types) ** 2 // 100, "the table of the meets of these types")
        values = map(hierarchy.appropriate(type).get, attributes)
        for name in (*values, *(order.meet(type, each) for each in types[:place])):
            if name and name in order.below and name not in known:
                known.add(name)
                types.append(name)
    below = {type: [each for each in types if each != type and order.subsumes(type, each)] for type in types}
    return _workspace(hierarchy, below, attributes)


def _workspace(
    hierarchy: Hierarchy, below: Mapping[str, Sequence[str]], attributes: Sequence[str]
) -> Workspace:
    """Atoms are the kernel's strings. It gives a feature one introducer, so one that has several goes to the root."""
    root = hierarchy.root
    children = {**below, root: [*below[root], ANY_ATOM], ANY_ATOM: []}
    closure = Closure(Order(children, root), children)
    owners = (hierarchy.introducers[each] for each in attributes)
    introducers = [closure.numbers[each[0]] if len(each) == 1 else 0 for each in owners]
    tables = Tables.of(closure, list(attributes), introducers, closure.numbers[ANY_ATOM])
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
