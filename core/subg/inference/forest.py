"""The forest as users meet it: a packed set of weighted parses that answers questions exactly."""

from __future__ import annotations

import copy
import math
import random
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

from subg.forest.conditioning import with_condition, with_fragment
from subg.forest.conditions import Condition, Variable, check_condition
from subg.forest.fragments import Phrase
from subg.forest.graph import Derivation, Graph
from subg.forest.plain import PlainForm, flatten
from subg.inference.circuit import ZERO, Circuit
from subg.inference.compiler import compile_graph
from subg.inference.kbest import best_first
from subg.inference.ordering import Ordering
from subg.inference.parse import Parse, Solver, read_derivation
from subg.inference.scored import ScoredCircuit
from subg.support.errors import NoParseError, SubgError
from subg.support.limits import Limits, applying, check_time, timed

if TYPE_CHECKING:
    from subg.inference.census import Census, Name
    from subg.structures.features import FeatureStructure

Score = Callable[[Any], float]
"""The natural logarithm of a fragment's weight."""


class Forest:
    """All parses, packed. No query lists them.

    Where the grammar ranks by optimality marks, queries concern the optimal parses alone.
    Methods that begin with an underscore are for the other parts of subg.
    """

    def __init__(
        self,
        graph: Graph,
        ordering: Ordering,
        limits: Limits,
        *,
        score: Score | None = None,
        cost: Callable[[Any], int] | None = None,
        solver: Solver | None = None,
    ) -> None:
        self._graph = graph
        self._ordering = ordering
        self._limits = limits
        self._score = score
        self._cost = cost
        self._solver = solver
        self._whole: Forest | None = None
        self.sentence = ""
        """The words that were parsed, if there are any."""

    # The packed representation

    @cached_property
    def _plain(self) -> PlainForm:
        return flatten(self._graph)

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The context variables. Each assignment that breaks no no-good is exactly one parse."""
        return self._plain.variables

    @property
    def no_goods(self) -> tuple[Condition, ...]:
        """The conditions that no parse meets."""
        return self._plain.no_goods

    @property
    def conditions(self) -> tuple[tuple[Hashable, Condition], ...]:
        """Each occurrence of a fragment, with the condition under which a parse has it."""
        return self._plain.conditions

    @property
    def fragments(self) -> tuple[Hashable, ...]:
        """The distinct fragments."""
        return tuple(dict.fromkeys(fragment for fragment, _ in self.conditions))

    @property
    def width(self) -> int:
        """The most variables that elimination leaves together in a table."""
        return self._full_circuit.width

    # Queries

    def count(self) -> int:
        """The exact number of parses, whatever their weights."""
        return self._count

    def count_suboptimal(self) -> int:
        """The number of further parses that optimality marks rank lower."""
        return self._full_circuit.count() - self._count if self._cost else 0

    def log_z(self) -> float:
        """The natural logarithm of the total weight of the parses."""
        if self._score is None:
            return math.log(self._count) if self._count else -math.inf
        return self._scored.log_z

    def best(self) -> Parse:
        """The most probable parse."""
        self._require_weight()
        return next(self.parses())

    def parses(self) -> Iterator[Parse]:
        """The parses from the most probable down, each unpacked only when it is asked for."""
        return map(self._parse, best_first(self._scored))

    def sample(self, count: int, *, seed: int = 0) -> list[Parse]:
        """Parses drawn independently, each with exactly its probability."""
        self._require_weight()
        generator = random.Random(seed)
        return [self._parse(self._scored.sample(generator)) for _ in range(count)]

    def minimum_risk(self) -> Parse:
        """The parse whose labelled brackets differ least, on average, from those of a random parse."""
        expected = self.expectations()

        def gain(fragment: Hashable) -> float:
            """A bracket is worth having if it is more likely right than wrong. The rest only break ties."""
            if fragment not in expected:
                return -math.inf
            return (
                2 * expected[fragment] - 1
                if isinstance(fragment, Phrase)
                else 1e-9 * (expected[fragment] - 1)
            )

        gains = list(map(gain, self._graph.fragments))
        return self._parse(next(best_first(ScoredCircuit(self._circuit, gains))))

    def entropy(self) -> float:
        """The entropy of the distribution over parses, in nats."""
        self._require_weight()
        pairs = zip(self._scored.fragment_scores, self._scored.fragment_expectations(), strict=True)
        return max(0.0, self.log_z() - math.fsum(score * expected for score, expected in pairs if expected))

    def marginals(self) -> dict[Variable, list[float]]:
        """The probability of each value of each of `variables`."""
        self._require_weight()
        graph = self._plain.graph
        scored = self._scored if graph.nodes == self._graph.nodes else self._derived(graph)._scored
        found = {variable: [0.0] * variable.size for variable in self.variables}
        for (_, subject, value), expected in zip(
            scored.circuit.labels, scored.label_expectations, strict=True
        ):
            if isinstance(subject, Variable):
                found[subject][value] += expected
            elif subject is not None and (choice := graph.nodes[subject][value].choice):
                found[choice[0]][choice[1]] += expected
        for variable, unused in self._unused().items():
            if (rest := 1 - sum(found[variable])) > 1e-12:
                found[variable][unused] += rest
        return found

    def expectations(self) -> dict[Hashable, float]:
        """How often each fragment occurs in a parse, on average: its marginal, if it never occurs twice."""
        self._require_weight()
        totals: dict[Hashable, float] = {}
        for fragment, expected in zip(
            self._graph.fragments, self._scored.fragment_expectations(), strict=True
        ):
            if expected:
                totals[fragment] = totals.get(fragment, 0.0) + expected
        return totals

    def _census(self, name: Callable[[Any], Name | None]) -> Census[Name]:
        """What all, some and none of the parses have. Fragments with one name count as one."""
        from subg.inference.census import Census

        self._require_weight()
        with timed(self._limits):
            return Census(self._plain, self._derived(self._plain.graph)._circuit, self._unused(), name)

    # Other forests

    def given(self, condition: Condition) -> Self:
        """The parses in which a condition on `variables` holds. The variables stay the same."""
        with applying(self._limits):
            check_condition(condition, set(self.variables), "forest")
        forest = self._derived(with_condition(self._plain.graph, condition, self._unused()))
        forest._plain = replace(self._plain, no_goods=(*self.no_goods, ~condition), graph=forest._graph)
        return forest

    def containing(self, fragment: Hashable | Callable[[Any], bool]) -> Self:
        """The parses that have this fragment; or, given a function, some fragment that it accepts."""
        return self._derived(with_fragment(self._graph, _test_for(fragment), True))

    def lacking(self, fragment: Hashable | Callable[[Any], bool]) -> Self:
        """The parses that `containing` leaves out."""
        return self._derived(with_fragment(self._graph, _test_for(fragment), False))

    def flattened(self) -> Self:
        """The same parses in the plain form, where elimination does all the work and there are no trees."""
        forest = self._derived(self._plain.unshared())
        forest._solver = None
        return forest

    def weighted(self, score: Score) -> Self:
        """The same parses, with `score(fragment)` as the log weight of each fragment."""
        forest = copy.copy(self)
        forest._score = score
        vars(forest).pop("_scored", None)
        return forest

    def __bool__(self) -> bool:
        return self._circuit.root != ZERO

    def __repr__(self) -> str:
        return f"<Forest of {self.count()} parse{'' if self.count() == 1 else 's'}>"

    # Compilation

    def _derived(self, graph: Graph) -> Self:
        """A forest over some of this one's parses. What was suboptimal here stays so there."""
        forest = copy.copy(self)
        for name in ("_plain", "_count", "_full_circuit", "_optimum", "_scored"):
            vars(forest).pop(name, None)
        forest._graph = graph
        forest._whole = (self if self._whole is None else self._whole) if self._cost else None
        return forest

    @cached_property
    def _full_circuit(self) -> Circuit:
        return compile_graph(self._graph, self._ordering, self._limits)

    @cached_property
    def _optimum(self) -> tuple[Circuit, int]:
        """The circuit of the optimal parses, and the cost of their marks."""
        if self._cost is None:
            return self._full_circuit, 0
        circuit, cost = self._full_circuit.cheapest([self._cost(each) for each in self._graph.fragments])
        return (circuit if self._whole is None or cost == self._whole._optimum[1] else Circuit()), cost

    @property
    def _circuit(self) -> Circuit:
        return self._optimum[0]

    @cached_property
    def _count(self) -> int:
        return self._circuit.count()

    @cached_property
    def _scored(self) -> ScoredCircuit:
        fragments = self._graph.fragments
        scores = [0.0] * len(fragments)
        if self._score:
            with timed(self._limits):
                for place, fragment in enumerate(fragments):
                    if not place & 63:
                        check_time()
                    scores[place] = self._score(fragment)
        for fragment, score in zip(fragments, scores, strict=True):
            if not score < math.inf:
                raise SubgError(f"the score of {fragment!r} is {score}", hint="a score is finite, or -inf")
        return ScoredCircuit(self._circuit, scores)

    def _parse(self, terms: list[int]) -> Parse:
        check_time()
        score = math.fsum([self._scored.scores[term] for term in terms])
        solver = self._solver and partial(_solve, self._solver, self._limits)
        return Parse(read_derivation(self._graph, self._circuit, terms), score, self.log_z(), solver)

    def _unused(self) -> dict[Variable, int]:
        """The value of each variable in a parse that does not come by it."""
        stated = len(self._plain.graph.variables)
        return {each: 0 if each.number < stated else each.size - 1 for each in self.variables}

    def _why_empty(self) -> str:
        return "the forest is unsatisfiable: it has no parse"

    def _require_weight(self) -> None:
        if not self:
            raise NoParseError(self._why_empty())
        if self.log_z() == -math.inf:
            raise NoParseError("every parse has a weight of zero")


def _solve(solver: Solver, limits: Limits, derivation: Derivation) -> Mapping[int, FeatureStructure]:
    with timed(limits):
        return solver(derivation)


def _test_for(wanted: Hashable | Callable[[Any], bool]) -> Callable[[Any], bool]:
    return wanted if callable(wanted) else lambda fragment: bool(fragment == wanted)
