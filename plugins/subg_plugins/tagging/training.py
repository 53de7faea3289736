"""Fitting a tagger's weights to tagged sentences.

The optimizer is FTRL-proximal: AdaGrad with an L1 penalty that leaves most weights at exactly zero.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from subg_plugins.tagging.clues import clues_of, form_of
from subg_plugins.tagging.weights import UNIT, Weights

Sentence = Sequence[tuple[str, str]]
"""Each word with its tag."""
Array = NDArray[Any]

LEAST_SENTENCES = 3
"""What occurs in fewer different sentences gets no weight, so that the file holds no rare word."""
_BATCH = 24
_RATE = 0.1
_L1 = 1.0
# Hiding some clues at each step keeps the weights from leaning on a word's own tags, which it often has by luck.
_DROPOUT = 0.15
_USUAL_SHARE = 0.08
# The fitted weights are too sure of new text. Shrunk by this much, they are right as often as they say.
_CALIBRATION = 0.88


class _Batch(NamedTuple):
    """Sentences of one length. Tokens are in the order of their positions, and then of their sentences."""

    rows: Array
    """The clues that occur."""
    clues: Any
    """A sparse matrix, (tokens, rows)."""
    gold: Array
    """(positions, sentences)"""


class _Learner:
    def __init__(self, rows: int, columns: int, l1: float) -> None:
        self._pull = np.zeros((rows, columns), np.float32)
        self._norm = np.zeros((rows, columns), np.float32)
        self._l1 = l1

    def weights(self, rows: Array | slice = slice(None)) -> Array:
        pull = self._pull[rows]
        found: Array = (np.clip(pull, -self._l1, self._l1) - pull) * _RATE / (self._norm[rows] + 0.1)
        return found

    def step(self, rows: Array | slice, weights: Array, gradient: Array) -> None:
        old = self._norm[rows]
        new = np.sqrt(old * old + gradient * gradient)
        self._pull[rows] += gradient - (new - old) * weights / _RATE
        self._norm[rows] = new


def fit(given: Iterable[Sentence], epochs: int, credit: str = "") -> Weights:
    # A signature that ends a hundred letters counts once.
    sentences = list({tuple(word for word, _ in each): each for each in given if each}.values())
    tags = sorted({tag for sentence in sentences for _, tag in sentence})
    words = _usual_tags(sentences)
    names, batches = _encoded(sentences, words, tags)
    emitting, moving = _Learner(len(names), len(tags), _L1), _Learner(len(tags) + 1, len(tags) + 1, 0.0)
    generator = np.random.RandomState(0)  # Its stream is the same in every release of numpy.
    for _ in range(epochs):
        for number in generator.permutation(len(batches)):
            rows, clues, gold = batches[number]
            clues = clues.copy()
            clues.data *= (generator.random_sample(clues.nnz) >= _DROPOUT) / (1 - _DROPOUT)
            own, transitions = emitting.weights(rows), moving.weights()
            by_tag, by_pair = gradients((clues @ own).reshape(*gold.shape, -1), transitions, gold)
            emitting.step(rows, own, clues.T @ by_tag.reshape(gold.size, -1).astype(np.float32))
            moving.step(slice(None), transitions, by_pair)
    table = np.rint(emitting.weights() * _CALIBRATION / UNIT).astype(int)
    table[abs(table) < 2] = 0
    spelt = {
        name: " ".join(f"{tag} {row[tag]}" for tag in np.flatnonzero(row))
        for name, row in zip(names, table, strict=True)
        if row.any()
    }
    # Sorted, so that the order of the clues tells nothing of the order of the text.
    clues = dict(sorted(spelt.items()))
    moves = np.rint(moving.weights() * _CALIBRATION / UNIT).astype(int)
    return Weights(tags, words, moves.tolist(), clues, credit)


def gradients(scores: Array, transitions: Array, gold: Array) -> tuple[Array, Array]:
    """Of the negative log likelihood, by `scores` (positions, sentences, tags) and by `transitions`."""
    own = np.exp(scores - scores.max(axis=2, keepdims=True), dtype=float)
    moves = np.exp(transitions, dtype=float)
    inner, edge = moves[:-1, :-1], len(moves) - 1
    own[0] *= moves[edge, :-1]
    own[-1] *= moves[:-1, edge]
    forward, backward, totals = own.copy(), np.ones_like(own), np.ones((*gold.shape, 1))
    for at in range(len(own)):
        if at:
            forward[at] *= forward[at - 1] @ inner
        totals[at] = forward[at].sum(axis=1, keepdims=True)
        forward[at] /= totals[at]
    own /= totals
    for at in range(len(own) - 1, 0, -1):
        backward[at - 1] = (own[at] * backward[at]) @ inner.T
    by_tag, by_pair = forward * backward, np.zeros_like(moves)
    by_pair[:-1, :-1] = inner * (forward[:-1].reshape(-1, edge).T @ (own * backward)[1:].reshape(-1, edge))
    by_pair[edge, :-1], by_pair[:-1, edge] = by_tag[0].sum(axis=0), by_tag[-1].sum(axis=0)
    path = np.pad(gold, ((1, 1), (0, 0)), constant_values=edge)
    np.subtract.at(by_pair, (path[:-1], path[1:]), 1)
    return by_tag - np.eye(edge)[gold], by_pair


def _usual_tags(sentences: Sequence[Sentence]) -> dict[str, str]:
    seen: Counter[str] = Counter()
    counts: dict[str, Counter[str]] = {}
    for sentence in sentences:
        forms = [form_of(word) for word, _ in sentence]
        seen.update(set(forms))
        for form, (_, tag) in zip(forms, sentence, strict=True):
            counts.setdefault(form, Counter())[tag] += 1
    return {
        form: "|".join(sorted(tag for tag, count in tags.items() if count >= _USUAL_SHARE * tags.total()))
        for form, tags in sorted(counts.items())
        if seen[form] >= LEAST_SENTENCES
    }


def _encoded(
    sentences: Sequence[Sentence], words: dict[str, str], tags: Sequence[str]
) -> tuple[list[str], list[_Batch]]:
    numbers: dict[str, int] = {}
    by_length: dict[int, list[tuple[list[Array], list[int]]]] = {}
    occurring = []
    for sentence in sentences:
        found = [
            np.array([numbers.setdefault(clue, len(numbers)) for clue in clues], np.int32)
            for clues in clues_of([word for word, _ in sentence], words)
        ]
        occurring.append(np.unique(np.concatenate(found)))
        by_length.setdefault(len(found), []).append((found, [tags.index(tag) for _, tag in sentence]))
    is_kept = np.bincount(np.concatenate(occurring)) >= LEAST_SENTENCES
    places = np.cumsum(is_kept) - 1
    batches = []
    for length, group in sorted(by_length.items()):
        count = -(-len(group) // _BATCH)
        # Each batch draws on the whole corpus, and not on one document.
        for members in (group[start::count] for start in range(count)):
            tokens = [found[at] for at in range(length) for found, _ in members]
            owners, clues = np.repeat(range(len(tokens)), list(map(len, tokens))), np.concatenate(tokens)
            kept = is_kept[clues]
            rows, columns = np.unique(places[clues[kept]], return_inverse=True)
            ones = np.ones(len(columns), np.float32)
            matrix = csr_matrix((ones, (owners[kept], columns)), shape=(len(tokens), len(rows)))
            batches.append(_Batch(rows, matrix, np.array([gold for _, gold in members]).T))
    return [name for name, kept in zip(numbers, is_kept, strict=True) if kept], batches
