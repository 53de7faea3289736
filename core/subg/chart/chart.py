"""The chart: one edge for each item over each span, with every way of building it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from subg.chart.backbone import Span, Useful
from subg.chart.engine import Complete, Engine, Move, Partial
from subg.chart.lattice import Leaf
from subg.limits import Limits, check_time

NOWHERE = -1
"""The ends of an empty edge, which is built once and serves at every vertex."""


class Edge:
    __slots__ = ("end", "item", "start", "ways")

    def __init__(self, item: Any, start: int, end: int) -> None:
        self.item = item
        self.start = start
        self.end = end
        self.ways: list[tuple[Move, Edge | Leaf | None, Edge | None]] = []
        """A move, with the word or unfinished edge that it started from, and the daughter that it took."""


class _Cell:
    """The edges over one span."""

    __slots__ = ("complete", "edges", "partial")

    def __init__(self) -> None:
        self.edges: dict[Partial | Complete, Edge] = {}
        self.partial: list[Edge] = []
        self.complete: dict[str, list[Edge]] = {}


class Chart:
    """The inference rules are

        word       leaf(i, j)                       ⊢ complete(i, j)
        daughter   partial(i, k), complete(k, j)    ⊢ partial(i, j)
        ending     partial(i, j)                    ⊢ complete(i, j)

    and only what the backbone finds useful is derived.
    """

    def __init__(self, engine: Engine, limits: Limits) -> None:
        self.engine = engine
        self.limits = limits
        self.reach: set[str] = set()
        self._size = 0
        self._cells: dict[Span, _Cell] = {}
        self._start = Edge(engine.start, NOWHERE, NOWHERE)
        self._empty = self._empty_cell()
        self._openers: dict[str, list[Edge]] = {}
        for edge in self._empty.partial:
            for category in edge.item.wants:
                self._openers.setdefault(category, []).append(edge)

    def parse(
        self,
        leaves: Mapping[Span, Sequence[Leaf]],
        useful: dict[Span, Useful],
        root: str,
        *,
        keep: bool = False,
    ) -> Edge:
        """An edge above all parses. If `reach` is not empty afterwards, it cannot be trusted."""
        self.reach, self._size = set(), 0
        cells: dict[Span, _Cell] = {}
        self._cells = cells if keep else {}
        cell = self._empty
        for span, wanted in useful.items():
            check_time()
            cell = cells[span] = _Cell()
            agenda: list[Edge] = []
            for leaf in leaves.get(span, ()):
                if leaf.category in wanted.categories:
                    moves = self.engine.word(leaf.entry, leaf.category, leaf.stem, leaf.first)
                    self._add(cell, span, agenda, moves, leaf, None)
            for split in wanted.splits:
                daughters = cells[split, span[1]].complete
                for partial in cells[span[0], split].partial if daughters else ():
                    self._combine(cell, span, agenda, partial, daughters, wanted.positions)
            self._close(cell, span, agenda, wanted)
        top = Edge(None, *next(reversed(useful), (0, 0)))
        for edge in cell.complete.get(root, ()):
            moves = self.engine.accept(edge.item)
            self.reach.update(*(move.reach for move in moves if move.reach))
            top.ways += [(move, None, edge) for move in moves if not move.doomed and not move.reach]
        return top

    def constituents(self) -> dict[Span, dict[str, int]]:
        """After a parse with `keep`: how many finished edges of each category each span has."""
        found = {
            span: {
                name: live
                for name, edges in cell.complete.items()
                if (live := sum(bool(edge.ways) for edge in edges))
            }
            for span, cell in self._cells.items()
        }
        return {span: categories for span, categories in found.items() if categories}

    def _close(self, cell: _Cell, span: Span, agenda: list[Edge], wanted: Useful) -> None:
        """Apply endings, first daughters and empty daughters, all of which keep to the span."""
        for edge in agenda:
            item = edge.item
            if type(item) is Complete:
                cell.complete.setdefault(item.category, []).append(edge)
                alone = {item.category: [edge]}
                for partial in self._openers.get(item.category, ()):
                    self._combine(cell, span, agenda, partial, alone, wanted.positions)
                continue
            if endings := [
                move for move in self._endings(item) if move.reach or move.item.category in wanted.categories
            ]:
                self._add(cell, span, agenda, endings, edge, None)
            if item.wants:
                cell.partial.append(edge)
                if self._empty.complete:
                    self._combine(cell, span, agenda, edge, self._empty.complete, wanted.positions)
            self._check_size(cell)

    def _empty_cell(self) -> _Cell:
        cell, span = _Cell(), (NOWHERE, NOWHERE)
        agenda = [self._start]
        for edge in agenda:
            if type(edge.item) is Complete:
                for partial in cell.partial:
                    self._combine(cell, span, agenda, partial, {edge.item.category: [edge]}, -1)
                cell.complete.setdefault(edge.item.category, []).append(edge)
            else:
                self._add(cell, span, agenda, self._endings(edge.item), edge, None)
                self._combine(cell, span, agenda, edge, cell.complete, -1)
                cell.partial.append(edge)
            self._check_size(cell)
        return cell

    def _endings(self, item: Partial) -> Sequence[Move]:
        if item.endings is None:
            item.endings = self.engine.finish(item)
        return item.endings

    def _combine(
        self,
        cell: _Cell,
        span: Span,
        agenda: list[Edge],
        partial: Edge,
        daughters: dict[str, list[Edge]],
        useful: int,
    ) -> None:
        item = partial.item
        wants, known = item.wants, item.moves
        for category in wants if len(wants) < len(daughters) else daughters:
            if category in daughters and wants.get(category, 0) & useful:
                for daughter in daughters[category]:
                    if (moves := known.get(daughter.item)) is None:
                        moves = known[daughter.item] = self.engine.extend(item, daughter.item)
                        self.engine.size += 1
                        check_time()
                    if moves:
                        self._add(cell, span, agenda, moves, partial, daughter, useful)

    def _add(
        self,
        cell: _Cell,
        span: Span,
        agenda: list[Edge],
        moves: Iterable[Move],
        origin: Edge | Leaf,
        daughter: Edge | None,
        useful: int = 0,
    ) -> None:
        for move in moves:
            if useful and not move.positions & useful:
                continue
            if move.reach:
                self.reach |= move.reach
                continue
            if (edge := cell.edges.get(move.item)) is None:
                edge = cell.edges[move.item] = Edge(move.item, *span)
                agenda.append(edge)
            if not move.doomed:
                edge.ways.append((move, None if origin is self._start else origin, daughter))
            self._size += 1

    def _check_size(self, cell: _Cell) -> None:
        if self._size > self.limits.chart or len(cell.edges) > self.limits.edges:
            self.limits.check("chart", self._size, "the chart")
            self.limits.check("edges", len(cell.edges), "the number of edges over one span")
