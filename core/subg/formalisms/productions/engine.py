"""The chart's engine for productions with feature patterns.

One partial item holds every production that fits the same daughters, so productions that begin alike
share their edges, and each combination is worked out once for all of them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

from subg.chart.backbone import Backbone
from subg.chart.definition import Entry
from subg.chart.engine import Complete, Engine, Move, Partial
from subg.forest.fragments import Weight
from subg.forest.graph import Derivation
from subg.formalisms.productions.definition import Productions, daughters_of, mother_of
from subg.formalisms.productions.matching import Category, Matcher, Progress
from subg.formalisms.productions.rebuild import solve
from subg.formalisms.productions.terms import NO_FEATURES, Pattern
from subg.structures.features import FeatureStructure
from subg.support.limits import Limits


class _Content(NamedTuple):
    waiting: dict[str, list[Progress]]
    finished: list[Progress]


class ProductionEngine(Engine):
    def __init__(self, definition: Productions, backbone: Backbone, limits: Limits) -> None:
        super().__init__()
        self.definition = definition
        self._firsts = {
            rule: min(numbers.values(), default=0) for rule, numbers in backbone.positions.items()
        }
        parts = [(rule.category, mother_of(rule), daughters_of(rule)) for rule in definition.rules]
        root = ("", NO_FEATURES, [(definition.root, definition.start)])
        self.matcher = Matcher([*parts, root], limits)
        self._root = self.matcher.begin(*root, source=None)
        self._complete: dict[Category, Complete] = {}
        self._partial: dict[tuple[Progress, ...], list[Move]] = {}
        self._words: dict[Entry[Pattern], list[Move]] = {}
        begun = (
            self.matcher.begin(*part, source=rule) for part, rule in zip(parts, definition.rules, strict=True)
        )
        self.start = self._item(tuple(begun))

    def word(self, entry: Entry[Pattern], category: str, stem: str, position: int) -> Sequence[Move]:
        if entry not in self._words:
            self._words[entry] = [
                self._ending(self.matcher.begin(category, entry.constraint, [], source=entry))
            ]
        return self._words[entry]

    def extend(self, partial: Partial, daughter: Complete) -> Sequence[Move]:
        waiting = partial.content.waiting[daughter.category]
        survivors = self.matcher.advance(waiting, daughter.content)
        if daughter.category not in partial.requires:
            partial.requires[daughter.category] = reduce(and_, [each.requires for each in waiting])
        if not survivors:
            return ()
        if survivors not in self._partial:
            positions = 0
            for progress in survivors:
                positions |= 1 << (self._position(progress) - 1)
            self._partial[survivors] = [Move(self._item(survivors), positions)]
        return self._partial[survivors]

    def narrow(self, partial: Partial, category: str, positions: int) -> Partial:
        members = [
            each for each in partial.content.waiting[category] if positions >> self._position(each) & 1
        ]
        return Partial({category: positions}, _Content({category: members}, []))

    def finish(self, partial: Partial) -> Sequence[Move]:
        return [self._ending(progress) for progress in partial.content.finished]

    def accept(self, root: Complete) -> Sequence[Move]:
        if root.category != self.definition.root:
            return [Move(None, source=NO_FEATURES)]
        return [
            Move(None, source=self.definition.start) for _ in self.matcher.advance([self._root], root.content)
        ]

    def solve(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        return solve(derivation)

    def _position(self, progress: Progress) -> int:
        """That of its next daughter. A production's positions are consecutive."""
        return self._firsts[progress.template.source] + progress.dot

    def _item(self, members: tuple[Progress, ...]) -> Partial:
        content = _Content({}, [])
        wants: dict[str, int] = {}
        for progress in members:
            if (category := progress.next_category) is None:
                content.finished.append(progress)
            else:
                content.waiting.setdefault(category, []).append(progress)
                wants[category] = wants.get(category, 0) | 1 << self._position(progress)
        item = Partial(wants, content)
        # Plain productions cost nothing to match, so they stay together and share what is remembered.
        if len(members) > 1 and not all(each.template.is_plain for each in members):
            item.parts = {}
        return item

    def _ending(self, progress: Progress) -> Move:
        category, source = self.matcher.mother(progress), progress.template.source
        if category not in self._complete:
            self._complete[category] = Complete(category.name, category, category.rejects)
        return Move(
            self._complete[category], fragments=(Weight(source.score),) if source.score else (), source=source
        )
