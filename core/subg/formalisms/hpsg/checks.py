"""What is doubtful in a signature, though it can be used."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from subg.formalisms.hpsg.order import top_down
from subg.support.errors import GrammarError, did_you_mean

if TYPE_CHECKING:
    from subg.formalisms.hpsg.signature import Signature


class Finding(NamedTuple):
    kind: str
    types: list[str]
    problem: GrammarError


def doubts(signature: Signature) -> Iterator[Finding]:
    for problem in signature._declared.warnings:
        yield Finding("notation", [], problem)
    for check in (_unplaced, _introduced_twice, _endless, _no_unique_meet):
        yield from check(signature)


def _unplaced(signature: Signature) -> Iterator[Finding]:
    placed = {signature.root, *(subtype for _, subtype in signature._declared.subtypes)}
    for name in signature.types:
        if name not in placed:
            message = f"{name} is no type's subtype, so it is put under {signature.root}"
            problem = GrammarError(message, signature._places[name], did_you_mean(name, placed, 0.8))
            yield Finding("unplaced", [name], problem)


def _introduced_twice(signature: Signature) -> Iterator[Finding]:
    for attribute, owners in signature._introducers.items():
        if len(owners) > 1:
            owners = sorted(owners, key=signature.types.index)
            place = next(place for name, _, place in signature._own[owners[-1]] if name == attribute)
            message = f"{attribute} is introduced by {' and '.join(owners)}, and by no supertype of them all"
            yield Finding("introduction", owners, GrammarError(message, place))


def _endless(signature: Signature) -> Iterator[Finding]:
    values = {
        name: [
            each for each in dict.fromkeys(signature.appropriate(name).values()) if each in signature._parents
        ]
        for name in signature.types
    }
    for cycle in top_down(values)[1]:
        message = f"every {cycle[0]} must hold another, so none is a finite tree: {' > '.join(cycle)}"
        yield Finding("endless", cycle[:-1], GrammarError(message, signature._places.get(cycle[0])))


def _no_unique_meet(signature: Signature) -> Iterator[Finding]:
    order = signature._order
    # Only types above one with several supertypes can be at fault, and those are usually few.
    joins = sum(1 << place for place, name in enumerate(order.top_down) if len(signature._parents[name]) > 1)
    named = {order.below[name] for name in signature.types}
    for first, second in combinations([name for name in signature.types if order.below[name] & joins], 2):
        if (common := order.below[first] & order.below[second]) and common not in named:
            candidates = " and ".join(sorted(order.most_general(common)))
            message = f"{first} and {second} have no unique meet: {candidates} are under both"
            yield Finding("meet", [first, second], GrammarError(message, signature._places[second]))
