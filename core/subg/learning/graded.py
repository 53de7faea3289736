"""Osborne's reference distribution, in which every parse gets credit by how near it is to the treebank's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from subg.inference import kernels
from subg.inference.forest import Forest
from subg.learning import passes
from subg.learning.bracketing import bracketed
from subg.learning.brackets import Bracket, Reference
from subg.learning.encoding import Floats
from subg.learning.expanded import Expanded


class Grading(NamedTuple):
    """A parse's credit is the sum of these times: the share of its brackets that cross none, precision, recall."""

    crossing: float = 1.0
    precision: float = 1.0
    recall: float = 1.0

    def credit(self, reference: Reference, own: Iterable[Bracket]) -> float:
        """That of a parse with these brackets."""
        brackets = Counter(own)
        found, matched = brackets.total(), (brackets & reference.brackets).total()
        crossed = sum(reference.crosses(start, end) for _, start, end in brackets.elements())
        ratios = (self.precision * matched - self.crossing * crossed) / max(found, 1)
        return float(self.crossing + ratios + self.recall * matched / max(reference.brackets.total(), 1))


def reference_expectations(forest: Forest, reference: Reference, grading: Grading) -> Floats | None:
    """How often each fragment occurs under the reference distribution; None if no parse has any credit.

    Credit is not a sum over fragments, because precision divides by the number n of a parse's brackets.
    But 1/n is the integral of t^(n-1) from 0 to 1, which Gaussian quadrature gives exactly. So each node t
    of the quadrature costs one pass, with a weight of t on every bracket.
    """
    width = len(forest.packed.fragments)
    forest, bracket_of = bracketed(forest, reference)
    brackets = forest.packed.numbered(bracket_of)
    own = brackets.circuit
    terms = own.starts[own.root + 1]
    shape = own.starts[: own.root + 2], own.left[:terms], own.right[:terms]
    starts, left, right = (np.array(each, np.uint32) for each in shape)
    circuit = Expanded(
        (starts, left, right), Expanded.by_fragments(forest).matrix[list(brackets.origins[:terms])]
    )
    counts = [(1, reference.has(each), reference.crosses(*each[0][1:])) for each in brackets.occurrences]
    found, matched, crossed = (
        np.array(own.term_scores([each[column] for each in counts])[:terms], float) for column in range(3)
    )
    size, root = circuit.size, circuit.size - 1

    def weighted(log_t: float, gains: Floats) -> tuple[float, float, Floats]:
        """Log Z, the mean gain, and the mean of each term's uses times the gain."""
        log_z, shares = circuit.inside(found * log_t)
        flows, means, result = np.eye(1, size, root)[0], np.zeros(size), gains.copy()
        kernels.compiled(passes.weighted_uses)(*circuit.shape, shares, result, flows, means, np.zeros(size))
        return float(log_z[root]), float(means[root]), result

    log_count, mean, uses = weighted(0.0, grading.recall * matched / max(reference.brackets.total(), 1))
    total = grading.crossing + mean
    uses += grading.crossing * circuit.uses(circuit.inside(found * 0)[1])
    most = int(circuit.maxima(found[:, None])[root, 0])
    for node, weight in zip(*np.polynomial.legendre.leggauss(most // 2 + 1), strict=True):
        t = (node + 1) / 2
        log_z, mean, more = weighted(
            float(np.log(t)), grading.precision * matched - grading.crossing * crossed
        )
        factor = weight / 2 / t * np.exp(log_z - log_count)
        total, uses = total + factor * mean, uses + factor * more
    return (circuit.matrix.T @ uses)[:width] / total if total > 1e-12 else None
