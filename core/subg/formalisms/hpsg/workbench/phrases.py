"""Words and phrases with their whole structures. The chart's edges are restricted, and some of them are false."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product

from subg.formalisms.hpsg.kernels.steps import WHOLE
from subg.formalisms.hpsg.parsing.edges import Edge, Way
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.support.limits import check_time
from subg.support.recursion import Recursive, run

# The first derivation of an edge nearly always holds. If it does not, this many of each daughter are tried.
_WIDTHS = (1, 6, 36)
_MOST_ROWS = 100


@dataclass(frozen=True, eq=False)
class Phrase:
    """One derivation."""

    owner: int | Lexeme
    """The number of a rule, or a word."""
    daughters: Sequence[Phrase]
    start: int
    end: int
    item: int = 0


@dataclass(frozen=True, eq=False)
class Attempt:
    """A rule with its daughters, or a root with one phrase."""

    rule: int
    daughters: Sequence[Phrase]

    @property
    def width(self) -> int:
        return self.daughters[-1].end - self.daughters[0].start


def instance_of(rules: Rules, owner: int | Lexeme) -> int:
    return rules.all[owner].instance if isinstance(owner, int) else owner.instance


def word(rules: Rules, lexeme: Lexeme, start: int, end: int) -> Phrase:
    return Phrase(lexeme, (), start, end, rules.lexeme_item(lexeme, WHOLE))


def mother(rules: Rules, rule: int, daughters: Sequence[Phrase]) -> Phrase | None:
    item = rules.apply(rule, [each.item for each in daughters], WHOLE)
    return Phrase(rule, daughters, daughters[0].start, daughters[-1].end, item) if item > 0 else None


def slots(rules: Rules, rule: int) -> tuple[int, list[int]]:
    """A rule on the heap, and the nodes that its daughters are unified with. For a root, that is itself."""
    root = rules.heap.load(rules.structure(rule))
    return root, rules.daughters(root) if rules.all[rule].arity else [root]


class Builder:
    """It makes so many unifications at most, and finds nothing new after that."""

    def __init__(self, rules: Rules, budget: float) -> None:
        self._rules, self._budget = rules, budget
        self._known: dict[tuple[Edge, int], list[Phrase]] = {}
        self.failures: dict[Edge, Attempt] = {}
        """For each edge of which no derivation holds, one whose daughters do."""

    def phrases(self, edge: Edge) -> Iterator[Phrase]:
        """Some may come twice."""
        for width in _WIDTHS:
            yield from run(self._edge(edge, width))

    def first(self, edge: Edge) -> Phrase | None:
        return next(self.phrases(edge), None)

    def holds(self, edge: Edge, way: Way) -> bool:
        return any(run(self._way(edge, way, width)) for width in _WIDTHS)

    def _edge(self, edge: Edge, width: int) -> Recursive[list[Phrase]]:
        if (edge, width) in self._known:
            return self._known[edge, width]
        found = self._known[edge, width] = []  # Now, because unary rules may lead back to it.
        for way in sorted(edge.ways, key=lambda each: len(each.daughters) == 1):
            found += (yield self._way(edge, way, width))[: width - len(found)]
            if len(found) == width:
                break
        if found:
            self.failures.pop(edge, None)
        return found

    def _way(self, edge: Edge, way: Way, width: int) -> Recursive[list[Phrase]]:
        if not isinstance(way.owner, int):
            return [word(self._rules, way.owner.lexeme, edge.start, edge.end)]
        check_time()
        if self._budget <= 0:
            return []
        choices, found = [], []
        for daughter in way.daughters:
            choices.append((yield self._edge(daughter, width)))
        for row in islice(product(*choices), _MOST_ROWS):
            self._budget -= 1
            if phrase := mother(self._rules, way.owner, row):
                found.append(phrase)
            elif not any(self._known.get((edge, each)) for each in _WIDTHS):
                self.failures.setdefault(edge, Attempt(way.owner, row))
            if len(found) == width:
                break
        return found
