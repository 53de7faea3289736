"""The search for the rule or root that fails by least, over the constituents of a chart.

Restricted edges are compared first, since they are few and small. The best attempts are then built whole. Each
clash is forgiven in turn, and the sentence parsed again: a miss is nearest if the fewest pieces are then left.
All bounds count steps and not time, so that a sentence always gets the same explanation.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from subg.formalisms.hpsg.kernels.memory import HEAP_TOP, LEAF, resolve
from subg.formalisms.hpsg.kernels.steps import RESTRICTING
from subg.formalisms.hpsg.parsing.coarse import CoarseChart, Span
from subg.formalisms.hpsg.parsing.edges import Edge
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.formalisms.hpsg.workbench.clashes import Comparer, Miss, diagnose, gravity_of
from subg.formalisms.hpsg.workbench.phrases import Attempt, Builder, slots
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import Limits, check_time

# Work is counted in pairs of nodes compared.
MOST_WORK = 250_000
_WORK_OF_UNIFYING = 60
_SHARES = 8
_KEPT_OF_A_SPAN = 3
_MOST_FORGIVEN = 12
_MOST_WAYS_WHEN_FORGIVING = 200_000


class Candidate(NamedTuple):
    gravity: int
    rule: int
    row: tuple[int, ...]
    """The numbers of the daughters' edges."""
    place: int


def fewest_pieces(spans: Collection[Span], size: int) -> list[int]:
    """For each vertex, how many constituents cover the tokens before it. A token without any counts as one."""
    fewest = [0]
    for end in range(1, size + 1):
        fewest.append(
            1 + min(fewest[start] for start in range(end) if start == end - 1 or (start, end) in spans)
        )
    return fewest


def filled(chart: CoarseChart) -> dict[Span, range]:
    spans = ((start, end) for end in range(chart.vertices) for start in range(end))
    return {span: numbers for span in spans if (numbers := chart.numbers(*span))}


