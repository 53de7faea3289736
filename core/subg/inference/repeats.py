"""Telling apart the first, second and later times that one parse has the same thing, such as a bracket.

An NP over an NP has one bracket twice, and only one of the two can match a tree that has it once. So what two
trees share is no sum over their brackets. It is a sum over *occurrences*, which this module puts in a circuit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from subg.inference.circuit import ONE, Circuit, Label, Term
from subg.inference.kbest import best_first
from subg.inference.scored import ScoredCircuit
from subg.support.limits import check_time, enforce, in_force

K = TypeVar("K", bound=Hashable)


class Numbered(NamedTuple, Generic[K]):
    """The same derivations as in another circuit, with labels whose fragments are places in `occurrences`."""

    circuit: Circuit
    origins: Sequence[int]
    """For each term, that of the other circuit."""
    occurrences: list[tuple[K, int]]
    """A key and a number from 0. A derivation that has the key n times has each number below n once."""
    is_large: bool = False

    def shares(self, scores: Sequence[float]) -> list[float]:
        """The probability of each occurrence. `scores` go by the other circuit's terms."""
        scored = ScoredCircuit(self.circuit, [scores[each] for each in self.origins], self.is_large)
        totals = [0.0] * len(self.occurrences)
        for label, expected in self.circuit.by_label(scored.expectations):
            for place in label.fragments:
                totals[place] += expected
        return totals

    def best(
        self, gains: Sequence[float], scores: Sequence[float] | None = None
    ) -> tuple[list[int], list[int]]:
        """The derivation with the most gain in its occurrences, plus `scores`: its origins, and those occurrences."""
        totals = self.circuit.term_scores(gains)
        if scores:
            totals = [total + scores[each] for total, each in zip(totals, self.origins, strict=True)]
        terms = next(best_first(ScoredCircuit(self.circuit, totals, self.is_large)))
        labels = (self.circuit.labels[self.circuit.label[each]] for each in terms)
        return [self.origins[each] for each in terms], [place for each in labels for place in each.fragments]


def numbered(circuit: Circuit, keys: Sequence[Sequence[K]], is_large: bool = False) -> Numbered[K]:
    """`keys` go by the circuit's labels."""
    numbers: dict[K, int] = {}
    labels = [Label(tuple([numbers.setdefault(key, len(numbers)) for key in own])) for own in keys]
    circuit = replace(circuit, labels=labels)
    if not any(pending := _pending(circuit)) and all(len({*own}) == len(own) for own in keys):
        return Numbered(circuit, range(len(circuit.left)), [(key, 0) for key in numbers], is_large)
    places = {(key, 0): key for key in numbers.values()}
    split, origins = _split(circuit, pending, places)
    named = list(numbers)
    return Numbered(split, origins, [(named[key], time) for key, time in places], is_large)


def _pending(circuit: Circuit) -> list[int]:
    """For each node, a bit for each key that one derivation can have both within the node and outside it."""
    starts, label, left, right = circuit.starts, circuit.label, circuit.left, circuit.right
    own = [sum([1 << key for key in {*each.fragments}]) for each in circuit.labels]
    within = [0] * (circuit.root + 1)
    for node in range(1, circuit.root + 1):
        found = 0
        for term in range(starts[node], starts[node + 1]):
            found |= own[label[term]] | within[left[term]] | within[right[term]]
        within[node] = found
    pending = [0] * len(within)
    for node in range(circuit.root, ONE, -1):
        for term in range(starts[node], starts[node + 1]):
            above, first, second = pending[node] | own[label[term]], left[term], right[term]
            if found := within[first] & (above | within[second]):
                pending[first] |= found
            if second and (found := within[second] & (above | within[first])):
                pending[second] |= found
    return pending


def _split(
    circuit: Circuit, pending: list[int], places: dict[tuple[int, int], int]
) -> tuple[Circuit, list[int]]:
    """Each node is split by the pending keys that it holds. A key's occurrences go where it ceases to be pending.

    In a tree, only the brackets of a unary chain are pending, so there are few copies.
    """
    split, origins, limits = Circuit(labels=[]), [], in_force()
    labels: dict[tuple[int, ...], int] = {}
    steps: dict[tuple[int, tuple[int, ...], int], tuple[tuple[int, ...], int]] = {}

    def step(own: int, below: tuple[int, ...], waiting: int) -> tuple[tuple[int, ...], int]:
        keys = sorted((*circuit.labels[own].fragments, *below))
        done = Counter(key for key in keys if not waiting >> key & 1)
        found = tuple([places.setdefault((key, n), len(places)) for key in done for n in range(done[key])])
        return tuple([key for key in keys if key not in done]), labels.setdefault(found, len(labels))

    copies: list[list[tuple[tuple[int, ...], int]]] = [[((), ONE)]]
    for node in range(1, circuit.root + 1):
        groups: dict[tuple[int, ...], tuple[list[Term], list[int]]] = {}
        for term in circuit.terms(node):
            for first, left in copies[circuit.left[term]]:
                for second, right in copies[circuit.right[term]]:
                    case = circuit.label[term], first + second, pending[node]
                    held, label = steps.get(case) or steps.setdefault(case, step(*case))
                    terms, sources = groups.get(held) or groups.setdefault(held, ([], []))
                    terms.append((label, left, right))
                    sources.append(term)
        copies.append([(held, split.add(terms)) for held, (terms, _) in groups.items()])
        for _, sources in groups.values():
            origins += sources
        if len(groups) > 1:
            check_time()
            enforce(limits, "chart", len(origins), "counting repeated brackets")
    split.labels, split.root = list(map(Label, labels)), split.size - 1
    return split, origins
