"""Keeping the productions of a large file in the cache, which is many times quicker to read."""

from __future__ import annotations

from typing import Any, NamedTuple

from subg.formalisms.productions.terms import Pattern, Value
from subg.formats.syntax import Origin
from subg.structures.terms import Constant, Term, Var
from subg.support import cache
from subg.support.files import Source

CACHE_ABOVE = 50_000


class Written(NamedTuple):
    """A production whose categories still have their names among their features."""

    origin: Origin
    categories: list[Pattern]
    weight: float | None


Content = tuple[Pattern | None, list[Written]]
"""The start that a file declares, and its productions."""


def recall(source: Source) -> Content | None:
    if len(source.text) <= CACHE_ABOVE or not (known := cache.recall(_key(source))):
        return None
    patterns = list(map(_pattern, known["patterns"]))
    written = [
        Written(Origin(source, offset), [patterns[place] for place in places], weight)
        for offset, places, weight in known["productions"]
    ]
    return known["start"] and _pattern(known["start"]), written


def remember(source: Source, content: Content) -> None:
    """A file with lambda terms, tuples or sets is not kept."""
    if len(source.text) <= CACHE_ABOVE:
        return
    start, written = content
    places: dict[str, int] = {}
    patterns: list[Any] = []

    def place(pattern: Pattern) -> int:
        encoded = _encoded(pattern)
        if (number := places.setdefault(repr(encoded), len(patterns))) == len(patterns):
            patterns.append(encoded)
        return number

    try:
        productions = [
            (each.origin.offset, list(map(place, each.categories)), each.weight) for each in written
        ]
        known = {"start": start and _encoded(start), "patterns": patterns, "productions": productions}
    except TypeError:
        return
    cache.remember(_key(source), known)


def _key(source: Source) -> str:
    return cache.digest("productions", source.text)


def _encoded(value: Value) -> Any:
    if isinstance(value, Term):
        raise TypeError
    if isinstance(value, Pattern):
        return value.tag and value.tag.name, {name: _encoded(each) for name, each in value.features.items()}
    return [value.name] if isinstance(value, Var) else value.value if isinstance(value, Constant) else value


def _pattern(encoded: Any) -> Pattern:
    tag, features = encoded
    return Pattern({name: _value(each) for name, each in features.items()}, Var(tag) if tag else None)


def _value(encoded: Any) -> Value:
    if isinstance(encoded, list):
        return Var(*encoded) if len(encoded) == 1 else _pattern(encoded)
    return encoded if isinstance(encoded, str) else Constant(encoded)
