"""What the data can and cannot teach."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from subg.errors import DataError
from subg.inference import kernels
from subg.learning import passes
from subg.learning.corpus import Corpus, score
from subg.learning.estimation import Estimator, require_held_out
from subg.learning.shards import Floats, Shard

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
    places = np.full(width, -1, np.int32)
    for every, right, _, columns in corpus.usable(range(len(corpus.sentences))):
        if right is None:
            continue
        places[columns] = np.arange(len(columns))
        shard = Shard.join([every, right], places, len(columns))
        places[columns] = -1
        (highest, right_highest), (lowest, right_lowest) = _extremes(shard, 1.0), -_extremes(shard, -1.0)
        seen[columns] = True
        constant[columns] &= np.isclose(highest, lowest)
        maximal[columns] &= np.isclose(right_lowest, highest)
        minimal[columns] &= np.isclose(right_highest, lowest)
    kinds = {"constant": constant, "maximal": maximal & ~constant, "minimal": minimal & ~constant}
    return {
        kind: sorted(name for name, holds in zip(corpus.columns, mask & seen, strict=True) if holds)
        for kind, mask in kinds.items()
    }


def _extremes(shard: Shard, sign: float) -> Floats:
    """Shape (circuits, properties): the most that each property times the sign comes to in one parse."""
    matrix, parts = shard.matrix.tocsc(), [np.zeros((len(shard.roots), 0))]
    for first in range(0, matrix.shape[1], _AT_ONCE):
        values = np.ascontiguousarray(sign * matrix[:, first : first + _AT_ONCE].toarray())
        best = np.empty((len(shard.starts) - 1, values.shape[1]))
        kernels.compiled(passes.maxima)(*shard.shape, values, best)
        parts.append(best[shard.roots])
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
            weights = estimator.estimate(shuffled[:size] or places).weights
        except DataError:
            if size < len(shuffled):
                continue  # So few sentences may not reach the cut-off, or be enough to tune on.
            raise
        (correct, losses), trained = (
            score(held_out, weights),
            score(corpus.usable(shuffled[:size]), weights).correct,
        )
        yield {
            "sentences": size,
            "training_accuracy": float(trained.sum() / max(len(trained), 1)),
            "accuracy": float(correct.sum() / max(len(correct), 1)),
            "neg_log_likelihood": float(losses.sum()),
        }
