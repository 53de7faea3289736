"""What the data can and cannot teach."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from subg.learning.corpus import Corpus, score
from subg.learning.encoding import Floats
from subg.learning.estimation import Estimator, require_held_out
from subg.learning.expanded import Expanded
from subg.support.errors import DataError

_AT_ONCE = 64
_SHARES = (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)


def pseudo_properties(corpus: Corpus) -> dict[str, list[str]]:
    """The properties that are pseudo-constant, pseudo-maximal and pseudo-minimal.

    A constant one is the same in all parses of each sentence, and tells nothing. A maximal one varies, and is
    always at its highest in the right parses, so only a regularizer keeps its weight finite.
    """
    width = len(corpus.columns)
    constant, maximal, minimal, seen = (
        np.ones(width, bool),
        np.ones(width, bool),
        np.ones(width, bool),
        np.zeros(width, bool),
    )
    for sentence in corpus.usable(range(len(corpus.sentences))):
        if not sentence.has_right:
            continue
        columns, places = np.unique(sentence.columns, return_inverse=True)
        circuit = Expanded.by_properties(sentence.arrays, places.astype(np.int32), len(columns))
        roots = [sentence.roots.every, sentence.roots.right]
        highest, right_highest = _extremes(circuit, roots, 1.0)
        lowest, right_lowest = -_extremes(circuit, roots, -1.0)
        seen[columns] = True
        constant[columns] &= np.isclose(highest, lowest)
        maximal[columns] &= np.isclose(right_lowest, highest)
        minimal[columns] &= np.isclose(right_highest, lowest)
    kinds = {"constant": constant, "maximal": maximal & ~constant, "minimal": minimal & ~constant}
    return {
        kind: sorted(name for name, holds in zip(corpus.columns, mask & seen, strict=True) if holds)
        for kind, mask in kinds.items()
    }


def _extremes(circuit: Expanded, roots: list[int], sign: float) -> Floats:
    """Shape (roots, properties): the most that each property times the sign comes to in one parse."""
    matrix, parts = circuit.matrix.tocsc(), [np.zeros((len(roots), 0))]
    for first in range(0, matrix.shape[1], _AT_ONCE):
        parts.append(circuit.maxima(sign * matrix[:, first : first + _AT_ONCE].toarray())[roots])
    return np.hstack(parts)


def learning_curve(
    estimator: Estimator, places: Sequence[int], dev: Sequence[int]
) -> Iterator[dict[str, Any]]:
    """Held-out accuracy and loss as the training data doubles."""
    corpus = estimator.corpus
    shuffled = (
        np.random.default_rng(0)
        .permutation([place for place in places if corpus.outcomes[place] == "used"])
        .tolist()
    )
    require_held_out(held_out := corpus.usable(dev))
    for size in sorted({max(1, round(share * len(shuffled))) for share in _SHARES}):
        try:
            weights = estimator.estimate(sorted(shuffled[:size]) or places).weights
        except DataError:
            if size < len(shuffled):
                continue  # So few sentences may not reach the cut-off, or be enough to tune on.
            raise
        (correct, losses), trained = (
            score(held_out, weights),
            score(corpus.usable(sorted(shuffled[:size])), weights).correct,
        )
        yield {
            "sentences": size,
            "training_accuracy": float(trained.sum() / max(len(trained), 1)),
            "accuracy": float(correct.sum() / max(len(correct), 1)),
            "neg_log_likelihood": float(losses.sum()),
        }
