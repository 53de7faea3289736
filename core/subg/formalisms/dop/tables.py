"""A tree-substitution grammar in flat arrays.

Trees are binarised to the left, and equal parts of elementary trees are stored once, as *nodes*.
Each node has one *production*. The productions alone are a context-free grammar that covers the
whole one, and with their treebank counts they are the coarse grammar that prunes for it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from graphlib import TopologicalSorter
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Triple = tuple[int, int, int]

SHOWN, SEQUENCE, ALIAS = range(3)
"""A symbol is a node of the parse tree, the first daughters of one, or another name for its only daughter."""

UNARY, LEXICAL = -1, -2
"""What a production has in place of a second daughter. The first daughter of a lexical one is a word."""

SITE = -1
"""What a node has for a daughter that is left to substitution, or that its production lacks."""

K = TypeVar("K", bound=Hashable)


class Symbol(NamedTuple):
    name: str
    category: str
    """What a parse shows. A word that stands among other daughters has a symbol without one."""
    kind: int = SHOWN


class Numbering(dict[K, int], Generic[K]):
    """Numbers things in the order in which they are first looked up."""

    def __missing__(self, key: K) -> int:
        self[key] = len(self)
        return self[key]


def triples(rows: Iterable[Any]) -> Ints:
    return np.array(list(rows), dtype=np.int32).reshape(-1, 3)


@dataclass(frozen=True, repr=False)
class Tables:
    start: int
    """The symbol of a whole sentence."""
    symbols: list[Symbol]
    words: list[str]
    productions: Ints
    """(productions, 3): the mother and two daughters."""
    counts: Floats
    """(productions,): how often the treebank has each."""
    nodes: Ints
    """(nodes, 3): the production, and the node or SITE for each daughter."""
    scores: Floats
    """(nodes,): the log weight of the elementary tree that a node is the root of, or NaN if there is none."""
    reduced: bool = False
    """Goodman's reduction: a node stands for all the trees that result from cutting daughters off below it."""

    def arranged(self) -> Tables:
        """The same grammar in the order that the chart needs, or graphlib's CycleError.

        A symbol follows its unary daughters, productions go by mother, and nodes by production.
        """
        below: dict[int, list[int]] = {symbol: [] for symbol in range(len(self.symbols))}
        for mother, daughter, _ in self.productions[self.productions[:, 2] == UNARY].tolist():
            below[mother].append(daughter)
        symbols = list(TopologicalSorter(below).static_order())
        is_symbol = self.productions >= 0
        is_symbol[:, 1] = self.productions[:, 2] != LEXICAL
        productions = self.productions.copy()
        productions[is_symbol] = np.argsort(symbols)[productions[is_symbol]]

        by_mother = np.lexsort((productions[:, 2] == LEXICAL, productions[:, 0]))
        nodes = self.nodes.copy()
        nodes[:, 0] = np.argsort(by_mother)[nodes[:, 0]]
        by_production = np.argsort(nodes[:, 0], kind="stable")
        nodes[:, 1:] = np.append(np.argsort(by_production), SITE)[nodes[:, 1:]]
        return replace(
            self,
            start=symbols.index(self.start),
            symbols=[self.symbols[each] for each in symbols],
            productions=productions[by_mother],
            counts=self.counts[by_mother],
            nodes=nodes[by_production],
            scores=self.scores[by_production],
        )

    def with_rules(self, productions: Ints, counts: Floats, scores: Floats) -> Tables:
        """With more productions, each an elementary tree by itself."""
        nodes = np.full_like(productions, SITE)
        nodes[:, 0] = len(self.productions) + np.arange(len(productions))
        return replace(
            self,
            productions=np.concatenate([self.productions, productions]),
            counts=np.concatenate([self.counts, counts]),
            nodes=np.concatenate([self.nodes, nodes]),
            scores=np.concatenate([self.scores, scores]),
        )


def group_starts(keys: NDArray[Any], size: int) -> Ints:
    """Where each of the values from 0 to `size` begins, in sorted keys."""
    return np.searchsorted(keys, np.arange(size + 1)).astype(np.int32)


class Symbols:
    """A grammar's symbols, with their categories as numbers. A symbol without a category has -1."""

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.all = symbols
        names = dict.fromkeys(each.category for each in symbols if each.category)
        self.numbers = {name: number for number, name in enumerate(names)}
        self.categories = np.array([self.numbers.get(each.category, -1) for each in symbols], np.int32)
        self.kinds = np.array([each.kind for each in symbols], np.int32)
