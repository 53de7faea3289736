"""What a trained network says of one sentence."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress

import numpy as np

from subg_plugins.tagging.clues import TAGS, WORD, capitalised, clues_of, form_of
from subg_plugins.tagging.network import Pass, sigmoid, softmax
from subg_plugins.tagging.spans import PUNCTUATION, all_spans, trimmed
from subg_plugins.tagging.weights import Weights

_LEAST_TAG, _LEAST_PHRASE = 1e-4, 1e-5
"""What is less likely is left out, since no usual beam is as wide."""


class Guesser:
    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._capitalised = frozenset(weights.capitalised)
        marks = {
            tag
            for form, tags in weights.words.items()
            if PUNCTUATION.fullmatch(form)
            for tag in tags.split("|")
        }
        self._not_for_marks = [at for at, tag in enumerate(weights.tags) if marks and tag not in marks]
        self._last: tuple[tuple[str, ...], Pass] | None = None

    def tags(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, its tags from the likeliest down."""
        found, scores = [], self._pass(tokens).tags[:, 0].astype(float)
        for token, row in zip(tokens, scores, strict=True):
            if PUNCTUATION.fullmatch(token):  # However odd its place, a comma is no verb.
                row[self._not_for_marks] = -np.inf
        for shares in softmax(scores):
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
            arrays = self._weights.arrays
            vectors = np.array([arrays["clues"][each].sum(0, keepdims=True) for each in self._rows(tokens)])
            last = self._last = tuple(tokens), Pass(arrays, vectors)
        return last[1]

    def _rows(self, tokens: Sequence[str]) -> list[list[int]]:
        found, rows = clues_of(tokens, self._weights.words), self._weights.rows
        for at, token in compress(enumerate(tokens, 1), capitalised(tokens)):
            # `Sandy` is not the adjective `sandy`, so it is taken as a word that was never seen.
            if form_of(token) not in self._capitalised:
                found[at] = [clue for clue in found[at] if not clue.startswith((WORD, TAGS))]
        return [[rows[clue] for clue in clues if clue in rows] for clues in found]

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_last": None}
