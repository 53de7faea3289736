"""The feature templates of HPSG parse selection. They see a word as its lexical type."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import subg
from subg_plugins.classes import lexical_type
from subg_plugins.structural import at_least, last_daughters, local_tree, size_class


def _label(node: subg.Word | subg.Phrase) -> str:
    if isinstance(node, subg.Phrase):
        return node.category
    return lexical_type(node.category, node.text) or f"'{node.text}'"


class _Lineage(NamedTuple):
    labels: tuple[str, ...]
    """Of some daughters, or of the one word or phrase."""
    waiting: tuple[tuple[tuple[int, str], ...], ...]
    """For each of those, the trees in it that lack ancestors, each with how many it lacks."""


class Ancestors(subg.FeatureTemplate):
    """Each local tree and each word, alone and with the categories above it up to some depth."""

    def __init__(self, *, depth: int = 2, daughters: int = 3) -> None:
        self.depth = at_least(0, "depth", depth)
        self.daughters = at_least(1, "daughters", daughters)

    def _trees(self, node: subg.Word | subg.Phrase, below: tuple[_Lineage, ...]) -> list[tuple[int, str]]:
        """Those whose highest category is this node's."""
        if isinstance(node, subg.Word):
            return [(self.depth, _label(node)), (self.depth, f"{node.category} '{node.text}'")]
        labels, waiting = below[0] if below else ((), ())
        longer = [(lacks - 1, f"{node.category} ^ {tree}") for each in waiting for lacks, tree in each]
        return [(self.depth, local_tree(node.category, labels)), *longer]

    def summarize(self, fragment: Any, below: tuple[_Lineage, ...]) -> _Lineage:
        if not isinstance(fragment, subg.Daughter):
            waiting = sorted(each for each in self._trees(fragment, below) if each[0])
            return _Lineage((_label(fragment),), (tuple(waiting),))
        earlier, daughter = below[0] if len(below) > 1 else _Lineage((), ()), below[-1]
        return _Lineage(
            last_daughters(earlier.labels, daughter.labels[0], self.daughters),
            (*earlier.waiting, *daughter.waiting)[-self.daughters :],
        )

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> list[str]:
        is_node = isinstance(fragment, subg.Word | subg.Phrase)
        return [tree for _, tree in self._trees(fragment, below)] if is_node else []


class Siblings(subg.FeatureTemplate):
    """Each pair of neighbouring daughters; and with their mother, those pairs and the daughter at each end."""

    def __init__(self, *, daughters: int = 3) -> None:
        self.daughters = at_least(1, "daughters", daughters)

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[str, tuple[str, ...]]:
        """The first daughter and the last few. A word or phrase gives its own label."""
        if not isinstance(fragment, subg.Daughter):
            return _label(fragment), ()
        label = below[-1][0]
        first, last = below[0] if len(below) > 1 else (label, ())
        return first, (*last, label)[-self.daughters :]

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Daughter) and len(below) > 1:
            yield f"{below[0][1][-1]} {below[1][0]}"
        elif isinstance(fragment, subg.Phrase) and below:
            first, last = below[0]
            yield local_tree(fragment.category, (first, "…"))
            yield local_tree(fragment.category, ("…", last[-1]))
            for pair in pairwise(last):
                yield local_tree(fragment.category, ("…", *pair, "…"))


class _Constituent(NamedTuple):
    label: str
    type: str
    """That of its head word."""
    entry: str
    is_word: bool
    """Whether it has no more than unary rules above its word."""
    is_head: bool = False


class DaughterHeads(subg.FeatureTemplate):
    """Each rule with the head words of its daughters, as lexical types and as entries, singly and in pairs."""

    def __init__(self, *, daughters: int = 3) -> None:
        self.daughters = at_least(1, "daughters", daughters)

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[_Constituent, ...]:
        """The last few daughters, or the one word or phrase. Where no daughter is marked, the last is the head."""
        if isinstance(fragment, subg.Word):
            label = _label(fragment)
            return (_Constituent(label, label, fragment.predicate or fragment.text.lower(), True),)
        if isinstance(fragment, subg.Daughter):
            own = below[-1][0]._replace(is_head=fragment.function == subg.HEAD)
            return (*(below[0] if len(below) > 1 else ()), own)[-self.daughters :]
        row = below[0] if below else (_Constituent("", "", "", False),)
        head = next((each for each in row if each.is_head), row[-1])
        return (_Constituent(fragment.category, head.type, head.entry, len(row) == 1 and head.is_word),)

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if isinstance(fragment, subg.Word):
            yield f"'{self.summarize(fragment, below)[0].entry}'"
        elif isinstance(fragment, subg.Phrase) and below:
            views = [(each.label, f"*{each.type}", f"'{each.entry}'") for each in below[0]]
            for place, (each, own) in enumerate(zip(below[0], views, strict=True), 1):
                singles = [*own, f"{own[0]}/{own[1]}", *[f"only {own[2]}"] * each.is_word]
                yield from (f"{fragment.category} {place}: {name}" for name in singles)
            for left, right in pairwise(views):
                # The two labels alone are a local tree, which other templates count.
                pairs = list(product(left, right))[1:]
                yield from (local_tree(fragment.category, pair) for pair in pairs)


