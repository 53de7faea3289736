"""The parses that have the most arcs of a given tree, found without unpacking."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, NamedTuple, TypeVar

from subg.dependencies.attaching import Attacher
from subg.dependencies.mapping import DependencyMapping
from subg.forest.fragments import Phrase, TreeFragment
from subg.forest.graph import Alternative, Graph
from subg.forest.refine import refine
from subg.formats.conllu import ROOT, Line, universal
from subg.inference.cheapest import cheapest
from subg.inference.forest import Forest
from subg.support.limits import check_time

F = TypeVar("F", bound=Forest)

_ABOVE_THE_ROOT = Phrase("", -1, -1)


@dataclass(frozen=True, slots=True)
class Credit:
    """The fragment which says how many more words have the right head, and how many the right relation too."""

    attached: int
    labelled: int


class Gold(NamedTuple):
    """A sentence's tree in a treebank, with the mapping by which parses are compared with it."""

    words: Sequence[Line]
    mapping: DependencyMapping

    def compare(self, found: Sequence[Line]) -> Credit:
        ledger = _RightArcs(self.words)
        return ledger.credit(
            sum(ledger.entry(at, each.head - 1, each.relation) for at, each in enumerate(found))
        )

    def nearest(self, forest: F, labelled: bool = True) -> F:
        """The parses with the most labelled arcs, and of those the ones with the most right heads.

        Unless `labelled`, the parses with the most right heads. Only optimal parses take part.
        """
        return cheapest(forest, self._credited, partial(_cost, len(self.words) + 1, labelled))

    def credited(self, forest: F) -> F:
        """The optimal parses, each with fragments of `Credit` that add up to its own."""
        return cheapest(forest, self._credited, lambda _: 0)

    def _credited(self, graph: Graph) -> Graph:
        """The same parses, each with fragments of `Credit` that add up to its own."""
        ledger = _RightArcs(self.words)
        attacher = Attacher(self.mapping, ledger)

        @cache
        def summarize(fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Hashable, Credit | None]:
            check_time()
            if fragment is _ABOVE_THE_ROOT:
                summary, total = None, ledger.entry(below[0].word, -1, ROOT) if below[0] else 0
            else:
                summary, total = attacher.step(fragment, below)
            return summary, ledger.credit(total) if total else None

        # No fragment shows that a phrase is the root. So a node is put above it, and then folded into it.
        above = [Alternative((len(graph.nodes) - 1,), (len(graph.fragments),))]
        graph = replace(graph, nodes=[*graph.nodes, above], fragments=[*graph.fragments, _ABOVE_THE_ROOT])
        split = refine(graph, summarize)
        split.fragments[len(graph.fragments) - 1] = Credit(0, 0)
        split.nodes[-1] = [
            each._replace(fragments=each.fragments + top.fragments[1:])
            for top in split.nodes[-1]
            for each in split.nodes[top.children[0]]
        ]
        return split.rooted_at(len(split.nodes) - 1)


class _RightArcs:
    """The ledger that counts. Both counts of a `Credit` are digits of one number, so that they add quickly."""

    def __init__(self, words: Sequence[Line]) -> None:
        self._arcs = [(each.head - 1, universal(each.relation) if each.head else ROOT) for each in words]
        self._base = len(words) + 1
        self._alike = {arc: word for word, arc in enumerate(self._arcs)}
        self._last_dependent = {governor: word for word, (governor, _) in enumerate(self._arcs)}

    def credit(self, total: int) -> Credit:
        return Credit(total % self._base, total // self._base)

    def entry(self, word: int, governor: int, relation: str) -> int:
        head, wanted = self._arcs[word]
        return 1 + self._base * (universal(relation) == wanted) if head == governor else 0

    def total(self, entries: Iterable[int]) -> int:
        return sum(entries)

    def stand_in(self, word: int, start: int) -> int | None:
        return self._alike[arc] if (arc := self._arcs[word])[0] >= start else None

    def may_govern(self, word: int, start: int) -> bool:
        return self._last_dependent.get(word, -1) >= start


def _cost(size: int, labelled: bool, fragment: Hashable) -> int:
    """No count reaches `size`, so labelled arcs decide first, and then heads."""
    return -fragment.attached - size * fragment.labelled * labelled if isinstance(fragment, Credit) else 0
