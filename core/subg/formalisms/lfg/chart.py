"""The order in which the edges of a sentence are built.

An edge can answer a demand only when it has all its ways. So over each span, the categories are
finished from the bottom of the unary chains up, and none is used before it is finished.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence

from subg.chart.backbone import Useful
from subg.chart.chart import Edge
from subg.chart.lattice import Span
from subg.formalisms.lfg.answering import answered
from subg.formalisms.lfg.edges import Builder, Bundle, OpenEdge
from subg.formalisms.lfg.engine import Engine, Goal, Table
from subg.formalisms.lfg.workspace import Mended
from subg.support.limits import Limits, check_time

Chain = frozenset[str]
"""The categories of the unary chain that ends in an edge, of those that could recur in one."""

_NO_CHAIN: Chain = frozenset()


class _Cell:
    __slots__ = ("agenda", "bundles", "complete", "span", "waiting")

    def __init__(self, span: Span) -> None:
        self.span = span
        self.bundles: dict[tuple[Goal, Chain], Bundle] = {}
        self.agenda: list[tuple[int, int, bool, int, Goal, Chain]] = []
        self.complete: dict[str, list[Bundle]] = {}
        self.waiting: dict[str, list[tuple[Goal, list[OpenEdge]]]] = {}
        """The unfinished edges, by each category that they could take next."""


class LfgChart:
    def __init__(self, engine: Engine, limits: Limits, drops: bool = False) -> None:
        self.engine = engine
        self.builder = Builder(engine, limits, drops)
        self.heights, self.recurring = engine.definition.unary_heights, engine.definition.recurring
        self._cells: dict[Span, _Cell] = {}
        self._starting: dict[int, set[str]] = {}
        """The useful categories that start at each vertex. An edge need wait for no other."""

    def parse(self, useful: dict[Span, Useful], root: str) -> Edge:
        """An edge above all parses."""
        engine, builder, cells = self.engine, self.builder, self._cells
        for (vertex, _), wanted in useful.items():
            self._starting.setdefault(vertex, set()).update(wanted.categories)
        for span, wanted in useful.items():
            check_time()
            cell = cells[span] = _Cell(span)
            for leaf in wanted.leaves:
                bundle = self._bundle(cell, engine.goal(leaf.category), self.recurring & {leaf.category})
                builder.add(
                    bundle,
                    engine.word(leaf.entry, leaf.category, leaf.stem, leaf.first)[None, None],
                    leaf,
                    None,
                )
            for split in wanted.splits:
                if waiting := cells[span[0], split].waiting:
                    for category, bundles in cells[split, span[1]].complete.items():
                        for goal, edges in waiting.get(category, ()):
                            if goal.wants[category] & wanted.positions:
                                self._combine(
                                    cell, goal, edges, category, bundles, wanted.positions, _NO_CHAIN
                                )
            self._close(cell, wanted)

        span = next(reversed(useful), (0, 0))
        top = Bundle(None, *span)
        for bundle in cells[span].complete.get(root, ()) if useful else ():
            for edge in bundle.edges.values():
                builder.add(top, engine.accept[None, edge.state], None, edge)
        found = builder.finished(top, 0)
        if not found:
            return Edge(None, *span)
        if found[0].is_untrue:
            raise Mended
        return answered(found[0]) if builder.has_provisos else found[0]

    def constituents(self) -> dict[Span, dict[str, int]]:
        """After a parse: how many finished edges of each category each span has."""
        found = {
            span: {
                name: count
                for name, bundles in cell.complete.items()
                if (count := sum(bool(edge.ways) for each in bundles for edge in each.edges.values()))
            }
            for span, cell in self._cells.items()
        }
        return {span: categories for span, categories in found.items() if categories}

    def _bundle(self, cell: _Cell, goal: Goal, chain: Chain) -> Bundle:
        if (bundle := cell.bundles.get((goal, chain))) is None:
            bundle = cell.bundles[goal, chain] = Bundle(goal.item, *cell.span)
            is_complete, category = isinstance(goal.place, str), goal.category or ""
            if is_complete or (goal.endings and category not in chain):
                rank = (
                    self.heights.get(category, 0),
                    len(chain) + (not is_complete and category in self.recurring),
                )
            else:
                rank = len(self.heights) + 1, 0
            heapq.heappush(cell.agenda, (*rank, is_complete, len(cell.bundles), goal, chain))
        return bundle

    def _close(self, cell: _Cell, wanted: Useful) -> None:
        """Apply endings and first daughters, which keep to the span."""
        engine, builder = self.engine, self.builder
        while cell.agenda:
            *_, goal, chain = heapq.heappop(cell.agenda)
            bundle, category = cell.bundles[goal, chain], goal.category or ""
            if not (edges := builder.finished(bundle, goal.shows)):
                continue
            if isinstance(goal.place, str):
                cell.complete.setdefault(category, []).append(bundle)
                if engine.opening.get(category, 0) & wanted.positions:
                    for start in engine.starts[category]:
                        if start.wants[category] & wanted.positions:
                            self._combine(cell, start, (None,), category, (bundle,), wanted.positions, chain)
                continue
            for following in goal.wants.keys() & self._starting.get(cell.span[1], ()):
                cell.waiting.setdefault(following, []).append((goal, edges))
            if goal.endings and category in wanted.categories and category not in chain:
                mother = self._bundle(cell, engine.goal(category), chain | (self.recurring & {category}))
                for table in goal.endings:
                    for edge in edges:
                        builder.add(mother, table[edge.state, None], edge, None)
        cell.bundles = {}

    def _combine(
        self,
        cell: _Cell,
        goal: Goal,
        partials: Sequence[OpenEdge | None],
        category: str,
        bundles: Sequence[Bundle],
        useful: int,
        chain: Chain,
    ) -> None:
        add = self.builder.add
        for position, prepare, attach, target in goal.transitions(category):
            if not position & useful:
                continue
            into = None
            for bundle in bundles:
                for daughter in (
                    self._prepared(bundle, prepare) if prepare is not None else bundle.edges.values()
                ):
                    for partial in partials:
                        if results := attach[partial.state if partial else None, daughter.state]:
                            into = into or self._bundle(cell, target, chain)
                            add(into, results, partial, daughter)

    def _prepared(self, bundle: Bundle, table: Table) -> list[OpenEdge]:
        if bundle.prepared is None:
            bundle.prepared = {}
        if (edges := bundle.prepared.get(table)) is None:
            narrowed = Bundle(bundle.item, bundle.start, bundle.end)
            for edge in bundle.edges.values():
                self.builder.add(narrowed, table[edge.state, None], edge, None)
            edges = bundle.prepared[table] = self.builder.finished(narrowed, table.operation.shows)
        return edges
