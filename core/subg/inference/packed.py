"""What lies behind a `Forest`: its parses, their weights, and the circuits that answer its queries."""

from __future__ import annotations

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from subg.forest.conditioning import with_fragment
from subg.forest.conditions import Variable
from subg.forest.fragments import Phrase
from subg.forest.graph import Derivation, Graph
from subg.forest.matching import with_tree
from subg.forest.plain import PlainForm, flatten
from subg.forest.tree import tree_of
from subg.inference.circuit import ZERO, Circuit, Label, read_derivation
from subg.inference.compiler import compile_graph
from subg.inference.kbest import best_first
from subg.inference.ordering import Ordering
from subg.inference.repeats import K, Numbered, numbered
from subg.inference.scored import ScoredCircuit
from subg.structures.features import FeatureStructure
from subg.structures.tree import Tree, bare
from subg.support.errors import SubgError
from subg.support.limits import Limits, check_time, timed

Score = Callable[[Any], float]
"""The natural logarithm of a fragment's weight."""
Cost = Callable[[Any], int]
"""What a fragment adds to the rank of a parse under optimality marks."""
Solver = Callable[[Derivation], Mapping[int, FeatureStructure]]
"""Gives the feature structures of a derivation's tree nodes, by place in `Derivation.alternatives`."""


