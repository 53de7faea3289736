"""From the coarse edges that a root reaches to edges that hold just the readings.

Each way is unified again, now with stubs for what the policy hides, and edges split where they show different
things. A unification that touches a stub may be wrong to succeed. So if one of those is part of a parse, the
policy shows more and the pass starts again. When it ends, every unification of every parse is certain.
"""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence
from itertools import product

from subg.formalisms.hpsg.heap import MOST_STATES
from subg.formalisms.hpsg.kernels.memory import TOUCHES
from subg.formalisms.hpsg.kernels.steps import HIDING
from subg.formalisms.hpsg.parsing.edges import Edge, Way, below
from subg.formalisms.hpsg.parsing.rules import Rules
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import Limits, check_time, enforce

# What one sentence made the policy show stays shown, unless it splits a later sentence's edges this many times.
_MOST_SPLITS = 30


class Policy:
    """An automaton over paths. State 0 shows all but the idle features; any other shows only what was asked for."""

    def __init__(self, rules: Rules) -> None:
        self._table, self._idle = rules.heap.memory.policy, rules.idle
        self._width = len(rules.heap.tables.features)
        self.paths: list[tuple[int, ...]] = []
        """That which leads to each state."""
        self.reset()

    def reset(self) -> None:
        self._table[: len(self.paths) * self._width] = array("i", [0]) * (len(self.paths) * self._width)
        self._table[: self._width] = array("i", (each not in self._idle for each in range(self._width)))
        self.paths = [()]

    def show(self, place: int) -> None:
        state, feature = divmod(place, self._width)
        if len(self.paths) == MOST_STATES:
            self._table[place] = 1
        elif self.paths[state][-2:] == (
            feature,
            feature,
        ):  # A list that is followed so far is followed to its end.
            self._table[place] = state + 1
        else:
            self.paths.append((*self.paths[state], feature))
            self._table[place] = len(self.paths)


class _Outgrown(Exception):
    pass


class Exact:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.policy = Policy(rules)
        self.forget()

    def forget(self) -> None:
        self._known: dict[Hashable, tuple[int, tuple[int, ...]]] = {}

    def __call__(self, tops: list[Edge], roots: Sequence[int], limits: Limits) -> list[Edge]:
        """The edges that fit a root. A word by itself is no sentence, so they lack such ways."""
        coarse = below(tops)
        most = _MOST_SPLITS * len(coarse) if len(self.policy.paths) > 1 else None
        while True:
            touches: dict[tuple[Edge, int], tuple[int, ...]] = {}
            try:
                found = self._split(coarse, touches, limits, most)
                accepted = [
                    edge
                    for top in tops
                    for edge in found[top]
                    if any(each.daughters for each in edge.ways) and self._fits(edge, roots, touches)
                ]
                useful = set(below(accepted)) if touches else set()
                wanted = {
                    place for (edge, _), places in touches.items() if edge in useful for place in places
                }
            except _Outgrown:
                self.policy.reset()
                self.forget()
                most = None
                continue
            except LimitError as error:
                # A unification that was wrong to succeed may have let a unary rule feed itself.
                if isinstance(error, OutOfTimeError) or not touches:
                    raise
                wanted = {place for places in touches.values() for place in places}
            if not wanted:
                return [_without_words(each) for each in accepted]
            for place in sorted(wanted):
                self.policy.show(place)
            self.forget()

    def _apply(self, rule: int, items: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        """The mother, or a number below 0; and the places in the policy of the stubs that were touched."""
        if (known := self._known.get((rule, items))) is None:
            heap, mother = self._rules.heap, self._rules.apply(rule, items, HIDING)
            count = heap.registers[TOUCHES]
            known = self._known[rule, items] = mother, tuple(heap.memory.touches[:count]) if count else ()
        return known

    def _fits(
        self, edge: Edge, roots: Sequence[int], touches: dict[tuple[Edge, int], tuple[int, ...]]
    ) -> bool:
        doubts: tuple[int, ...] = ()
        for root in roots:
            outcome, touched = self._apply(root, (edge.item,))
            if outcome > 0 and not touched:
                return True
            doubts += touched if outcome > 0 else ()
        if doubts:
            touches[edge, -1] = doubts
        return bool(doubts)

    def _split(
        self,
        coarse: list[Edge],
        touches: dict[tuple[Edge, int], tuple[int, ...]],
        limits: Limits,
        most: int | None,
    ) -> dict[Edge, list[Edge]]:
        """The exact edges of each coarse one. An agenda takes no order for granted, as coarse edges may have cycles."""
        uses: dict[Edge, list[tuple[Edge, int, tuple[Edge, ...], int]]] = {each: [] for each in coarse}
        done: dict[Edge, list[Edge]] = {each: [] for each in coarse}
        made: dict[tuple[Edge, int], Edge] = {}
        agenda: list[tuple[Edge, Edge]] = []

        def add(origin: Edge, item: int, way: Way) -> Edge:
            if (edge := made.get((origin, item))) is None:
                edge = made[origin, item] = Edge(item, origin.start, origin.end)
                agenda.append((origin, edge))
            edge.ways.append(way)
            return edge

        for origin in coarse:
            for way in origin.ways:
                if isinstance(way.owner, int):
                    for place, daughter in enumerate(way.daughters):
                        uses[daughter].append((origin, way.owner, way.daughters, place))
                    continue
                if (lexeme := way.owner.lexeme) not in self._known:
                    self._known[lexeme] = self._rules.lexeme_item(lexeme, HIDING), ()
                add(origin, self._known[lexeme][0], way)
        size = 0
        for origin, edge in agenda:
            check_time()
            if most is not None and len(agenda) > most:
                raise _Outgrown
            if size > limits.chart or len(done[origin]) > limits.edges:
                enforce(limits, "chart", size, "the forest")
                enforce(limits, "edges", len(done[origin]), "the number of edges over one span")
            done[origin].append(edge)
            for mother, rule, daughters, place in uses[origin]:
                choices = [done[each] for each in daughters]
                choices[place] = [edge]
                for row in product(*choices):
                    item, touched = self._apply(rule, tuple([each.item for each in row]))
                    size += 1
                    if item > 0:
                        result = add(mother, item, Way(rule, row))
                        if touched:
                            touches[result, size] = touched
        return done


def _without_words(edge: Edge) -> Edge:
    """A copy, since a unary rule may have the edge itself for its daughter."""
    top = Edge(edge.item, edge.start, edge.end)
    top.ways = [each for each in edge.ways if each.daughters]
    return top
