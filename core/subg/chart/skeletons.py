"""The trees that a sentence has when feature structures are ignored."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from subg.chart.backbone import Backbone
from subg.chart.definition import Entry, Rule
from subg.chart.engine import Complete, Engine, Move, Partial
from subg.forest.graph import Derivation
from subg.structures.features import FeatureStructure


class Step(NamedTuple):
    """A word, a daughter or an ending, in the order of a stack machine."""

    owner: Rule[Any] | Entry[Any]
    constraint: Any
    finishes: str | None
    stem: str | None = None
    position: int | None = None
    arity: int = 0


def steps_of(derivation: Derivation) -> list[Step]:
    return [
        each.note.move.source._replace(arity=len(each.children))
        for each in derivation.alternatives
        if each.note.move.source
    ]


class SkeletonEngine(Engine):
    """An item is a place in a rule, or a category, with the categories of its unary chain."""

    def __init__(self, rules: Sequence[Rule[Any]], backbone: Backbone) -> None:
        super().__init__()
        self.positions = backbone.positions
        self.items: dict[Hashable, Any] = {}
        self.start = self._partial(tuple((rule, 0) for rule in rules), None)

    def _partial(self, dots: tuple[tuple[Rule[Any], int], ...], chain: frozenset[str] | None) -> Partial:
        if (dots, chain) not in self.items:
            wants = {arc.category: -1 for rule, dot in dots for arc in rule.arcs[dot]}
            self.items[dots, chain] = Partial(wants, (dots, chain))
        item: Partial = self.items[dots, chain]
        return item

    def _complete(self, step: Step, chain: frozenset[str]) -> Move:
        category = step.finishes or ""
        return Move(
            self.items.setdefault((category, chain), Complete(category, chain | {category})), source=step
        )

    def word(self, entry: Entry[Any], category: str, stem: str, position: int) -> Sequence[Move]:
        return [self._complete(Step(entry, entry.constraint, category, stem, position), frozenset())]

    def extend(self, partial: Partial, daughter: Complete) -> Sequence[Move]:
        dots, chain = partial.content
        return [
            Move(
                self._partial(((rule, target),), daughter.content if chain is None else frozenset()),
                1 << self.positions[rule][category, target],
                source=Step(rule, constraint, None),
            )
            for rule, dot in dots
            for category, constraint, target in rule.arcs[dot]
            if category == daughter.category
        ]

    def finish(self, partial: Partial) -> Sequence[Move]:
        return list(self._endings(*partial.content))

    def _endings(self, dots: Sequence[tuple[Rule[Any], int]], chain: frozenset[str] | None) -> Iterator[Move]:
        for rule, dot in dots:
            for constraint in rule.endings.get(dot, ()) if rule.category not in (chain or ()) else ():
                yield self._complete(Step(rule, constraint, rule.category), chain or frozenset())

    def accept(self, root: Complete) -> Sequence[Move]:
        return [Move(None)]

    def solve(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        return {}
