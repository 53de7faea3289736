"""A given tree as the categories over each span, which is how the chart can be held against it."""

from __future__ import annotations

from typing import Any

import numpy as np

from subg.chart.tokens import Token
from subg.formalisms.dop.tables import SEQUENCE, Ints, Symbols
from subg.structures.tree import Tree

NO_CATEGORY = -2
"""Matches nothing that a circuit node can show."""


class Shape:
    def __init__(self, tree: Tree) -> None:
        self.tokens: list[Token] = []
        """The words. Each that is an only daughter has its mother as a tag."""
        self.chains: dict[tuple[int, int], list[str]] = {}
        """The categories over each span, from the lowest up."""
        stack: list[tuple[Tree | Token, int | None]] = [(tree, None)]
        while stack:
            node, start = stack.pop()
            if isinstance(node, Token):
                self.tokens.append(node)
            elif start is None:
                tag = node.label + node.parameters if len(node.children) == 1 else None
                stack.append((node, len(self.tokens)))
                stack += [
                    (Token(each, tag) if isinstance(each, str) else each, None)
                    for each in node.children[::-1]
                ]
            else:
                self.chains.setdefault((start, len(self.tokens)), []).append(node.label + node.parameters)

    def spans(self) -> Ints:
        """By start and end: -1 for a span that crosses the tree, its place in `chains` from 1, or else 0."""
        spans = np.zeros((len(self.tokens) + 1,) * 2, np.int32)
        for place, (start, end) in enumerate(self.chains, 1):
            spans[:start, start + 1 : end] = spans[start + 1 : end, end + 1 :] = -1
            spans[start, end] = place
        return spans

    def numbered(self, symbols: Symbols) -> tuple[Ints, Ints]:
        """For each place of `spans`, the height of its chain, and the numbers of its categories."""
        chains = [[], *self.chains.values()]
        heights = np.array(list(map(len, chains)), np.int32)
        table = np.full((len(chains), heights.max() + 1), NO_CATEGORY, np.int32)
        for row, chain in zip(table, chains, strict=True):
            row[: len(chain)] = [symbols.numbers.get(each, NO_CATEGORY) for each in chain]
        return heights, table

    def allowed(self, symbols: Symbols) -> Any:
        """By cell and symbol, whether a derivation of the tree may have it."""
        spans, (_, chains) = self.spans(), self.numbered(symbols)
        places = np.concatenate([np.diagonal(spans, width) for width in range(1, len(spans))])
        is_unseen = (symbols.kinds == SEQUENCE) | (symbols.categories < 0)
        by_place = [is_unseen | np.isin(symbols.categories, chain) for chain in chains]
        return np.array([*by_place, np.zeros_like(is_unseen)])[places]
