"""Forests whose variables form an and/or graph, as XLE's choices do.

Such a variable lies in a disjunction of values of earlier ones, and has its last value just where that fails.
Elimination would find a long sentence's graph very wide, although it is a circuit as it stands.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from subg.forest.conditions import Is, Junction, Variable, parts_of
from subg.forest.graph import Context, Derivation, Graph
from subg.inference.circuit import Circuit, Label
from subg.inference.ordering import Ordering
from subg.inference.packed import Packed, PackedGraph, Score
from subg.support.limits import Limits

Value = tuple[Variable, int]


def choice_circuit(graph: Graph) -> Circuit | None:
    """The parses, with labels for values but not for fragments. None if the graph is not of this kind."""
    if len(graph.nodes) != 1 or len(graph.nodes[0]) != 1 or not (context := graph.nodes[0][0].context):
        return None
    if (within := _contexts(context)) is None:
        return None
    circuit = Circuit()
    nodes: dict[Variable, int] = {}
    reach: dict[Variable, int] = {}  # A bit for each variable at or below this one.
    inside: dict[Value | None, list[Variable]] = {}

    def product(value: Value | None) -> tuple[list[int], int] | None:
        seen = 0
        for each in (below := inside.pop(value, [])):
            if seen & reach[each]:  # A parse can come to one choice in two ways, and must choose once.
                return None
            seen |= reach[each]
        return [nodes[each] for each in reversed(below)], seen

    for variable in sorted(context.variables, reverse=True):
        terms, reach[variable] = [], 1 << variable.number
        for value in range(variable.size - (variable in within)):
            if (found := product((variable, value))) is None:
                return None
            terms.append(circuit.term(circuit.add_label(Label((), variable, value)), found[0]))
            reach[variable] |= found[1]
        if not terms:
            return None
        nodes[variable] = circuit.add(terms)
        for place in within.get(variable, [None]):
            inside.setdefault(place, []).append(variable)
    if (found := product(None)) is None or inside:
        return None
    circuit.root = circuit.add([circuit.term(0, found[0])])
    return circuit


def _contexts(context: Context) -> dict[Variable, Sequence[Value | None]] | None:
    """The values in which each variable is active, if the no-goods say this and nothing else."""
    within: dict[Variable, Sequence[Value | None]] = {}
    if len(context.no_goods) % 2:
        return None
    for first, second in zip(context.no_goods[::2], context.no_goods[1::2], strict=True):
        if not isinstance(first, Junction) or not first.conjunctive or len(first.parts) != 2:
            return None
        active, idle = first.parts
        if not isinstance(idle, Is) or idle.values != {idle.variable.size - 1} or idle.variable in within:
            return None
        values: list[Value] = []
        for literal in parts_of(active, conjunctive=False):
            if not isinstance(literal, Is) or literal.variable >= idle.variable:
                return None
            values += [(literal.variable, value) for value in sorted(literal.values)]
        if second != ~active & ~idle:
            return None
        within[idle.variable] = list(dict.fromkeys(values))
    return within


class PackedChoices(PackedGraph):
    """Unweighted parses, which are counted and picked by their choices. Sums over fragments need elimination."""

    def __init__(
        self, graph: Graph, choices: Circuit, ordering: Ordering, limits: Limits, **options: Any
    ) -> None:
        super().__init__(graph, ordering, limits, **options)
        self._choices = choices

    @cached_property
    def _eliminated(self) -> PackedGraph:
        return self.over(self.graph)

    @property
    def shape(self) -> Circuit:
        return self._choices

    @property
    def _weighed(self) -> Circuit:
        return self._choices

    @property
    def width(self) -> int:
        return 0

    def _term_scores(self) -> list[float]:
        return [0.0] * len(self._choices.label)

    def weighted(self, score: Score | None) -> Packed:  # type: ignore[override]
        return self._eliminated.weighted(score) if score else self

    def unused(self) -> dict[Variable, int]:
        return {each: each.size - 1 for each in self.graph.variables}

    def fragment_expectations(self) -> list[float]:
        return self._eliminated.fragment_expectations()

    def least_risky(self) -> list[int]:
        assignment = self._eliminated.derivation(self._eliminated.least_risky()).assignment
        labels = (self._choices.labels[each] for each in self._choices.label)
        return [
            term
            for term, (_, subject, value) in enumerate(labels)
            if isinstance(subject, Variable) and assignment[subject] == value
        ]

    def derivation(self, terms: Sequence[int]) -> Derivation:
        assignment = self.unused()
        for term in terms:
            _, subject, value = self._choices.labels[self._choices.label[term]]
            if isinstance(subject, Variable):
                assignment[subject] = value
        return Derivation(self.graph, [self.graph.nodes[0][0]], assignment)
