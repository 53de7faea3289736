"""Context-free recognition with bit sets, which tells the chart what can be part of a whole parse.

A *position* is a rule's arc, known by its category and the state that it leads to. A set of positions
is one integer, so a split of a span costs two or three integer operations for the whole grammar.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from subg.grammar.definition import Rule
from subg.limits import check_time

Span = tuple[int, int]

_REMEMBERED_BITS = 1 << 25
_NO_WORDS: frozenset[str] = frozenset()


class Useful(NamedTuple):
    """What some whole context-free parse has over one span."""

    positions: int
    categories: frozenset[str]
    splits: list[int]


class _Relation:
    """Takes a set of positions to the set of those next to them."""

    def __init__(self, groups: Iterable[tuple[list[int], list[int]]], shift: int) -> None:
        """In each group, every position of the first list is related to every one of the second."""
        self.shift = shift
        self.groups: dict[int, list[tuple[int, int]]] = {}
        shifted = []
        for sources, targets in groups:
            if len(sources) == 1 and targets == [sources[0] + shift]:
                shifted += sources
            elif targets:
                masks = _mask(sources), _mask(targets)
                for source in sources:
                    self.groups.setdefault(source, []).append(masks)
        self.shifted = _mask(shifted)
        self.grouped = _mask(self.groups)
        self.single = _mask(source for source, groups in self.groups.items() if len(groups) == 1)

    def __call__(self, positions: int) -> int:
        plain = positions & self.shifted
        result = plain << 1 if self.shift > 0 else plain >> 1
        rest = positions & self.grouped
        while rest:
            top = rest.bit_length() - 1
            groups = self.groups[top]
            for sources, targets in groups:
                result |= targets
                rest &= ~(sources & self.single)  # These have nothing more to add.
            rest &= ~(1 << top)
        return result


def _mask(positions: Iterable[int]) -> int:
    bits = bytearray()
    for position in positions:
        bits.extend(bytes(max(0, position // 8 + 1 - len(bits))))
        bits[position // 8] |= 1 << position % 8
    return int.from_bytes(bits, "little")


class Backbone:
    def __init__(self, rules: Sequence[Rule[Any]], is_off: Callable[[Any], bool] | None = None) -> None:
        """An arc whose constraint `is_off` keeps its position, and is never taken."""
        self.positions: dict[Rule[Any], dict[tuple[str, int], int]] = {}
        self._mothers: list[str] = []
        self._daughters: list[str] = []
        first: list[int] = []
        last: dict[str, list[int]] = {}
        steps: list[tuple[list[int], list[int]]] = []
        for rule in rules:
            numbers = self.positions[rule] = {}
            entering: list[list[int]] = [[] for _ in rule.arcs]
            for category, _, target in (arc for arcs in rule.arcs for arc in arcs):
                if (category, target) not in numbers:
                    numbers[category, target] = len(self._mothers)
                    entering[target].append(len(self._mothers))
                    self._mothers.append(rule.category)
                    self._daughters.append(category)
            for state, arcs in enumerate(rule.arcs):
                taken = (arc for arc in arcs if not (is_off and is_off(arc.constraint)))
                leaving = list(dict.fromkeys(numbers[arc.category, arc.target] for arc in taken))
                steps.append((entering[state], leaving))
                first += leaving if state == 0 else []
                if state in rule.endings:
                    last.setdefault(rule.category, []).extend(entering[state])
        taking: dict[str, list[int]] = {}
        for position, category in enumerate(self._daughters):
            taking.setdefault(category, []).append(position)

        self._taking = {category: _mask(positions) for category, positions in taking.items()}
        self._ending = {category: _mask(positions) for category, positions in last.items()}
        self._final = _mask(position for positions in last.values() for position in positions)
        self._after = _Relation(steps, 1)
        self._before = _Relation(((leaving, entering) for entering, leaving in steps), -1)
        self._first = _mask(first)
        self._skippable = 0
        # Spans of one sentence, and of the next, very often reach the same positions.
        remember = lru_cache(max(16, _REMEMBERED_BITS // max(len(self._mothers), 4096)))
        self._closed, self._traced = remember(self._close), remember(self._trace)
        empty = {rule.category for rule in rules if 0 in rule.endings}
        while (skippable := self._union(self._taking, empty)) != self._skippable:
            self._skippable = skippable
            reached = self._skip(self._first & skippable)
            self._first |= self._after(reached)
            empty.update(self._named(reached & self._final, self._mothers, self._ending))

    @staticmethod
    def _union(masks: dict[str, int], categories: Iterable[str]) -> int:
        union = 0
        for category in categories:
            union |= masks.get(category, 0)
        return union

    @staticmethod
    def _named(positions: int, names: list[str], masks: dict[str, int]) -> list[str]:
        """The distinct names of these positions, in as many steps as there are names."""
        found = []
        while positions:
            found.append(names[positions.bit_length() - 1])
            positions ^= positions & masks[found[-1]]
        return found

    def _skip(self, positions: int) -> int:
        """With those that empty daughters lead on to."""
        fresh = positions
        while self._skippable and (fresh := self._after(fresh) & self._skippable & ~positions):
            positions |= fresh
        return positions

    def useful(self, length: int, words: dict[Span, set[str]], root: str | None) -> dict[Span, Useful]:
        """The spans that some parse of the root uses, shortest first within each end. With no root, all."""
        reached: dict[Span, tuple[int, frozenset[str]]] = {}
        expecting: list[dict[int, int]] = [{} for _ in range(length + 1)]
        offering: list[dict[int, int]] = [{} for _ in range(length + 1)]
        for end in range(1, length + 1):
            check_time()
            offers = offering[end]
            for start in range(end - 1, -1, -1):
                positions, expected = 0, expecting[start]
                for split in expected.keys() & offers.keys():
                    positions |= expected[split] & offers[split]
                if positions or (start, end) in words:
                    leaves = frozenset(words[start, end]) if (start, end) in words else _NO_WORDS
                    positions, categories, offer, following = self._closed(positions, leaves)
                    reached[start, end] = positions, categories
                    if offer:
                        offers[start] = offer
                    if following:
                        expected[end] = following
        if root is None:
            splits_of = {
                span: sorted(expecting[span[0]].keys() & offering[span[1]].keys()) for span in reached
            }
            return {span: Useful(*reached[span], splits_of[span]) for span in reached}
        if root not in reached.get((0, length), (0, ()))[1]:
            return {}

        found: dict[Span, Useful] = {}
        continued: dict[Span, int] = {}
        consumed: dict[Span, int] = {}
        for span in reversed(reached):
            start, end = span
            if span not in continued and span not in consumed and span != (0, length):
                continue
            check_time()
            wanted = frozenset({root}) if span == (0, length) else _NO_WORDS
            positions, categories = self._traced(
                *reached[span], continued.get(span, 0), consumed.get(span, 0), wanted
            )
            splits, expected, offers = [], expecting[start], offering[end]
            for split in sorted(expected.keys() & offers.keys()):
                if used := positions & expected[split] & offers[split]:
                    splits.append(split)
                    continued[start, split] = continued.get((start, split), 0) | used
                    consumed[split, end] = consumed.get((split, end), 0) | used
            found[span] = Useful(positions, categories, splits)
        return dict(reversed(found.items()))

    def _close(self, positions: int, words: frozenset[str]) -> tuple[int, frozenset[str], int, int]:
        """All positions and categories over one span, the positions that could take those, and those next."""
        categories = _NO_WORDS
        offer, fresh, new = 0, positions, words
        while fresh or new:
            fresh = self._skip(fresh)
            positions |= fresh
            new = new.union(self._named(fresh & self._final, self._mothers, self._ending)) - categories
            categories |= new
            offer |= self._union(self._taking, new)
            fresh, new = offer & self._first, _NO_WORDS
            fresh ^= fresh & positions
        return positions, categories, offer, self._after(positions)

    def _trace(
        self, reached: int, categories: frozenset[str], continued: int, consumed: int, wanted: frozenset[str]
    ) -> tuple[int, frozenset[str]]:
        """The positions and categories over one span that lead to what longer spans use."""
        new = wanted.union(self._named(consumed, self._daughters, self._taking))
        fresh = self._before(continued)
        positions, useful = 0, _NO_WORDS
        while True:
            useful |= new
            fresh = (fresh | self._union(self._ending, new)) & reached
            fresh ^= fresh & positions
            if not fresh:
                return positions, useful
            positions |= fresh
            new = (
                categories.intersection(self._named(fresh & self._first, self._daughters, self._taking))
                - useful
            )
            fresh = self._before(fresh & self._skippable)