class Packed(ABC):
    """The parses both as a graph and as a circuit. A chart writes one, and the other is made when it is needed."""

    is_large = False
    """Whether passes over the circuit should be compiled, however small it is."""
    is_infinite = False
    templates: tuple[str, ...] | None = None
    """Those of the model that ranked it, whose properties its fragments therefore show."""

    def __init__(
        self,
        ordering: Ordering,
        limits: Limits,
        *,
        score: Score | None = None,
        cost: Cost | None = None,
        solver: Solver | None = None,
        whole: Packed | None = None,
    ) -> None:
        self.ordering = ordering
        self.limits = limits
        self.score = score
        self.cost = cost
        self.solver = solver
        self.whole = whole
        """What these parses were taken from, if there are marks. What was suboptimal there stays so."""

    @property
    @abstractmethod
    def graph(self) -> Graph: ...

    @property
    @abstractmethod
    def full_circuit(self) -> Circuit:
        """That of all parses, optimal or not."""

    @property
    @abstractmethod
    def fragments(self) -> Sequence[Hashable]:
        """What the circuit's labels point at."""

    @abstractmethod
    def derivation(self, terms: Sequence[int]) -> Derivation:
        """The parse that has these terms of `circuit`."""

    def __bool__(self) -> bool:
        return self.shape.root != ZERO

    def over(self, graph: Graph) -> PackedGraph:
        """Some of these parses, weighted alike."""
        whole = (self if self.whole is None else self.whole) if self.cost else None
        part = PackedGraph(
            graph,
            self.ordering,
            self.limits,
            score=self.score,
            cost=self.cost,
            solver=self.solver,
            whole=whole,
        )
        part.templates = self.templates
        return part

    def with_fragment(self, test: Callable[[Any], bool], present: bool) -> Packed:
        return self.over(with_fragment(self.graph, test, present))

    def without_cycles(self) -> Packed:
        return self

    def weighted(self, score: Score | None) -> Self:
        packed = copy.copy(self)
        packed.score = score
        vars(packed).pop("scored", None)
        return packed

    @cached_property
    def plain(self) -> PlainForm:
        return flatten(self.graph)

    def used_fragments(self) -> Iterator[Hashable]:
        return (fragment for fragment, _ in self.plain.conditions)

    def unused(self) -> dict[Variable, int]:
        """The value of each variable of the plain form in a parse that does not come by it."""
        stated = len(self.plain.graph.variables)
        return {each: 0 if each.number < stated else each.size - 1 for each in self.plain.variables}

    @cached_property
    def optimum(self) -> tuple[Circuit, int]:
        """The circuit of the optimal parses, and the cost of their marks."""
        if self.cost is None:
            return self.full_circuit, 0
        circuit, cost = self.full_circuit.cheapest(list(map(self.cost, self.fragments)))
        return (circuit if self.whole is None or cost == self.whole.optimum[1] else Circuit()), cost

    @property
    def circuit(self) -> Circuit:
        return self.optimum[0]

    @property
    def shape(self) -> Circuit:
        """The circuit, for a pass that looks at no label."""
        return self.circuit

    @property
    def _weighed(self) -> Circuit:
        """The circuit whose terms `scored` weighs, with its labels."""
        return self.circuit

    @property
    def width(self) -> int:
        return self.full_circuit.width

    @cached_property
    def count(self) -> int:
        return self.shape.count()

    @cached_property
    def scored(self) -> ScoredCircuit:
        return ScoredCircuit(self.shape, self._term_scores(), self.is_large)

    def best_first(self) -> Iterator[list[int]]:
        return best_first(self.scored)

    def _term_scores(self) -> list[float]:
        scores = [0.0] * len(self.fragments)
        if self.score:
            with timed(self.limits):
                for place, fragment in enumerate(self.fragments):
                    if not place & 63:
                        check_time()
                    scores[place] = self.score(fragment)
        for fragment, score in zip(self.fragments, scores, strict=True):
            if (
                not isinstance(score, float | int) and not hasattr(score, "__float__")
            ) or not score < math.inf:
                raise SubgError(f"the score of {fragment!r} is {score}", hint="a score is finite, or -inf")
        return self._weighed.term_scores(scores)

    @property
    def log_z(self) -> float:
        if self.score is None:
            return math.log(self.count) if self.count else -math.inf
        return self.scored.log_z

    def label_expectations(self) -> Iterable[tuple[Label, float]]:
        return self._weighed.by_label(self.scored.expectations)

    def fragment_expectations(self) -> list[float]:
        """By place in `fragments`."""
        totals = [0.0] * len(self.fragments)
        for label, expected in self.label_expectations():
            for place in label.fragments:
                totals[place] += expected
        return totals

    def expectations(self) -> dict[Hashable, float]:
        totals: dict[Hashable, float] = {}
        for fragment, expected in zip(self.fragments, self.fragment_expectations(), strict=True):
            if expected:
                totals[fragment] = totals.get(fragment, 0.0) + expected
        return totals

    def least_risky(self) -> list[int]:
        """The terms of the parse whose labelled brackets differ least, on average, from those of a random one."""
        with timed(self.limits):
            brackets = self.numbered(_bracket)
        # An occurrence is worth having if it is more likely right than wrong. Other fragments only break ties.
        gains = [2 * share - 1 for share in brackets.shares(self.scored.scores)]
        expected = self.expectations()
        specks = [1e-9 * (expected[each] - 1) if each in expected else -math.inf for each in self.fragments]
        return brackets.best(gains, self.circuit.term_scores(specks))[0]

    def numbered(self, key: Callable[[Any], K | None]) -> Numbered[K]:
        """The circuit, with the occurrences of the fragments' keys. A fragment whose key is None is left out."""
        keys = list(map(key, self.fragments))
        by_label = [
            [each for place in label.fragments if (each := keys[place]) is not None]
            for label in self.circuit.labels
        ]
        return numbered(self.circuit, by_label, self.is_large)

    def with_tree(self, tree: Tree) -> Graph:
        return with_tree(self.graph, tree)

    def log_weight(self, tree: Tree) -> float:
        """That of all the parses which have this tree."""
        with timed(self.limits):
            return self.over(self.with_tree(tree)).log_z

    def outline(self, terms: Sequence[int]) -> Hashable:
        """Equal for two parses just if they have the same tree. A parse without a tree equals itself alone."""
        return str(tree) if (tree := tree_of(self.derivation(terms), {})) else tuple(terms)


def _bracket(fragment: Hashable) -> Hashable:
    """As a tree shows it, without the parameters of a complex category."""
    return (bare(fragment.category), fragment.start, fragment.end) if isinstance(fragment, Phrase) else None


class PackedGraph(Packed):
    """Parses that were given as a graph."""

    def __init__(self, graph: Graph, ordering: Ordering, limits: Limits, **options: Any) -> None:
        super().__init__(ordering, limits, **options)
        self._graph = graph

    @property
    def graph(self) -> Graph:
        return self._graph

    @cached_property
    def full_circuit(self) -> Circuit:
        return compile_graph(self.graph, self.ordering, self.limits)

    @property
    def fragments(self) -> Sequence[Hashable]:
        return self.graph.fragments

    def derivation(self, terms: Sequence[int]) -> Derivation:
        return read_derivation(self.graph, self.circuit, terms)
