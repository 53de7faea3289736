"""The cost of the objective, beside the sparse products inside it."""

import random
import time

import numpy as np
from scipy import sparse

import subg
from subg.learning.objective import Objective
from tests.learning.helpers import encoded

ALTERNATIVES = 5_000_000


def _fastest(function):
    times = []
    for _ in range(9):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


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
    copies = ALTERNATIVES // sum(len(each.every.left) for each in corpus.sentences) + 1
    function = Objective(corpus.sentences * copies, list(corpus.columns))
    matrix = sparse.vstack([shard.matrix for shard in function._shards], format="csr")
    weights = np.random.default_rng(0).normal(size=matrix.shape[1])
    peer = _fastest(lambda: matrix.T @ (matrix @ weights))
    times = []
    for function._threads in (1, 2):
        times.append(_fastest(lambda: function(weights)))
    yield f"{matrix.shape[0]:,} alternatives, {matrix.nnz:,} entries; scipy's two products {peer * 1000:.0f} ms"
    yield f"one thread {times[0] * 1000:.0f} ms: {times[0] / peer:.2f} times the products"
    yield f"two threads {times[1] * 1000:.0f} ms: {times[0] / times[1]:.2f} times as fast"


BENCHMARKS = [objective]
