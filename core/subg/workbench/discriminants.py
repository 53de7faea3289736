"""Fragments that some parses of a sentence have and others lack, found without unpacking."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import NamedTuple

from subg.chart.interface import Input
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
    name = describer(forest)
    for fragment in sorted(candidates, key=promise)[:_MOST_EXAMINED]:
        having = forest.containing(fragment)
        if not 0 < (count := having.count()) < forest.count():
            continue
        if not any(each.parses == count == having.containing(each.fragment).count() for each in found):
            mass = math.exp(having.log_z() - forest.log_z())
            found.append(Discriminant(fragment, count, mass, name(fragment)))
        if len(found) == most:
            break
    return found


def words_of(forest: Forest) -> Sequence[str]:
    """What the spans of its fragments count."""
    input: Input | None = getattr(forest, "input", None)
    own = input.parser.explainer(input) if input else None
    return own.words if own else forest.sentence.split()


def describer(forest: Forest) -> Callable[[Hashable], str]:
    """Where there are no categories, a word goes by the name of its entry."""
    input: Input | None = getattr(forest, "input", None)
    return partial(
        describe, words=words_of(forest), names_entries=bool(input and not input.parser.has_backbone)
    )


def describe(fragment: Hashable, words: Sequence[str], names_entries: bool = False) -> str:
    def bracket(label: str, start: int, end: int) -> str:
        return f"[{label} {' '.join(filter(None, words[start:end]))}]"

    match fragment:
        case Word(category, text, _, _, entry) if names_entries:
            return f"[{entry} {text}], of type {category}"
        case Phrase(category, start, end) | Word(category, _, start, end):
            return bracket(category, start, end)
        case Daughter(category, start, end, function):
            role = {HEAD: "a head", CONJUNCT: "a conjunct", "": "a daughter"}.get(function, function)
            return f"{bracket(category, start, end)} is {role}"
        case Tag(category, start, end, score):
            return f"the tagger gives {bracket(category, start, end)} {score:+.2f}"
        case Weight(score):
            return f"a rule or word weighs {math.exp(score) if score < 709 else math.inf:.6g}"
        case Fact(attribute, value):
            return f"something has {attribute} {value}"
        case Function(name) | Mark(name):
            return f"there is {'the mark' if isinstance(fragment, Mark) else 'some'} {name}"
    return str(fragment)
