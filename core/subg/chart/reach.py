"""Which rules are worth trying over a span, given the root and the phrases that a tagger allows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

from subg.chart.definition import Rule
from subg.chart.kinds import mask_of
from subg.chart.lattice import Lattice, Span
from subg.chart.positions import Numbers
from subg.structures.tree import bare

Bounds = Callable[[int, int], tuple[int, int]]
"""For a span: the positions of the rules that may begin with it, and of those that may also end with it."""


class Reach:
    def __init__(self, positions: Mapping[Rule[Any], Numbers]) -> None:
        self._positions = positions

    def bounds(self, lattice: Lattice, root: str | None) -> Bounds:
        """Besides what the tagger bars, these leave out only what no parse of the root can have.

        A phrase cannot outgrow the longest that is allowed from its first token. And a category that is
        no rule's daughter can only be the root, which starts the sentence.
        """
        if lattice.phrases is None or lattice.phrases.otherwise is not None:
            return lambda *_: (-1, -1)
        scores, token_at, rules = lattice.phrases.scores, lattice.token_at, self._rules
        free = sum(mask for category, mask in rules.items() if category not in scores)
        ending: dict[Span, int] = {}
        for category in scores.keys() & rules.keys():
            for span in scores[category]:
                ending[span] = ending.get(span, free) | rules[category]
        inner = ~sum(self._topmost.values()) if root else -1
        growing: dict[Span, int] = {}
        for start in range(token_at[-1] + 1):
            possible = inner if start else inner | self._topmost.get(root or "", 0)
            longer = free & possible
            for end in range(token_at[-1], start - 1, -1):
                if (start, end) in ending:
                    longer |= ending[start, end] & possible
                growing[start, end] = longer

        def bounds(start: int, end: int) -> tuple[int, int]:
            span = token_at[start], token_at[end]
            return growing[span], ending.get(span, free)

        return bounds

    @cached_property
    def _rules(self) -> dict[str, int]:
        """The positions of the rules for each category, whatever its parameters."""
        return self._masks(bare)

    @cached_property
    def _topmost(self) -> dict[str, int]:
        daughters = {category for numbers in self._positions.values() for category, _ in numbers}
        return self._masks(lambda category: None if category in daughters else category)

    def _masks(self, name_of: Callable[[str], str | None]) -> dict[str, int]:
        found: dict[str, list[int]] = {}
        for rule, numbers in self._positions.items():
            if name := name_of(rule.category):
                found.setdefault(name, []).extend(numbers.values())
        return {name: mask_of(positions) for name, positions in found.items()}
