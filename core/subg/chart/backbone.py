"""Context-free recognition with bit sets, which tells the chart what can be part of a whole parse.

A set of positions (see `positions`) is one integer, so a split of a span costs two or three integer
operations for the whole grammar.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any, NamedTuple

from subg.chart.definition import Rule
from subg.chart.kinds import Atoms, Kind, Kinds, mask_of, no_atoms
from subg.chart.lattice import Lattice, Leaf, Span
from subg.chart.positions import Paths
from subg.chart.reach import Reach
from subg.support.limits import check_time

_REMEMBERED_BITS = 1 << 25
_NONE: frozenset[Kind] = frozenset()


class Useful(NamedTuple):
    """What some whole context-free parse has over one span."""

    positions: int
    categories: frozenset[str]
    splits: list[int]
    leaves: Sequence[Leaf]


class Backbone:
    def __init__(
        self,
        rules: Sequence[Rule[Any]],
        is_off: Callable[[Any], bool] | None = None,
        atoms: Atoms = no_atoms,
    ) -> None:
        """An arc whose constraint `is_off` keeps its position, and is never taken.

        With `atoms`, a position takes no rule or entry that clashes with it. Each rule must then be a sequence.
        """
        paths = Paths(rules, is_off)
        self.positions = paths.positions
        categories = [category for numbers in self.positions.values() for category, _ in numbers]
        constraints = (arc.constraint for rule in rules for arcs in rule.arcs for arc in arcs)
        last = [
            (rule.category, each, paths.entering[rule][state], not state)
            for rule in rules
            for state in sorted(rule.endings)
            for each in rule.endings[state]
        ]
        self._kinds = Kinds(categories, () if atoms is no_atoms else constraints, atoms)
        self._mothers: dict[int, Kind] = {}
        ending: dict[Kind, list[int]] = {}
        empty: set[Kind] = set()
        for category, constraint, positions, is_empty in last:
            kind = self._kinds.of(category, constraint)
            ending.setdefault(kind, []).extend(positions)
            self._mothers.update(dict.fromkeys(positions, kind))
            empty.update([kind] if is_empty else ())
        for kind, positions in ending.items():
            kind.endings = mask_of(positions)
        self._final = mask_of(self._mothers)
        self._after, self._before = paths.after, paths.before
        self._first = mask_of(position for rule in rules for position in paths.leaving(rule, 0))
        self._skippable = 0
        self._reach = Reach(self.positions)
        # Spans of one sentence, and of the next, very often reach the same positions.
        remember = lru_cache(max(16, _REMEMBERED_BITS // max(len(categories), 4096)))
        self._closed, self._traced = remember(self._close), remember(self._trace)
        self._kind_of = remember(lambda entry, category: self._kinds.of(category, entry.constraint))
        while (skippable := _takers(empty)) != self._skippable:
            self._skippable = skippable
            reached = self._skip(self._first & skippable)
            self._first |= self._after(reached)
            empty.update(self._finished(reached))

    def _finished(self, positions: int) -> list[Kind]:
        """The kinds that end at these positions, in as many steps as there are kinds."""
        found = []
        positions &= self._final
        while positions:
            found.append(kind := self._mothers[positions.bit_length() - 1])
            positions ^= positions & kind.endings
        return found

    def _skip(self, positions: int) -> int:
        """With those that empty daughters lead on to."""
        fresh = positions
        while self._skippable and (fresh := self._after(fresh) & self._skippable & ~positions):
            positions |= fresh
        return positions

    def useful(self, lattice: Lattice, root: str | None) -> dict[Span, Useful]:
        """The spans that some parse of the root uses, shortest first within each end. With no root, all."""
        length, leaves = lattice.length, lattice.leaves
        words = {span: [self._kind_of(each.entry, each.category) for each in leaves[span]] for span in leaves}
        reached: dict[Span, tuple[int, frozenset[Kind]]] = {}
        expecting: list[dict[int, int]] = [{} for _ in range(length + 1)]
        offering: list[dict[int, int]] = [{} for _ in range(length + 1)]
        bounds = self._reach.bounds(lattice, root)
        for end in range(1, length + 1):
            check_time()
            offers = offering[end]
            for start in range(end - 1, -1, -1):
                positions, expected = 0, expecting[start]
                growing, ending = bounds(start, end)
                for split in expected.keys() & offers.keys() if growing else ():
                    positions |= expected[split] & offers[split]
                if (positions := positions & growing) or (start, end) in words:
                    own = frozenset(words[start, end]) if (start, end) in words else _NONE
                    positions, kinds, offer, following = self._closed(positions, own, growing, ending)
                    reached[start, end] = positions, kinds
                    if offer:
                        offers[start] = offer
                    if following:
                        expected[end] = following
        if root is None:
            return {
                span: Useful(
                    positions,
                    _categories(kinds),
                    sorted(expecting[span[0]].keys() & offering[span[1]].keys()),
                    leaves.get(span, ()),
                )
                for span, (positions, kinds) in reached.items()
            }
        if root not in _categories(reached.get((0, length), (0, _NONE))[1]):
            return {}

        found: dict[Span, Useful] = {}
        continued: dict[Span, int] = {}
        consumed: dict[Span, int] = {}
        for span in reversed(reached):
            start, end = span
            if span not in continued and span not in consumed and span != (0, length):
                continue
            check_time()
            positions, kinds, categories = self._traced(
                *reached[span],
                continued.get(span, 0),
                consumed.get(span, 0),
                root if span == (0, length) else None,
            )
            splits, expected, offers = [], expecting[start], offering[end]
            for split in sorted(expected.keys() & offers.keys()):
                if used := positions & expected[split] & offers[split]:
                    splits.append(split)
                    continued[start, split] = continued.get((start, split), 0) | used
                    consumed[split, end] = consumed.get((split, end), 0) | used
            kept = list(compress(leaves[span], map(kinds.__contains__, words[span]))) if span in words else ()
            found[span] = Useful(positions, categories, splits, kept)
        return dict(reversed(found.items()))

    def _close(
        self, positions: int, words: frozenset[Kind], growing: int, ending: int
    ) -> tuple[int, frozenset[Kind], int, int]:
        """All positions and kinds over one span, the positions that could take those, and those next."""
        kinds = _NONE
        offer, fresh, new = 0, positions, words
        while fresh or new:
            fresh = self._skip(fresh)
            positions |= fresh
            new = new.union(self._finished(fresh & ending)) - kinds
            kinds |= new
            offer |= _takers(new)
            fresh, new = offer & self._first & growing, _NONE
            fresh ^= fresh & positions
        return positions, kinds, offer, self._after(positions)

    def _trace(
        self, reached: int, kinds: frozenset[Kind], continued: int, consumed: int, root: str | None
    ) -> tuple[int, frozenset[Kind], frozenset[str]]:
        """The positions, kinds and categories over one span that lead to what longer spans use."""
        new = [kind for kind in kinds if kind.takers & consumed or kind.category == root]
        fresh = self._before(continued)
        positions, unused = 0, kinds
        while True:
            unused = unused.difference(new)
            for kind in new:
                fresh |= kind.endings
            fresh &= reached
            fresh ^= fresh & positions
            if not fresh:
                used = kinds - unused
                return positions, used, _categories(used)
            positions |= fresh
            consumed = fresh & self._first
            new = [kind for kind in unused if kind.takers & consumed] if consumed else []
            fresh = self._before(fresh & self._skippable)


def _takers(kinds: Iterable[Kind]) -> int:
    union = 0
    for kind in kinds:
        union |= kind.takers
    return union


def _categories(kinds: Iterable[Kind]) -> frozenset[str]:
    return frozenset([kind.category for kind in kinds])
