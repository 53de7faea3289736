"""What a trained network says of one sentence."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from subg_plugins.tagging.clues import clues_of
from subg_plugins.tagging.network import Pass, sigmoid, softmax
from subg_plugins.tagging.spans import all_spans, trimmed
from subg_plugins.tagging.weights import Weights

_LEAST_TAG, _LEAST_PHRASE = 1e-4, 1e-5
"""What is less likely is left out, since no usual beam is as wide."""


class Guesser:
    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._last: tuple[tuple[str, ...], Pass] | None = None

    def tags(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, its tags from the likeliest down."""
        found = []
        for shares in softmax(self._pass(tokens).tags[:, 0].astype(float)):
            likely = np.argsort(-shares, kind="stable")[: (shares >= _LEAST_TAG).sum()]
            found.append({self._weights.tags[tag]: float(shares[tag]) for tag in likely})
        return found

    def phrases(self, tokens: Sequence[str]) -> dict[str, dict[tuple[int, int], float]]:
        found: dict[str, dict[tuple[int, int], float]] = {label: {} for label in self._weights.labels}
        if tokens:
            shares = sigmoid(self._pass(tokens).labels()[trimmed(tokens), 0].astype(float))
            (starts, ends), (spans, labels) = all_spans(len(tokens)), np.nonzero(shares >= _LEAST_PHRASE)
            columns = labels, starts[spans], ends[spans], shares[spans, labels]
            for label, start, end, share in zip(*(each.tolist() for each in columns), strict=True):
                found[self._weights.labels[label]][start, end] = share
        return found

    def _pass(self, tokens: Sequence[str]) -> Pass:
        """The last is kept, since both tags and phrases are asked of it."""
        if (last := self._last) is None or last[0] != tuple(tokens):
            arrays, rows = self._weights.arrays, self._weights.rows
            known = (
                [rows[each] for each in clues if each in rows]
                for clues in clues_of(tokens, self._weights.words)
            )
            vectors = np.array([arrays["clues"][each].sum(0, keepdims=True) for each in known])
            last = self._last = tuple(tokens), Pass(arrays, vectors)
        return last[1]

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_last": None}
