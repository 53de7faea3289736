"""Driving the kernel's chart, and reading off the edges that some root reaches."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from subg.formalisms.hpsg.kernels import chart, operations
from subg.formalisms.hpsg.kernels.memory import EDGES, MOST_EDGES, MOST_WAYS
from subg.formalisms.hpsg.parsing.edges import Edge, Way
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.support.errors import LimitError
from subg.support.limits import Limits, check_time, refusal

Span = tuple[int, int]

_FIRST_ROWS, _MOST_ROWS = 1 << 19, 1 << 25
_MOST_VERTICES = 1 << 12


class CoarseChart:
    """It lives in the kernel's memory, so it holds only until the next one is made."""

    def __init__(self, rules: Rules, words: Sequence[Edge], vertices: int, limits: Limits) -> None:
        self._rules, self.vertices = rules, vertices
        self._edges: dict[int, Edge] = {}
        if vertices > _MOST_VERTICES:
            raise LimitError(f"a sentence of {vertices - 1:,} tokens is too long for the chart")
        rows, most = _FIRST_ROWS, min(limits.chart, _MOST_ROWS)
        while not self._fill(words, min(rows, most), limits):
            if rows >= most:
                raise refusal(limits, "chart", "the chart")
            rows *= 8

    def _fill(self, words: Sequence[Edge], rows: int, limits: Limits) -> bool:
        """False if so many rows are too few. Trying again is cheap, since every unification is remembered."""
        heap, vertices = self._rules.heap, self.vertices
        heap.reserve_chart(vertices, rows + 1)
        self._memory = memory = heap.memory
        self._words: dict[int, list[Edge]] = {}
        self._spans: list[Span] = []
        self._stops: list[int] = []
        """The number after the last edge of each span."""
        heap.registers[MOST_EDGES], heap.registers[MOST_WAYS] = min(limits.edges, 1 << 30), rows
        heap.run(operations.BEGIN, vertices)
        by_span: dict[Span, list[Edge]] = {}
        for word in words:
            by_span.setdefault((word.start, word.end), []).append(word)
        for end in range(1, vertices):
            for start in reversed(range(end)):
                check_time()
                listed = by_span.get((start, end), ())
                items = array("i", [each.item for each in listed])
                if heap.run(operations.FILL, start * vertices + end, len(listed), items) < 0:
                    if len(self.numbers(start, end)) >= limits.edges:
                        raise refusal(limits, "edges", "the number of edges over one span")
                    return False
                self._spans.append((start, end))
                self._stops.append(heap.registers[EDGES])
                for place, word in enumerate(listed):
                    self._words.setdefault(memory.arguments[place], []).append(word)
        return True

    def numbers(self, start: int, end: int) -> range:
        """Those of the edges over a span."""
        row = (start * self.vertices + end) * chart.SPAN
        return range(self._memory.spans[row + chart.FIRST_EDGE], self._memory.spans[row + chart.END_OF_EDGES])

    def item(self, number: int) -> int:
        item: int = self._memory.edges[number * chart.EDGE + chart.EDGE_ITEM]
        return item

    def accepted(self, roots: Sequence[int]) -> list[Edge]:
        """The edges over the whole sentence that fit a root."""
        span, listed = (0, self.vertices - 1), array("i", roots)
        numbers = self.numbers(*span) if self.vertices > 1 else ()
        return self.edges([each for each in numbers if self._rules.unary(self.item(each), listed)])

    def edges(self, numbers: Sequence[int]) -> list[Edge]:
        """With their ways, and all below."""
        agenda: list[int] = []

        def edge(number: int) -> Edge:
            if number not in self._edges:
                self._edges[number] = Edge(self.item(number), *self._spans[bisect_right(self._stops, number)])
                agenda.append(number)
            return self._edges[number]

        found = [edge(each) for each in numbers]
        for number in agenda:
            check_time()
            ways = self._edges[number].ways
            ways += [way for word in self._words.get(number, ()) for way in word.ways]
            ways += [Way(rule, tuple(map(edge, daughters))) for rule, daughters in self._ways(number)]
        return found

    def _ways(self, number: int) -> Iterator[tuple[int, list[int]]]:
        ways, actives = self._memory.ways, self._memory.actives
        way = self._memory.edges[number * chart.EDGE + chart.LAST_WAY]
        while way:
            rule, active, daughter, way = ways[way * chart.WAY : (way + 1) * chart.WAY]
            taken = [daughter]
            while active:
                taken.append(actives[active * chart.ACTIVE + chart.ACTIVE_DAUGHTER])
                active = actives[active * chart.ACTIVE + chart.ACTIVE_BEFORE]
            # Edges are numbered by where they end, so this is the order of the words.
            yield rule, sorted(taken)
