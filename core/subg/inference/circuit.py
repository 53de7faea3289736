"""Sum-product circuits in flat arrays."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from subg.forest.conditions import Variable
from subg.forest.graph import Alternative, Derivation, Graph

ONE = 0
"""The node whose value is one in every semiring."""
ZERO = -1
"""Stands for a node with no derivation. It is never stored."""

Term = tuple[int, int, int]
"""A label and two nodes, to be multiplied."""


class Label(NamedTuple):
    """What it means to use a term: fragments, and the choice made for a forest node or a variable."""

    fragments: tuple[int, ...] = ()
    subject: int | Variable | None = None
    choice: int = 0


@dataclass(repr=False)
class Circuit:
    """Each node is a sum of terms, and each term is `label × left × right`.

    Node `n` owns the terms from `starts[n]` up to `starts[n + 1]`. Nodes come after those they use.
    Every node has a derivation, and the derivations of `root` are the parses.
    """

    starts: list[int] = field(default_factory=lambda: [0, 0])
    label: list[int] = field(default_factory=list)
    left: list[int] = field(default_factory=list)
    right: list[int] = field(default_factory=list)
    labels: list[Label] = field(default_factory=lambda: [Label()])
    root: int = ZERO
    width: int = 0
    """The most variables that one elimination left together in a table."""
    largest_table: int = 0
    predicted_table: int = 0
    """The rows that the orders called for, before no-goods removed any and conditioning took over."""

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.starts) - 1

    def terms(self, node: int) -> range:
        return range(self.starts[node], self.starts[node + 1])

    def add_label(self, label: Label) -> int:
        self.labels.append(label)
        return len(self.labels) - 1

    def add(self, terms: Iterable[Term]) -> int:
        """The node that sums these terms."""
        for label, left, right in terms:
            self.label.append(label)
            self.left.append(left)
            self.right.append(right)
        if len(self.label) == self.starts[-1]:
            return ZERO
        self.starts.append(len(self.label))
        return len(self.starts) - 2

    def times(self, left: int, right: int) -> int:
        return right if left == ONE else left if right == ONE else self.add([(0, left, right)])

    def term(self, label: int, nodes: Sequence[int]) -> Term:
        """The product of a label and any number of nodes."""
        left = ONE
        for node in nodes[:-1]:
            left = self.times(left, node)
        return label, left, nodes[-1] if nodes else ONE

    def term_scores(self, fragment_scores: Sequence[float]) -> list[float]:
        if not any(fragment_scores):
            return [0.0] * len(self.label)
        by_label = [sum([fragment_scores[place] for place in label.fragments], 0.0) for label in self.labels]
        return [by_label[label] for label in self.label]

    def by_label(self, by_term: Sequence[float]) -> Iterable[tuple[Label, float]]:
        totals = [0.0] * len(self.labels)
        for label, value in zip(self.label, by_term, strict=True):
            totals[label] += value
        return zip(self.labels, totals, strict=True)

    def count(self) -> int:
        """The number of parses. Python's integers keep it exact."""
        if self.root == ZERO:
            return 0
        starts, left, right = self.starts, self.left, self.right
        counts = [1]
        for node in range(1, self.root + 1):
            total = 0
            for term in range(starts[node], starts[node + 1]):
                total += counts[left[term]] * counts[right[term]]
            counts.append(total)
        return counts[self.root]

    def pruned(self, allowed: Sequence[bool] | None = None) -> Circuit:
        """The part that the root uses, through allowed terms alone. Each node must keep a term."""
        result = replace(self, starts=[0, 0], label=[], left=[], right=[], root=ZERO)
        if self.root == ZERO:
            return result
        label, left, right = self.label, self.left, self.right
        used: dict[int, Sequence[int]] = {}
        wanted = [False] * self.root + [True]
        for node in range(self.root, ONE, -1):
            if wanted[node]:
                terms = self.terms(node)
                used[node] = terms if allowed is None else [term for term in terms if allowed[term]]
                for term in used[node]:
                    wanted[left[term]] = wanted[right[term]] = True
        place = {ONE: ONE}
        for node in reversed(used):
            place[node] = result.add([(label[t], place[left[t]], place[right[t]]) for t in used[node]])
        result.root = place[self.root]
        return result

    def cheapest(self, costs: Sequence[int]) -> tuple[Circuit, int]:
        """The circuit of the parses whose fragments cost least in all, and that cost."""
        if self.root == ZERO or not any(costs):
            return self, 0
        label_costs = [sum([costs[place] for place in label.fragments]) for label in self.labels]
        least = [0]
        allowed: list[bool] = []
        for node in range(1, self.size):
            totals = [
                label_costs[self.label[t]] + least[self.left[t]] + least[self.right[t]]
                for t in self.terms(node)
            ]
            least.append(min(totals))
            allowed += [total == least[-1] for total in totals]
        return self.pruned(allowed), least[self.root]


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
