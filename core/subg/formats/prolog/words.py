"""The tokens of a packed parse."""

from __future__ import annotations

from bisect import bisect_left
from typing import NamedTuple

from subg.formats.prolog.structures import Facts
from subg.formats.prolog.terms import Term


class Stretch(NamedTuple):
    """What a tree node covers, counted in tokens. Inside a word, `text` is that word."""

    text: str
    start: int
    end: int


def read_terminals(facts: Facts) -> dict[str, Stretch]:
    """The token of each terminal. All the morphemes of a word have the same one."""
    forms = {}
    for fact, _ in facts.get("surfaceform", ()):
        name, text, start, end = fact.unpack(4)
        forms[name.name] = text.name, _offset(start), _offset(end)
    # A clitic may cover no characters, and then comes before the token that starts where it does.
    starts = sorted({(start, end > start) for word, start, end in forms.values() if word})
    tokens = {}
    for token, (word, first, last) in forms.items():
        place = bisect_left(starts, (first, last > first))
        tokens[token] = Stretch(word, place, max(place + bool(word), bisect_left(starts, (last, False))))

    terminals = {}
    for fact, _ in facts.get("terminal", ()):
        name, stem, sources = fact.unpack(3)
        found = [tokens[each.name] for each in sources.arguments if each.name in tokens]
        texts, firsts, lasts = zip(*found or [Stretch(stem.name, 0, 1)], strict=True)
        terminals[name.name] = Stretch(" ".join(texts), min(firsts), max(lasts))
    return terminals


def _offset(term: Term) -> int:
    if not term.name.removeprefix("-").isdecimal():
        raise term.error("expected a number")
    return int(term.name[:18])
