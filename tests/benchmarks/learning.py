"""The cost of the objective, beside the sparse products inside it."""

import random
from timeit import timeit

import numpy as np
from scipy import sparse

import subg
from subg.learning.blocks import Block
from subg.learning.expanded import Expanded
from subg.learning.objective import Objective
from tests.learning.helpers import encoded

ALTERNATIVES = 5_000_000


def _fastest(*functions):
    """The best of thirty times for each. They take turns, because a machine's speed drifts."""
    turns = [[timeit(each, number=1) for each in functions] for _ in range(30)]
    return np.min(turns, axis=0)


def objective():
    """Twenty forests of 8 to 14 prepositional phrases under the default templates, repeated. Wall time."""
    grammar, rng = subg.load_grammar("toy"), random.Random(0)
    nouns = ["dog", "cat", "hill", "garden", "soup", "fork", "bell", "sheep", "telescope"]

    def sentence():
        phrases = (
            f"{rng.choice(['in', 'on', 'near', 'with'])} the {rng.choice(nouns)}"
            for _ in range(rng.randint(8, 14))
        )
        return f"Kim saw the dog {' '.join(phrases)}"

    corpus = encoded(grammar, [grammar.parse(sentence()).sample(1)[0].tree for _ in range(20)]).corpus
    # The copies have memory of their own, or the processor's cache would flatter them.
    blocks = list(dict.fromkeys(each.block for each in corpus.sentences))
    sentences = []
    for _ in range(ALTERNATIVES // sum(sum(each.terms) for each in blocks) + 1):
        sentences += [one for each in blocks for one in Block(bytes(each.buffer)).placed(corpus.columns)]
    function, width = Objective(sentences, list(corpus.columns)), len(corpus.columns)
    matrices = [Expanded.by_properties(each.arrays, each.columns, width).matrix for each in sentences]
    matrix = sparse.vstack(matrices, format="csr")
    matrix.sort_indices()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    weights = np.random.default_rng(0).normal(size=matrix.shape[1])

    def on(threads):
        function.run.likelihood.threads = threads
        function(weights)

    peer, *times = _fastest(lambda: matrix.T @ (matrix @ weights), lambda: on(1), lambda: on(2))
    yield f"{matrix.shape[0]:,} alternatives, {matrix.nnz:,} entries; scipy's two products {peer * 1000:.0f} ms"
    yield f"one thread {times[0] * 1000:.0f} ms: {times[0] / peer:.2f} times the products"
    yield f"two threads {times[1] * 1000:.0f} ms: {times[0] / times[1]:.2f} times as fast"


BENCHMARKS = [objective]
