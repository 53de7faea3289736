"""Fitting a tagger's network to trees, by Adam with dropout."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from subg_plugins.tagging.clues import TAGS, WORD, capitalised, clues_of, form_of
from subg_plugins.tagging.network import Array, Pass, Sizes, sigmoid, softmax
from subg_plugins.tagging.spans import Sentence, place_of, trimmed
from subg_plugins.tagging.weights import Weights

LEAST_SENTENCES = 3
"""What occurs in fewer different sentences gets no weight, so that the file holds no rare word."""
_LEAST_FORMS = 4
"""An affix must be part of so many different words, or it would stand for a word."""
_USUAL_SHARE = 0.08
_LONGEST = 100
_TOKENS, _SENTENCES = 500, 64
"""The most in a batch."""
_RATE, _DECAY, _WARM_UP = 0.003, 0.03, 0.02
_DROPOUT = 0.25
# New text has words that these trees lack. So a word seen n times is hidden in this many of n + this many.
_HIDDEN = 1.5


class _Example(NamedTuple):
    clues: Array
    tokens: Array
    """Whose each clue is, counting the start of the sentence as token 0."""
    hiding: Array
    """For each clue, the chance that it is hidden."""
    tags: Array
    judged: Array
    """For each span, whether it is trimmed."""
    phrases: tuple[Array, Array]
    """The places of their spans, and their labels."""


class _Adam:
    def __init__(self, weights: Array) -> None:
        self.weights = weights
        self._mean, self._square = np.zeros((2, *weights.shape), weights.dtype)

    def step(self, gradient: Array, rate: float, rows: Array | slice = slice(None)) -> None:
        mean, square = self._mean[rows], self._square[rows]
        mean += 0.1 * (gradient - mean)
        # The small term keeps an idle weight's square from becoming so small that arithmetic on it is slow.
        square += 0.01 * (gradient * gradient + 1e-14 - square)
        self._mean[rows], self._square[rows] = mean, square
        self.weights[rows] *= 1 - rate * _DECAY
        self.weights[rows] -= rate * mean / np.sqrt(square)


def usable(given: Iterable[Sentence]) -> list[Sentence]:
    """A signature that ends a hundred letters counts once."""
    return list({each.words: each for each in given if 0 < len(each.words) <= _LONGEST}.values())


def fit(sentences: Sequence[Sentence], epochs: int, credit: str = "") -> Iterator[tuple[Weights, float]]:
    """After each epoch, the weights as they stand, and that epoch's loss for a token."""
    seen = Counter(form for each in sentences for form in set(map(form_of, each.words)))
    words = _usual_tags(sentences, seen)
    tags = sorted({tag for each in sentences for tag in each.tags})
    labels = sorted({label for each in sentences for label, _, _ in each.phrases})
    clues = _common_clues(sentences, words)
    random = np.random.Generator(np.random.PCG64(0))
    arrays = initial(Sizes(len(clues), len(tags), len(labels)), random)
    weights = Weights(tags, labels, words, _capitalised(sentences, words), clues, arrays, credit)
    by_length: dict[int, list[_Example]] = {}
    for each in sentences:
        by_length.setdefault(len(each.words), []).append(_encoded(each, weights, seen))
    learners = {name: _Adam(each) for name, each in arrays.items()}
    for epoch in range(epochs):
        batches, loss = _batches(by_length, random), 0.0
        for number, batch in enumerate(batches):
            done = (epoch + (number + 0.5) / len(batches)) / epochs
            loss += _learn(batch, learners, _RATE * min(done / _WARM_UP, 1 - done), random)
        yield weights, loss / sum(len(each.words) for each in sentences)


def initial(sizes: Sizes, random: np.random.Generator) -> dict[str, Array]:
    arrays = {}
    for name, shape in sizes.shapes().items():
        spread = 0.08 if name in ("clues", "widths") else 0.6 / np.sqrt(shape[-2])
        arrays[name] = (random.standard_normal(shape) * spread).astype(np.float32)
        if name.startswith("input"):
            arrays[name][-1].reshape(2, 4, -1)[:, 1] = 0.5  # At first, little is forgotten.
    arrays["labels"][-1] = -5  # Few spans are phrases.
    return arrays


