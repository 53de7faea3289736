"""What one schema says of the f-structures of the mother and of the daughter."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from subg.formalisms.lfg import schemata as s

ANYTHING = f"{s.INTERNAL}anything"
"""Stands for every attribute, where a schema uses an f-structure in a way that is not followed here."""


class Mentions(NamedTuple):
    up: set[str]
    """The attributes of ^ that it names, and `MEMBER` if it gives ^ a member."""
    down: set[str]
    functions: set[str]
    """The attributes that it hangs ! from."""
    is_head: bool
    is_conjunct: bool


def mentions(schema: s.Schema) -> Mentions:
    named: dict[s.Designator, set[str]] = {s.UP: set(), s.DOWN: set()}
    functions: set[str] = set()
    is_head = is_conjunct = False
    # Each arrow adds one, and each use of it that is understood takes one away.
    unexplained: Counter[s.Designator] = Counter()
    for part in s.parts_of(schema):
        match part:
            case s.UP | s.DOWN:
                unexplained[part] += 1
            case s.Path(s.UP | s.DOWN as arrow, attributes) if attributes[0] != s.MEMBER:
                named[arrow].add(attributes[0])
                unexplained[arrow] -= 1
            case s.Uncertain(s.UP | s.DOWN as arrow, route) if route.searches:
                unexplained[arrow] -= 1  # A search is sent to where it leads, so nothing is shown for it.
            case s.Uncertain(s.UP | s.DOWN as arrow, route):
                named[arrow].update(step.attribute for step, _ in route.automaton.arcs[0])
                unexplained[arrow] -= 0 not in route.automaton.finals
            case s.Equal(s.UP, s.DOWN) | s.Equal(s.DOWN, s.UP):
                is_head = True
                unexplained.subtract(named.keys())
            case s.Member(s.DOWN, s.UP):
                is_conjunct = True
                named[s.UP].add(s.MEMBER)
                unexplained.subtract(named.keys())
            case s.Equal(s.DOWN, place) | s.Equal(place, s.DOWN) | s.Member(s.DOWN, place):
                functions |= (found := last_attributes(place))
                unexplained[s.DOWN] -= bool(found)
    for anchor, attributes_named in named.items():
        if unexplained[anchor]:
            attributes_named.add(ANYTHING)
    return Mentions(named[s.UP], named[s.DOWN], functions, is_head, is_conjunct)


def last_attributes(designator: s.Designator) -> set[str]:
    """The attributes that a designator may end in."""
    if isinstance(designator, s.Path):
        return {designator.attributes[-1]}
    if isinstance(designator, s.Uncertain):
        automaton = designator.route.automaton
        arcs = (arc for leaving in automaton.arcs for arc in leaving)
        return {step.attribute for step, target in arcs if target in automaton.finals and not step.picks}
    return set()
