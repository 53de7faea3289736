"""The chart: one edge for each item over each span, with every way of building it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from subg.chart.backbone import Useful
from subg.chart.engine import Complete, Engine, Move, Partial
from subg.chart.lattice import Leaf, Span
from subg.support.limits import Limits, check_time, enforce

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

    __slots__ = ("agenda", "complete", "edges", "end", "start", "waiting")

    def __init__(self, span: Span) -> None:
        self.start, self.end = span
        self.agenda: list[Edge] = []
        self.edges: dict[Partial | Complete, Edge] = {}
        self.waiting: dict[str, list[Edge]] = {}
        """The unfinished edges, by each category that they could take next."""
        self.complete: dict[str, list[Edge]] = {}

    def keep(self, edge: Edge) -> None:
        if type(edge.item) is Complete:
            self.complete.setdefault(edge.item.category, []).append(edge)
        else:
            for category in edge.item.wants:
                self.waiting.setdefault(category, []).append(edge)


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
        self._size = 0
        self._cells: dict[Span, _Cell] = {}
        self._start = Edge(engine.start, NOWHERE, NOWHERE)
        self._empty = self._empty_cell()

    def parse(self, useful: dict[Span, Useful], root: str, *, keep: bool = False) -> Edge:
        """An edge above all parses."""
        self._size = 0
        cells: dict[Span, _Cell] = {}
        self._cells = cells if keep else {}
        cell = self._empty
        for span, wanted in useful.items():
            check_time()
            cell = cells[span] = _Cell(span)
            for leaf in wanted.leaves:
                self._add(cell, self.engine.word(leaf.entry, leaf.category, leaf.stem, leaf.first), leaf)
            for split in wanted.splits:
                if waiting := cells[span[0], split].waiting:
                    for category, daughters in cells[split, span[1]].complete.items():
                        if category in waiting:
                            self._combine(cell, waiting[category], daughters, category, wanted.positions)
            self._close(cell, wanted)
        top = Edge(None, *next(reversed(useful), (0, 0)))
        for edge in cell.complete.get(root, ()):
            top.ways += [(move, None, edge) for move in self.engine.accept(edge.item)]
        return top

    def constituents(self) -> dict[Span, dict[str, int]]:
        """After a parse with `keep`: how many finished edges of each category each span has."""
        return {
            span: {name: len(edges) for name, edges in cell.complete.items()}
            for span, cell in self._cells.items()
            if cell.complete
        }

    def _close(self, cell: _Cell, wanted: Useful) -> None:
        """Apply endings, first daughters and empty daughters, all of which keep to the span."""
        openers, empties = self._empty.waiting, self._empty.complete
        useful, categories = wanted.positions, wanted.categories
        for edge in cell.agenda:
            cell.keep(edge)
            item = edge.item
            if type(item) is Complete:
                if item.category in openers:
                    self._combine(cell, openers[item.category], (edge,), item.category, useful)
                continue
            if endings := self._endings(item):
                self._add(cell, [move for move in endings if move.item.category in categories], edge)
            for category in item.wants if empties else ():
                if category in empties:
                    self._combine(cell, (edge,), empties[category], category, useful)
            self._check_size(cell)

    def _empty_cell(self) -> _Cell:
        cell = _Cell((NOWHERE, NOWHERE))
        cell.agenda.append(self._start)
        for edge in cell.agenda:
            item = edge.item
            if type(item) is Complete:
                self._combine(cell, cell.waiting.get(item.category, ()), (edge,), item.category, -1)
            else:
                self._add(cell, self._endings(item), edge)
                for category in item.wants:
                    self._combine(cell, (edge,), cell.complete.get(category, ()), category, -1)
            cell.keep(edge)
            self._check_size(cell)
        return cell

    def _endings(self, item: Partial) -> Sequence[Move]:
        if item.endings is None:
            item.endings = self.engine.finish(item)
        return item.endings

    def _combine(
        self, cell: _Cell, partials: Sequence[Edge], daughters: Sequence[Edge], category: str, useful: int
    ) -> None:
        for partial in partials:
            item = partial.item
            if not (wanted := item.wants[category] & useful):
                continue
            if item.parts is not None:
                if (part := item.parts.get(wanted)) is None:
                    part = item.parts[wanted] = self.engine.narrow(item, category, wanted)
                    self.engine.size += 1
                item = part
            known, requires = item.moves, item.requires.get(category, 0)
            for daughter in daughters:
                if requires & daughter.item.rejects:
                    continue
                if (moves := known.get(daughter.item)) is None:
                    moves = known[daughter.item] = self.engine.extend(item, daughter.item)
                    self.engine.size += 1
                    check_time()
                if moves:
                    self._add(cell, moves, partial, daughter, useful)

    def _add(
        self,
        cell: _Cell,
        moves: Iterable[Move],
        origin: Edge | Leaf,
        daughter: Edge | None = None,
        useful: int = 0,
    ) -> None:
        for move in moves:
            if useful and not move.positions & useful:
                continue
            if (edge := cell.edges.get(item := move.item)) is None:
                edge = cell.edges[item] = Edge(item, cell.start, cell.end)
                cell.agenda.append(edge)
            edge.ways.append((move, None if origin is self._start else origin, daughter))
            self._size += 1

    def _check_size(self, cell: _Cell) -> None:
        if self._size > self.limits.chart or len(cell.edges) > self.limits.edges:
            enforce(self.limits, "chart", self._size, "the chart")
            enforce(self.limits, "edges", len(cell.edges), "the number of edges over one span")