def _learn(
    batch: Sequence[_Example], learners: dict[str, _Adam], rate: float, random: np.random.Generator
) -> float:
    def noise(shape: tuple[int, ...]) -> Array:
        return (random.random(shape, np.float32) >= _DROPOUT) * np.float32(1 / (1 - _DROPOUT))

    arrays = {name: each.weights for name, each in learners.items()}
    positions = len(batch[0].tags) + 2
    owners = np.concatenate([each.tokens * len(batch) + at for at, each in enumerate(batch)])
    chances = np.concatenate([each.hiding for each in batch])
    shown = random.random(positions * len(batch))[owners] >= chances
    rows, columns = np.unique(np.concatenate([each.clues for each in batch])[shown], return_inverse=True)
    ones = np.ones(len(columns), np.float32)
    matrix = csr_matrix((ones, (owners[shown], columns)), shape=(positions * len(batch), len(rows)))
    run = Pass(arrays, (matrix @ arrays["clues"][rows]).reshape(positions, len(batch), -1), noise)

    odds = run.labels()
    gold = np.zeros(odds.shape, bool)
    for at, each in enumerate(batch):
        gold[each.phrases[0], at, each.phrases[1]] = True
    tags, judged = np.stack([each.tags for each in batch], 1), np.stack([each.judged for each in batch], 1)
    loss, by_tags, by_labels = loss_of(run.tags, tags, odds, gold, judged)
    by_vectors = run.back(by_tags, by_labels)
    learners["clues"].step(matrix.T @ by_vectors.reshape(matrix.shape[0], -1), rate, rows)
    for name, gradient in run.gradients.items():
        learners[name].step(gradient, rate)
    return loss


def loss_of(
    scores: Array, tags: Array, odds: Array, gold: Array, judged: Array
) -> tuple[float, Array, Array]:
    """The negative log likelihood, with its gradients by the tags' scores and by the labels' log odds."""
    by_tags, right = softmax(scores), (*np.indices(tags.shape), tags)
    loss = -np.log(by_tags[right] + 1e-30).sum()
    by_tags[right] -= 1
    by_labels = (sigmoid(odds) - gold) * judged[..., None]
    loss -= np.log(np.maximum(1 - abs(by_labels), 1e-30)).sum()
    return float(loss), by_tags, by_labels


def _batches(by_length: dict[int, list[_Example]], random: np.random.Generator) -> list[list[_Example]]:
    batches = []
    for length, group in sorted(by_length.items()):
        count = -(-len(group) // min(_SENTENCES, _TOKENS // length))
        order = random.permutation(len(group))
        batches += [[group[at] for at in order[start::count]] for start in range(count)]
    return [batches[at] for at in random.permutation(len(batches))]


def _usual_tags(sentences: Sequence[Sentence], seen: Counter[str]) -> dict[str, str]:
    counts: dict[str, Counter[str]] = {}
    for sentence in sentences:
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            counts.setdefault(form_of(word), Counter())[tag] += 1
    return {
        form: "|".join(sorted(tag for tag, count in tags.items() if count >= _USUAL_SHARE * tags.total()))
        for form, tags in sorted(counts.items())
        if seen[form] >= LEAST_SENTENCES
    }


def _capitalised(sentences: Sequence[Sentence], words: dict[str, str]) -> list[str]:
    tokens = (token for each in sentences for token in compress(each.words, capitalised(each.words)))
    return sorted(words.keys() & set(map(form_of, tokens)))


def _common_clues(sentences: Sequence[Sentence], words: dict[str, str]) -> list[str]:
    """Sorted, so that their order tells nothing of the order of the text."""
    seen: Counter[str] = Counter()
    forms: dict[str, set[str]] = {}
    for sentence in sentences:
        found = clues_of(sentence.words, words)
        seen.update({clue for clues in found for clue in clues})
        for word, clues in zip(sentence.words, found[1:], strict=False):
            for clue in clues:
                if clue.startswith(("prefix", "suffix", "stem")):
                    forms.setdefault(clue, set()).add(word.lower())
    narrow = {clue for clue, found in forms.items() if len(found) < _LEAST_FORMS}
    return sorted(clue for clue, count in seen.items() if count >= LEAST_SENTENCES and clue not in narrow)


def _encoded(sentence: Sentence, weights: Weights, seen: Counter[str]) -> _Example:
    rows, length = weights.rows, len(sentence.words)
    chances = [0.0, *(_HIDDEN / (_HIDDEN + seen[form_of(word)]) for word in sentence.words), 0.0]
    found = [
        (rows[clue], token, chances[token] * clue.startswith((WORD, TAGS)))
        for token, clues in enumerate(clues_of(sentence.words, weights.words))
        for clue in clues
        if clue in rows
    ]
    clues, tokens, hiding = map(np.array, zip(*found, strict=True))
    tags, places = np.array([weights.tags.index(tag) for tag in sentence.tags]), trimmed(sentence.words)
    spans = places[[place_of(start, end, length) for _, start, end in sentence.phrases]]
    labels = np.array([weights.labels.index(label) for label, _, _ in sentence.phrases], int)
    return _Example(clues, tokens, hiding, tags, places == np.arange(len(places)), (spans, labels))
