"""Fragments that some parses of a sentence have and others lack, found without unpacking."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from subg.forest.fragments import CONJUNCT, HEAD, Daughter, Fact, Function, Mark, Phrase, Tag, Weight, Word
from subg.inference.forest import Forest

_KINDS = (Phrase, Tag, Word, Daughter, Fact, Function, Mark)
_MOST_EXAMINED = 60


class Discriminant(NamedTuple):
    """A fragment that some parses have, and others lack."""

    fragment: Hashable
    parses: int
    """How many have it."""
    mass: float
    """Their probability."""
    text: str


def discriminants(forest: Forest, most: int) -> list[Discriminant]:
    """Those that split the parses most evenly come first. Of any that split them alike, one is enough."""
    if forest.count() < 2:
        return []
    shares = forest.weighted(lambda _: 0.0).expectations()

    def promise(fragment: Hashable) -> tuple[float, int]:
        in_tree = isinstance(fragment, Phrase | Word | Daughter)
        return round(abs(shares[fragment] - 0.5), 9) if in_tree or shares[
            fragment
        ] < 1 else 0.5, _KINDS.index(type(fragment))

    candidates = [
        each
        for each in shares
        if isinstance(each, _KINDS) and not (isinstance(each, Daughter) and not each.function)
    ]
    found: list[Discriminant] = []
    for fragment in sorted(candidates, key=promise)[:_MOST_EXAMINED]:
        having = forest.containing(fragment)
        if not 0 < (count := having.count()) < forest.count():
            continue
        if not any(each.parses == count == having.containing(each.fragment).count() for each in found):
            mass = math.exp(having.log_z() - forest.log_z())
            found.append(Discriminant(fragment, count, mass, describe(fragment, forest.sentence.split())))
        if len(found) == most:
            break
    return found


def describe(fragment: Hashable, words: Sequence[str]) -> str:
    match fragment:
        case Phrase(category, start, end) | Word(category, _, start, end):
            return f"[{category} {' '.join(words[start:end])}]"
        case Daughter(category, start, end, function):
            role = {HEAD: "a head", CONJUNCT: "a conjunct", "": "a daughter"}.get(function, function)
            return f"[{category} {' '.join(words[start:end])}] is {role}"
        case Tag(category, start, end, score):
            return f"the tagger gives [{category} {' '.join(words[start:end])}] {score:+.2f}"
        case Weight(score):
            return f"a rule or word weighs {math.exp(score) if score < 709 else math.inf:.6g}"
        case Fact(attribute, value):
            return f"something has {attribute} {value}"
        case Function(name) | Mark(name):
            return f"there is {'the mark' if isinstance(fragment, Mark) else 'some'} {name}"
    return str(fragment)
