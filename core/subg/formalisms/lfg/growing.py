"""Building phrases one step at a time with no sentence to guide them, as generation does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from subg.chart import engine as general
from subg.chart.definition import Entry
from subg.chart.engine import Complete, Move, Partial
from subg.forest.graph import Derivation
from subg.formalisms.lfg.cells import SET, Cell
from subg.formalisms.lfg.edges import Builder, Bundle, OpenEdge
from subg.formalisms.lfg.engine import Engine, Goal, Table
from subg.formalisms.lfg.reading import read_structures
from subg.formalisms.lfg.schemata import UNPLACED
from subg.formalisms.lfg.workspace import Entangled
from subg.structures.features import FeatureStructure
from subg.support.limits import Limits


class Grower(general.Engine):
    """An item stands for one derivation, since a demand may yet be sent into it."""

    def __init__(self, engine: Engine, limits: Limits) -> None:
        super().__init__()
        self.engine = engine
        self.limits = limits
        self.start = Partial(dict.fromkeys(engine.starts, -1), (None, None, frozenset()))

    def word(self, entry: Entry[Any], category: str, stem: str, position: int) -> Sequence[Move]:
        """A phrase is used at many positions, so precedence is left for the parser to judge."""
        table = self.engine.word(entry, category, stem, UNPLACED)
        edges = self._edges(self.engine.goal(category), table, None, None)
        return [Move(Complete(category, (edge, frozenset({category})))) for edge in edges]

    def extend(self, partial: Partial, daughter: Complete) -> Sequence[Move]:
        (goal, earlier, _), (below, chain) = partial.content, daughter.content
        return [
            Move(Partial(target.wants, (target, edge, frozenset() if goal else chain)))
            for each in ([goal] if goal else self.engine.starts[daughter.category])
            for _, _, attach, target in each.transitions(daughter.category)
            for edge in self._edges(target, attach, earlier, below)
        ]

    def finish(self, partial: Partial) -> Sequence[Move]:
        goal, earlier, chain = partial.content
        return [
            Move(Complete(goal.category, (edge, chain | {goal.category})))
            for table in (goal.endings if goal and goal.category not in chain else ())
            for edge in self._edges(self.engine.goal(goal.category), table, earlier, None)
        ]

    def accept(self, root: Complete) -> Sequence[Move]:
        edge = root.content[0]
        return [Move(None) for _ in self._edges(self.engine.goal(None), self.engine.accept, None, edge)]

    def is_flawed(self, item: Complete | Partial) -> bool:
        """Conjuncts do not count, since what their set hands down mends them as a matter of course."""
        edge = item.content[0 if isinstance(item, Complete) else 1]
        return not edge.ways and not _has_conjuncts(edge)

    def solve(self, derivation: Derivation) -> Mapping[int, FeatureStructure]:
        return read_structures(self.engine.solver, derivation)

    def _edges(
        self, goal: Goal, table: Table, origin: OpenEdge | None, daughter: OpenEdge | None
    ) -> list[OpenEdge]:
        builder, bundle = Builder(self.engine, self.limits), Bundle(goal.item, 0, 0)
        try:
            builder.add(
                bundle,
                table[origin.state if origin else None, daughter.state if daughter else None],
                origin,
                daughter,
            )
            return builder.finished(bundle, goal.shows)
        except Entangled:
            return []


def _has_conjuncts(edge: OpenEdge) -> bool:
    content = edge.state.content
    return bool(content.roots) and content.records[content.roots[0]][0] == Cell(SET)
