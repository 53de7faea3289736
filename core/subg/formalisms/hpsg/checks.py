"""What is doubtful in a signature, though it can be used."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from subg.formalisms.hpsg.hierarchy import Finding, Hierarchy
from subg.formalisms.hpsg.order import top_down
from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy
from subg.support.errors import GrammarError, did_you_mean


def doubts(hierarchy: Hierarchy) -> Iterator[Finding]:
    if isinstance(hierarchy, GrammarHierarchy):
        # Compiling has refused the other faults, or mended them.
        yield from (*_redefined(hierarchy), *_endless(hierarchy))
        return
    for problem in hierarchy.declared.warnings:
        yield Finding("notation", [], problem)
    for check in (_unplaced, _introduced_twice, _endless, _no_unique_meet):
        yield from check(hierarchy)


def _redefined(hierarchy: GrammarHierarchy) -> Iterator[Finding]:
    for problem in hierarchy.grammar.findings("redefined"):
        # An instance may have the name of a type.
        if hierarchy.place(name := problem.message.split()[0]) == problem.location:
            yield Finding("redefined", [name], problem)


def _unplaced(hierarchy: Hierarchy) -> Iterator[Finding]:
    placed = {hierarchy.root, *(subtype for _, subtype in hierarchy.declared.subtypes)}
    for name in hierarchy.types:
        if name not in placed:
            message = f"{name} is no type's subtype, so it is put under {hierarchy.root}"
            problem = GrammarError(message, hierarchy.places[name], did_you_mean(name, placed, 0.8))
            yield Finding("unplaced", [name], problem)


def _introduced_twice(hierarchy: Hierarchy) -> Iterator[Finding]:
    for attribute, owners in hierarchy.introducers.items():
        if len(owners) > 1:
            owners = sorted(owners, key=hierarchy.types.index)
            place = next(place for name, _, place in hierarchy.own[owners[-1]] if name == attribute)
            message = f"{attribute} is introduced by {' and '.join(owners)}, and by no supertype of them all"
            yield Finding("introduction", owners, GrammarError(message, place))


def _endless(hierarchy: Hierarchy) -> Iterator[Finding]:
    values = {
        name: [
            each for each in dict.fromkeys(hierarchy.appropriate(name).values()) if each in hierarchy.parents
        ]
        for name in hierarchy.types
    }
    for cycle in top_down(values)[1]:
        message = f"every {cycle[0]} must hold another, so none is a finite tree: {' > '.join(cycle)}"
        yield Finding("endless", cycle[:-1], GrammarError(message, hierarchy.place(cycle[0])))


def _no_unique_meet(hierarchy: Hierarchy) -> Iterator[Finding]:
    order = hierarchy.order
    # Only types above one with several supertypes can be at fault, and those are usually few.
    joins = sum(1 << place for place, name in enumerate(order.top_down) if len(hierarchy.parents[name]) > 1)
    named = {order.below[name] for name in hierarchy.types}
    for first, second in combinations([name for name in hierarchy.types if order.below[name] & joins], 2):
        if (common := order.below[first] & order.below[second]) and common not in named:
            candidates = " and ".join(sorted(order.most_general(common)))
            message = f"{first} and {second} have no unique meet: {candidates} are under both"
            yield Finding("meet", [first, second], GrammarError(message, hierarchy.places[second]))