class Search:
    def __init__(self, rules: Rules, chart: CoarseChart, builder: Builder, compare: Comparer) -> None:
        self._rules, self._chart, self._builder, self._compare = rules, chart, builder, compare
        self.spans, self._size = filled(chart), chart.vertices - 1
        self._phrasal = array("i", range(rules.lexical.start))
        self._spanning = {each.lower() for each in rules.grammar.settings.get("spanning-only-rules", ())}
        self._keys: dict[Span, dict[int, list[int]]] = {}

    def is_barred(self, rule: int, span: Span) -> bool:
        return self._rules.all[rule].name in self._spanning and span != (0, self._size)

    def rows(self, span: Span, count: int) -> Iterator[tuple[Span, ...]]:
        """The ways to cover a span with so many constituents."""
        stack: list[tuple[Span, ...]] = [()]
        while stack:
            row = stack.pop()
            start = row[-1][1] if row else span[0]
            self._compare.work += span[1] - start
            if len(row) < count - 1:
                stack += [
                    (*row, (start, end)) for end in range(start + 1, span[1]) if (start, end) in self.spans
                ]
            elif (start, span[1]) in self.spans:
                yield (*row, (start, span[1]))

    def _fitting(self, span: Span) -> dict[int, list[int]]:
        """For each rule, the edges that can be its key daughter. The kernel remembers this from the parse."""
        if span not in self._keys:
            found = self._keys[span] = {}
            for number in self.spans[span]:
                for rule, _ in self._rules.unary(self._chart.item(number), self._phrasal):
                    found.setdefault(rule, []).append(number)
        return self._keys[span]

    def _openings(
        self, span: Span, rules: Sequence[int], blames_key: bool
    ) -> Iterator[tuple[int, int, list[Sequence[int]]]]:
        """A rule, the place that is to be blamed, and the edges to try in each place."""
        arities = sorted({max(self._rules.all[each].arity, 1) for each in rules}, key=lambda each: each == 1)
        for row in (row for arity in arities for row in self.rows(span, arity)):
            for number in rules:
                rule = self._rules.all[number]
                if max(rule.arity, 1) != len(row):
                    continue
                choices: list[Sequence[int]] = [self.spans[each] for each in row]
                keys = self._fitting(row[rule.key]).get(number, [])
                choices[rule.key] = (
                    [each for each in choices[rule.key] if each not in keys] if blames_key else keys
                )
                yield from (
                    (number, place, choices) for place in range(len(row)) if (place == rule.key) == blames_key
                )

    def candidates(self, span: Span, rules: Sequence[int], blames_key: bool, work: float) -> list[Candidate]:
        """The few attempts over a span that fail by least, of those that so much work finds."""
        heap, chart, compare = self._rules.heap, self._chart, self._compare
        best: dict[object, Candidate] = {}
        most, stop = math.inf, compare.work + work
        for rule, place, choices in self._openings(span, rules, blames_key):
            for others in product(*choices[:place], [0], *choices[place + 1 :]) if choices[place] else ():
                check_time()
                if compare.work > stop:
                    return list(best.values())
                compare.work += _WORK_OF_UNIFYING
                heap.clear()
                nodes = slots(self._rules, rule)[1]
                if not all(
                    heap.unify(nodes[at], heap.load(chart.item(each)))
                    for at, each in enumerate(others)
                    if each
                ):
                    continue
                for number in choices[place]:
                    clashes = compare(nodes[place], chart.item(number), most)
                    if sum(each.gravity for each in clashes) > most:
                        continue
                    if (gravity := gravity_of(self._rules, rule, place, clashes)) > most:
                        continue
                    row = (*others[:place], number, *others[place + 1 :])
                    if not clashes and self._applies(rule, row):
                        continue
                    best.setdefault((rule, place, *clashes), Candidate(gravity, rule, row, place))
                    if len(best) >= _KEPT_OF_A_SPAN:
                        best = dict(sorted(best.items(), key=lambda each: each[1].gravity)[:_KEPT_OF_A_SPAN])
                        if not (most := max(each.gravity for each in best.values()) - 1):
                            return list(best.values())
        return list(best.values())

    def _applies(self, rule: int, row: Sequence[int]) -> bool:
        """It leaves the heap as it was, since that is in use."""
        heap, top = self._rules.heap, self._rules.heap.registers[HEAP_TOP]
        self._compare.work += _WORK_OF_UNIFYING
        root, nodes = slots(self._rules, rule)
        pairs = zip(nodes, map(self._chart.item, row), strict=True)
        applies = all(heap.unify(node, heap.load(item)) for node, item in pairs) and heap.is_acyclic(root)
        heap.registers[HEAP_TOP] = top
        return applies

    def misses(self, candidates: Iterable[Candidate]) -> Iterator[Miss]:
        """On whole structures. An attempt with a false edge is left out."""
        for _, rule, row, place in candidates:
            daughters = list(filter(None, map(self._builder.first, self._chart.edges(row))))
            if len(daughters) == len(row) and (
                miss := diagnose(self._rules, self._compare, Attempt(rule, daughters), place)
            ):
                yield miss

    def over(self, span: Span, rules: Sequence[int], work: float) -> Miss | None:
        found = [
            each
            for blames_key in (False, True)
            for each in self.candidates(span, rules, blames_key, work / 2)
        ]
        # Where several daughters are at fault, any row will do.
        others = (
            Candidate(0, rule, row, self._rules.all[rule].key)
            for rule in rules
            for spans in self.rows(span, max(self._rules.all[rule].arity, 1))
            for row in product(*map(self.spans.__getitem__, spans))
        )
        misses = list(self.misses(found)) or self.misses(islice(others, _MOST_FORGIVEN))
        return min(misses, key=lambda each: each.gravity, default=None)

    def anywhere(self) -> list[Miss]:
        """Spans come in the order of the pieces that a constituent there would leave, and empty ones first."""
        size = self._size
        before = fewest_pieces(self.spans, size)
        after = fewest_pieces({(size - end, size - start) for start, end in self.spans}, size)
        spans = [(start, end) for end in range(size + 1) for start in range(end)]
        spans.sort(key=lambda span: (before[span[0]] + after[size - span[1]], span[1] - span[0]))
        rounds = [
            (span, blames_key)
            for is_filled, blames_key in ((False, False), (True, False), (False, True), (True, True))
            for span in spans
            if (span in self.spans and span != (0, size)) == is_filled
        ]
        found: list[Candidate] = []
        stop = self._compare.work + MOST_WORK
        for span, blames_key in rounds:
            if self._compare.work > stop:
                break
            rules = [each for each in self._phrasal if not self.is_barred(each, span)]
            found += self.candidates(span, rules, blames_key, MOST_WORK / _SHARES)
        found = sorted(found, key=lambda each: each.gravity)[:_MOST_FORGIVEN]
        return sorted(self.misses(found), key=lambda each: each.gravity)


def pieces_left(
    rules: Rules, miss: Miss, words: list[Edge], vertices: int, roots: Sequence[int], limits: Limits
) -> float:
    """If the miss is forgiven; 0 if a root is then reached. This replaces the chart."""
    heap, daughters = rules.heap, miss.attempt.daughters
    paths = [each.path for each in miss.clashes]
    if miss.failure and miss.is_in_daughter:
        paths.append(tuple(rules.path(miss.failure.path)))
    items = [each.item for each in daughters]
    heap.clear()
    root = heap.load(items[miss.place])
    for path in reversed(paths):
        if (node := heap.follow(root, path)) > 0:
            heap.cells[resolve(heap.cells, node)] = LEAF
    items[miss.place] = heap.intern(root)
    if (item := rules.apply(miss.attempt.rule, items, RESTRICTING)) <= 0:
        return math.inf
    limits = replace(limits, chart=min(limits.chart, _MOST_WAYS_WHEN_FORGIVING))
    try:
        chart = CoarseChart(
            rules, [*words, Edge(item, daughters[0].start, daughters[-1].end)], vertices, limits
        )
    except OutOfTimeError:
        raise
    except LimitError:
        return math.inf
    if any(rules.unary(chart.item(each), array("i", roots)) for each in chart.numbers(0, vertices - 1)):
        return 0
    return fewest_pieces(filled(chart), vertices - 1)[-1]