_Run = tuple[tuple[str, str], ...]
"""Neighbouring words, each as its type and its text."""


class TypeNgrams(subg.FeatureTemplate):
    """The lexical types of each run of up to n words, alone and with the last word."""

    def __init__(self, *, n: int = 3, words: bool = True) -> None:
        self.n = at_least(1, "n", n)
        self.words = words

    def _word(self, word: subg.Word) -> _Run:
        return ((_label(word), word.text.lower() if self.words else ""),)

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> tuple[_Run, _Run]:
        """The first and the last n - 1 words."""
        parts = [(self._word(fragment),) * 2] if isinstance(fragment, subg.Word) else below
        first, last = (tuple(word for part in parts for word in part[side]) for side in (0, 1))
        return first[: self.n - 1], last[max(0, len(last) - self.n + 1) :]

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        runs: list[_Run] = []
        if isinstance(fragment, subg.Word):
            runs = [self._word(fragment)]
        elif isinstance(fragment, subg.Daughter) and len(below) > 1:
            # A run is counted at the one place where its two ends are first joined.
            left, right = below[0][1], below[1][0]
            runs = [
                left[-before:] + right[:after]
                for before in range(1, len(left) + 1)
                for after in range(1, min(len(right), self.n - before) + 1)
            ]
        for run in runs:
            yield (types := " ".join(label for label, _ in run))
            if self.words:
                yield f"{types} '{run[-1][1]}'"


class _Side(NamedTuple):
    """The word at one end of some words, and the highest phrases that end there too."""

    type: str
    word: str
    phrases: tuple[str, ...] = ()

    def names(self) -> tuple[str, str]:
        return f"*{self.type}", self.word


class _Stretch(NamedTuple):
    first: _Side
    last: _Side
    split: tuple[_Side, _Side, int] | None = None
    """The words on both sides of the place where the last daughter begins, and that place."""


class Boundaries(subg.FeatureTemplate):
    """Each phrase with the words and lexical types at its ends, next to it, and where its last daughter begins."""

    def __init__(self, *, depth: int = 8) -> None:
        """Of the phrases that begin or end at one word, the highest `depth` are paired with their neighbour."""
        self.depth = at_least(0, "depth", depth)

    def summarize(self, fragment: Any, below: tuple[Any, ...]) -> _Stretch | None:
        """None if there are no words."""
        if isinstance(fragment, subg.Word):
            side = _Side(_label(fragment), fragment.text.lower())
            return _Stretch(side, side)
        filled: list[_Stretch] = [each for each in below if each]
        if not filled:
            return None
        if isinstance(fragment, subg.Phrase):
            first, last = (
                side._replace(phrases=(fragment.category, *side.phrases)[: self.depth])
                for side in (filled[0].first, filled[0].last)
            )
            return _Stretch(first, last)
        if len(filled) == 1:
            return filled[0]
        left, right = filled
        split = left.last._replace(phrases=()), right.first._replace(phrases=()), fragment.start
        return _Stretch(left.first, right.last, split)

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> Iterator[str]:
        if not below or not all(below):
            return
        if isinstance(fragment, subg.Phrase):
            yield from (f"{fragment.category} {each}" for each in self._inside(fragment, below[0]))
        elif len(below) > 1:
            left, right = below[0].last, below[1].first
            yield from (f"{phrase} before {name}" for phrase in left.phrases for name in right.names())
            yield from (f"{phrase} after {name}" for phrase in right.phrases for name in left.names())

    def _inside(self, phrase: subg.Phrase, stretch: _Stretch) -> Iterator[str]:
        first, last = stretch.first.type, stretch.last.type
        yield from (f"from *{first}", f"to *{last}", f"from *{first} to *{last}")
        yield f"of {size_class(phrase.end - phrase.start)}"
        yield "later" if phrase.start else "first"
        if stretch.split:
            left, right, place = stretch.split
            yield from (f"at {name}|" for name in left.names())
            yield from (f"at |{name}" for name in right.names())
            yield f"at *{left.type}|*{right.type}"
            yield f"of {size_class(place - phrase.start)}|"
            yield f"of |{size_class(phrase.end - place)}"
