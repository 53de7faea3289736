"""Which lexical productions fit a token, and what stands in for a word that the treebank lacks."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from subg.chart.definition import UNKNOWN
from subg.formalisms.dop.tables import LEXICAL, Tables, group_starts

# A word that was seen this seldom may well have tags that it was not seen with.
_SELDOM = 10
_UNSEEN_TAG = 0.3

# An ending makes a class of its own if this many words have it.
_LEAST_CLASS = 5
_LEAST_SHARE = 0.005
_ANY_WORD = 0.01


def classes(word: str) -> tuple[str, str, str]:
    """From the narrowest to the widest. No word has a space, so none is taken for a class."""
    case = (
        "upper"
        if word.isupper()
        else "capital"
        if word[:1].isupper()
        else "lower"
        if word.islower()
        else "other"
    )
    shape = f"{UNKNOWN} {case}{' digit' * any(map(str.isdigit, word))}{' hyphen' * ('-' in word)}"
    return f"{shape} -{word[-2:].lower() if len(word) > 3 else ''}", shape, UNKNOWN


def class_counts(entries: Iterable[tuple[int, str, int]]) -> dict[tuple[int, str], float]:
    """From the count of each tag with each word, a count for each tag with each class.

    The words that occur once show what new words are like. Every tag takes the widest class, if only rarely.
    """
    entries = list(entries)
    totals: Counter[str] = Counter()
    for _, word, count in entries:
        totals[word] += count
    seen: dict[str, Counter[int]] = defaultdict(Counter)
    shapes: dict[str, str] = {}
    for tag, word, _ in entries:
        if totals[word] == 1:
            narrow, shape, widest = classes(word)
            shapes[narrow] = shape
            for name in (narrow, shape, widest):
                seen[name][tag] += 1
    counts = {(tag, UNKNOWN): _ANY_WORD * (1 + seen[UNKNOWN][tag]) for tag, _, _ in entries}
    for narrow, shape in shapes.items():
        if seen[shape].total() < _LEAST_CLASS:
            continue
        size = seen[narrow].total()
        for tag, count in seen[shape].items():
            share = count / seen[shape].total()
            if size < _LEAST_CLASS:
                counts[tag, shape] = counts.get((tag, shape), 0.0) + size * share
            elif seen[narrow][tag] or share >= _LEAST_SHARE:
                counts[tag, narrow] = seen[narrow][tag] + share
    return counts


class Lexicon:
    def __init__(self, tables: Tables, is_induced: bool) -> None:
        lexical = np.flatnonzero(tables.productions[:, 2] == LEXICAL)
        lexical = lexical[np.argsort(tables.productions[lexical, 1], kind="stable")]
        symbols, words, _ = tables.productions[lexical].T
        self._symbols = tables.symbols
        self._numbers = {word: number for number, word in enumerate(tables.words)}
        self._starts: list[int] = group_starts(words, len(tables.words)).tolist()
        self._entries = list(zip(symbols.tolist(), lexical.tolist(), strict=True))
        self._counts = np.bincount(words, tables.counts[lexical], len(tables.words))
        self._is_induced = is_induced

    def __contains__(self, word: str) -> bool:
        return word in self._numbers

    def readings(self, text: str, spellings: Sequence[str], tag: str | None) -> dict[int, float]:
        """The productions of a token that matches these words, each with a score to add to its own."""
        own = {symbol: production for word in spellings for symbol, production in self._entries_of(word, tag)}
        found = dict.fromkeys(own.values(), 0.0)
        if tag is not None:
            is_open = not any(self._symbols[symbol].category for symbol in own)
        else:
            is_open = not own or (self._is_induced and sum(map(self._count, spellings)) <= _SELDOM)
        for name in classes(text) if is_open else ():
            if entries := self._entries_of(name, tag):
                # A class has the weight of all new words, and a known word is only one of them.
                is_known = self._is_induced and spellings
                bonus = min(0.0, math.log(_UNSEEN_TAG / self._count(name))) if is_known else 0.0
                return found | {production: bonus for symbol, production in entries if symbol not in own}
        return found

    def _count(self, word: str) -> float:
        return float(self._counts[self._numbers[word]]) if word in self._numbers else 0.0

    def _entries_of(self, word: str, tag: str | None) -> list[tuple[int, int]]:
        if (number := self._numbers.get(word)) is None:
            return []
        entries = self._entries[self._starts[number] : self._starts[number + 1]]
        return [each for each in entries if tag is None or self._symbols[each[0]].category in (tag, "")]
