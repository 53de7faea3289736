"""Edges that can be asked for more than they show."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from subg.chart.chart import Edge
from subg.chart.engine import Move
from subg.chart.lattice import Leaf
from subg.formalisms.lfg.demands import Demand
from subg.formalisms.lfg.engine import Engine, Table
from subg.formalisms.lfg.idle import may_have_idle_searches
from subg.formalisms.lfg.operations import Kind, Operation
from subg.formalisms.lfg.solver import Outcome, Result
from subg.formalisms.lfg.state import State
from subg.support.limits import Limits, check_time, enforce
from subg.support.recursion import Recursive, run

_NEITHER = False, False


class OpenEdge(Edge):
    """Its `ways` are well formed as they stand. If it has none, it lives on only because a demand could mend it."""

    __slots__ = ("answers", "flawed", "is_untrue", "state")

    def __init__(self, item: Any, start: int, end: int, state: State) -> None:
        self.item, self.start, self.end, self.ways = item, start, end, []
        self.state = state
        self.flawed: list[tuple[Move, Edge | Leaf | None, Edge | None]] = []
        """The other ways."""
        self.is_untrue = False
        """Whether some well-formed derivation of it has dropped a search."""
        self.answers: dict[Demand, Sequence[OpenEdge]] | None = None


class Bundle:
    """The edges of one item over one span, by their states."""

    __slots__ = ("edges", "end", "item", "prepared", "start", "unfinished")

    def __init__(self, item: Any, start: int, end: int) -> None:
        self.item = item
        self.start = start
        self.end = end
        self.edges: dict[State, OpenEdge] = {}
        self.unfinished = 0
        """Not 0 if some edge has choices left."""
        self.prepared: dict[Table, list[OpenEdge]] | None = None


class Builder:
    """Turns the results of steps into ways, and takes each demand down to the edge that it is for."""

    def __init__(self, engine: Engine, limits: Limits, drops: bool = False) -> None:
        self.engine = engine
        self.solver = engine.solver
        self.limits = limits
        self.drops = drops
        """Whether flawed edges drop their idle searches."""
        self.size = 0
        self.has_provisos = False

    def add(self, bundle: Bundle, results: Iterable[Result], origin: Any, daughter: OpenEdge | None) -> None:
        """`origin` is a word, an edge or None."""
        is_flawed = type(origin) is OpenEdge and not origin.ways, daughter is not None and not daughter.ways
        for result in results:
            if type(result) is not Outcome:
                run(self._follow(bundle, (result,), origin, daughter))
                continue
            if is_flawed == _NEITHER:
                is_sound = not result.is_doomed
            elif (is_flawed[0] and result.sealed[0]) or (is_flawed[1] and result.sealed[1]):
                continue
            else:
                is_sound = False
            if (edge := bundle.edges.get(state := result.state)) is None:
                edge = bundle.edges[state] = OpenEdge(bundle.item, bundle.start, bundle.end, state)
                bundle.unfinished |= state.unfinished
            self.size += 1
            if not is_sound:
                edge.flawed.append((result.move, origin, daughter))
                continue
            edge.ways.append((result.move, origin, daughter))
            if result.proviso:
                self.has_provisos = True
            if self.drops and not edge.is_untrue:
                below = (each.is_untrue for each in (origin, daughter) if type(each) is OpenEdge)
                edge.is_untrue = result.is_untrue or any(below)

    def finished(self, bundle: Bundle, shows: int) -> list[OpenEdge]:
        """Its edges, once those that have choices left have made them. No more ways may be added."""
        edges = bundle.edges
        while left := bundle.unfinished and max([state.unfinished for state in edges], default=0):
            self._go_on(bundle, [edge for edge in edges.values() if edge.state.unfinished == left], shows)
        if self.drops:
            self._go_on(bundle, list(filter(self._can_drop, edges.values())), shows)
        if len(edges) > self.limits.edges or self.size > self.limits.chart:
            self.check(bundle)
        return list(edges.values())

    def _can_drop(self, edge: OpenEdge) -> bool:
        return self.drops and not edge.ways and may_have_idle_searches(edge.state)

    def _go_on(self, bundle: Bundle, edges: Sequence[OpenEdge], shows: int) -> None:
        """Put in the place of some edges what one more step makes of them."""
        for edge in edges:
            del bundle.edges[edge.state]
        for edge in edges:
            operation = Operation(Kind.DROP if self._can_drop(edge) else Kind.RESUME, shows=shows)
            self.add(bundle, self.engine.table(operation)[edge.state, None], edge, None)
        self.check(bundle)

    def check(self, bundle: Bundle) -> None:
        enforce(self.limits, "chart", self.size, "the chart")
        enforce(self.limits, "edges", len(bundle.edges), "the number of edges over one span")

    def _follow(
        self, bundle: Bundle, results: Iterable[Result], origin: Any, daughter: Any
    ) -> Recursive[None]:
        for result in results:
            if isinstance(result, Outcome):
                self.add(bundle, (result,), origin, daughter)
                continue
            asked = daughter if result.side else origin
            if asked.answers is None or (answers := asked.answers.get(result.demand)) is None:
                answers = yield self._ask(asked, result.demand)
            for answer in answers:
                below = (origin, answer) if result.side else (answer, daughter)
                yield self._follow(bundle, self.solver.after(result, answer.state), *below)

    def _ask(self, edge: OpenEdge, demand: Demand) -> Recursive[Sequence[OpenEdge]]:
        """The derivations of an edge once they have met a demand, sorted into new edges by what they answer."""
        check_time()
        bundle = Bundle(edge.item, edge.start, edge.end)
        for move, origin, daughter in (*edge.ways, *edge.flawed):
            yield self._follow(bundle, self.solver.after(move.source, demand), origin, daughter)
        self.check(bundle)
        edge.answers = edge.answers or {}
        answers = edge.answers[demand] = list(bundle.edges.values())
        return answers
