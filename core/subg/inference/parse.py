"""One parse, read out of a forest."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING

from subg.forest.conditions import Variable
from subg.forest.graph import Alternative, Derivation, Graph
from subg.forest.tree import tree_of
from subg.inference.circuit import Circuit
from subg.structures.tree import Tree

if TYPE_CHECKING:
    from subg.structures.features import FeatureStructure

Solver = Callable[[Derivation], Mapping[int, "FeatureStructure"]]
"""Gives the feature structures of a derivation's tree nodes, by place in `Derivation.alternatives`."""


class Parse:
    """A tree with its feature structure: one assignment of the forest's variables."""

    def __init__(self, derivation: Derivation, score: float, log_z: float, solver: Solver | None) -> None:
        self._derivation = derivation
        self._solver = solver
        self.score = score + 0.0
        """The natural logarithm of the parse's weight."""
        self.probability = min(1.0, math.exp(score - log_z))
        """The parse's share of the weight of all parses."""

    @cached_property
    def tree(self) -> Tree | None:
        """The constituent tree. A forest that holds no tree fragments has none."""
        return tree_of(self._derivation, self._solver(self._derivation) if self._solver else {})

    @property
    def features(self) -> FeatureStructure | None:
        """The feature structure of the root."""
        return self.tree.features if self.tree else None

    @property
    def fragments(self) -> list[Hashable]:
        return self._derivation.fragments()

    @property
    def assignment(self) -> Mapping[Variable, int]:
        """The values of the variables that were stated, or that stand for the parse's disjunctions."""
        return dict(sorted(self._derivation.assignment.items()))

    def _repr_svg_(self) -> str | None:
        from subg.pictures.parses import draw_parse

        return draw_parse(self.tree).to_svg() if self.tree else None

    def __repr__(self) -> str:
        return f"<Parse {self.probability:.4g} {self.tree or self.fragments}>"


def read_derivation(graph: Graph, circuit: Circuit, terms: Iterable[int]) -> Derivation:
    """The forest's choices that the terms of a circuit derivation stand for."""
    choices: dict[int, deque[int]] = {}
    assignment: dict[Variable, int] = {}
    for term in terms:
        _, subject, choice = circuit.labels[circuit.label[term]]
        if isinstance(subject, Variable):
            assignment[subject] = choice
        elif subject is not None:
            choices.setdefault(subject, deque()).append(choice)

    alternatives: list[Alternative] = []
    stack: list[int | Alternative] = [len(graph.nodes) - 1]
    while stack:
        item = stack.pop()
        if isinstance(item, Alternative):
            alternatives.append(item)
        else:
            alternative = graph.nodes[item][choices[item].popleft()]
            stack += [alternative, *reversed(alternative.children)]
    return Derivation(graph, alternatives, assignment)
