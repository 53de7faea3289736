"""A bidirectional LSTM that scores each tag of each token, and each label of each span.

Sentences of one length go through together. Each layer gives its result and a function for the way back,
which takes the gradient by that result, notes those by its weights, and gives the one by its input.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Back = Callable[[Array], Array]

WIDTHS = 12
"""Spans of more tokens than this share the weights for their width."""


class Sizes(NamedTuple):
    clues: int
    tags: int
    labels: int
    embedding: int = 128
    state: int = 160
    span: int = 160
    layers: int = 2

    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Of the weights. The last row of a dense layer is its bias."""
        found: dict[str, tuple[int, ...]] = {"clues": (self.clues, self.embedding)}
        for layer in range(self.layers):
            found[f"input{layer}"] = (2 * self.state if layer else self.embedding) + 1, 8 * self.state
            found[f"recurrent{layer}"] = 2, self.state, 4 * self.state
        return found | {
            "tags": (2 * self.state + 1, self.tags),
            "ends": (4 * self.state + 1, 2 * self.span),
            "widths": (WIDTHS, self.span),
            "labels": (self.span + 1, self.labels),
        }


class Pass:
    """One batch, through the network. With `noise`, which gives a mask of a shape, it is for training."""

    def __init__(
        self,
        weights: Mapping[str, Array],
        vectors: Array,
        noise: Callable[[tuple[int, ...]], Array] | None = None,
    ) -> None:
        """`vectors` is (tokens + 2, sentences, embedding), since each edge of a sentence has one too."""
        self._weights, self._noise = weights, noise
        self.gradients: dict[str, Array] = {}
        self._steps: list[Back] = []
        states = self._dropped(vectors)
        for layer in range(sum(name.startswith("recurrent") for name in weights)):
            gates, entering = self._dense(f"input{layer}", states)
            states, recurring = self._lstm(f"recurrent{layer}", gates)
            self._steps += [entering, recurring]
            states = self._dropped(states)
        self._states = states
        self.tags, self._from_tags = self._dense("tags", states[1:-1])
        """Scores for a softmax: (tokens, sentences, tags)."""

    def labels(self) -> Array:
        """Log odds: (spans, sentences, labels), in the order of `all_spans`."""
        # A vertex is known by the states of the tokens on either side of it.
        ends, self._from_ends = self._dense("ends", np.concatenate([self._states[:-1], self._states[1:]], 2))
        hidden, self._from_spans = self._spans(ends)
        found, self._from_labels = self._dense("labels", hidden)
        return found

    def back(self, by_tags: Array, by_labels: Array) -> Array:
        """Fills `gradients`, and gives the gradient by the vectors."""
        gradient = np.zeros_like(self._states)
        gradient[1:-1] = self._from_tags(by_tags)
        before, after = np.split(self._from_ends(self._from_spans(self._from_labels(by_labels))), 2, 2)
        gradient[:-1] += before
        gradient[1:] += after
        for step in reversed(self._steps):
            gradient = step(gradient)
        return gradient

    def _dropped(self, values: Array) -> Array:
        if not self._noise:
            return values
        mask = self._noise(values.shape)
        self._steps.append(lambda gradient: gradient * mask)
        dropped: Array = values * mask
        return dropped

    def _dense(self, name: str, values: Array) -> tuple[Array, Back]:
        weights, flat, gradients = self._weights[name], values.reshape(-1, values.shape[-1]), self.gradients

        def back(gradient: Array) -> Array:
            gradient = gradient.reshape(len(flat), weights.shape[1])
            gradients[name] = np.vstack([flat.T @ gradient, gradient.sum(0)])
            return np.reshape(gradient @ weights[:-1].T, values.shape)

        found = flat @ weights[:-1]
        found += weights[-1]
        return found.reshape(*values.shape[:-1], weights.shape[1]), back

    def _lstm(self, name: str, entering: Array) -> tuple[Array, Back]:
        """Both directions take each step together. The gates are those for input, forgetting and output."""
        weights, gradients = self._weights[name], self.gradients
        size, gates = weights.shape[1], _by_direction(entering)
        steps, _, count, _ = gates.shape
        cells, states, squashed = np.zeros((3, steps + 1, 2, count, size), gates.dtype)
        enter, forget, leave, news = np.split(gates, 4, 3)
        for at, now in enumerate(gates):
            now += states[at] @ weights
            np.tanh(now, out=now)
            # A sigmoid is a shifted tanh, so one call serves all four.
            shut = now[..., : 3 * size]
            shut += 1
            shut *= 0.5
            cells[at + 1] = forget[at] * cells[at] + enter[at] * news[at]
            np.multiply(leave[at], np.tanh(cells[at + 1], out=squashed[at]), out=states[at + 1])

        def back(gradient: Array) -> Array:
            by_states, by_gates = _by_direction(gradient), np.empty_like(gates)
            transposed = np.ascontiguousarray(weights.transpose(0, 2, 1))
            by_state, by_cell = np.zeros((2, 2, count, size), gates.dtype)
            by_enter, by_forget, by_leave, by_news = np.split(by_gates, 4, 3)
            for at in reversed(range(steps)):
                by_state += by_states[at]
                by_state *= leave[at]
                by_cell += by_state * (1 - squashed[at] ** 2)
                np.multiply(by_state * squashed[at], 2 - 2 * leave[at], out=by_leave[at])
                entered = by_cell * enter[at]
                np.multiply(entered * news[at], 2 - 2 * enter[at], out=by_enter[at])
                np.multiply(entered, 1 - news[at] ** 2, out=by_news[at])
                by_cell *= forget[at]
                np.multiply(by_cell * cells[at], 2 - 2 * forget[at], out=by_forget[at])
                by_state = by_gates[at] @ transposed
            gradients[name] = np.stack(
                [np.tensordot(states[:-1, way], by_gates[:, way], ((0, 1), (0, 1))) for way in (0, 1)]
            )
            return _by_token(by_gates)

        return _by_token(states[1:]), back

    def _spans(self, ends: Array) -> tuple[Array, Back]:
        """A span's units add up what its start, its end and its width say."""
        widths, gradients, length = self._weights["widths"], self.gradients, len(ends) - 1
        left, right = map(np.ascontiguousarray, np.split(ends, 2, 2))
        hidden = np.empty((length * (length + 1) // 2, *left.shape[1:]), ends.dtype)
        cuts = np.cumsum(range(length, 1, -1), dtype=int)
        for width, units in enumerate(np.split(hidden, cuts), 1):
            np.add(left[:-width], right[width:], out=units)
            units += widths[min(width, WIDTHS) - 1]
            np.maximum(units, 0, out=units)

        def back(gradient: Array) -> Array:
            by_left, by_right = np.zeros((2, *left.shape), ends.dtype)
            by_width = gradients["widths"] = np.zeros_like(widths)
            gradient *= hidden > 0
            for width, units in enumerate(np.split(gradient, cuts), 1):
                by_left[:-width] += units
                by_right[width:] += units
                by_width[min(width, WIDTHS) - 1] += units.sum((0, 1))
            return np.concatenate([by_left, by_right], 2)

        return hidden, back


def _by_direction(values: Array) -> Array:
    """From (tokens, sentences, 2 * units) to (steps, 2, sentences, units)."""
    onward, backward = np.split(values, 2, 2)
    return np.stack([onward, backward[::-1]], 1)


def _by_token(values: Array) -> Array:
    return np.concatenate([values[:, 0], values[::-1, 1]], 2)


def softmax(scores: Array) -> Array:
    shares: Array = np.exp(scores - scores.max(-1, keepdims=True))
    shares /= shares.sum(-1, keepdims=True)
    return shares


def sigmoid(odds: Array) -> Array:
    # The bound keeps the results from becoming so small that arithmetic on them is slow.
    shares: Array = 1 / (1 + np.exp(-np.clip(odds, -30, 30)))
    return shares
