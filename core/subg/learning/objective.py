"""What regularizers and optimizers are given."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from subg.errors import PluginError
from subg.learning.corpus import Sentence, shards_of
from subg.learning.shards import Floats, Integers, Shard


@dataclass(frozen=True, eq=False)
class PropertyTable:
    """The properties, in the order of the weights."""

    names: Sequence[str]
    sentences: Integers
    """In how many sentences' forests each occurs."""


class Penalty(NamedTuple):
    """The value and gradient of a penalty's smooth part."""

    value: float
    gradient: Floats
    l1: float | Floats = 0.0
    """What each weight's absolute value costs besides. The optimizer deals with this part."""


class Moments(NamedTuple):
    observed: Floats
    """The sum over sentences of each property's mean in the right parses."""
    expected: sparse.csr_array
    """Shape (sentences, properties): each property's mean in all parses."""
    totals: Floats
    """For each sentence, the most that the properties of one parse add up to."""


Regularizer = Callable[[Floats, PropertyTable], Any]


def no_penalty(weights: Floats, properties: PropertyTable) -> Penalty:
    return Penalty(0.0, np.zeros_like(weights))


def checked_penalty(regularizer: Regularizer, weights: Floats, properties: PropertyTable) -> Penalty:
    result = regularizer(weights, properties)
    with contextlib.suppress(TypeError, ValueError):
        value, gradient, l1 = Penalty(*result)
        gradient, costs = np.asarray(gradient, dtype=np.float64), np.asarray(l1, dtype=np.float64)
        if gradient.shape == weights.shape and costs.shape in ((), weights.shape) and (costs >= 0).all():
            return Penalty(float(value), gradient, costs if costs.shape else float(costs))
    raise PluginError(
        f"the regularizer {regularizer.__name__} must return a Penalty",
        hint="it has a number, a gradient as long as the weights, and an l1 that is not negative",
    )


class Objective:
    """The negative conditional log likelihood, plus the smooth part of the penalty.

    Call it with weights for its value and gradient.
    """

    def __init__(self, sentences: Sequence[Sentence], names: Sequence[str], cutoff: int = 1) -> None:
        """A property that occurs in fewer than `cutoff` sentences gets no weight."""
        useful = [each for each in sentences if each.target]
        counts = np.bincount(np.concatenate([each.columns for each in useful]), minlength=len(names))
        self._kept = np.flatnonzero(counts >= max(cutoff, 1))
        self._places = np.full(len(names), -1, np.int32)
        self._places[self._kept] = np.arange(len(self._kept))
        self._pairs = [(each.every, each.target) for each in useful if each.target]
        self._shards = shards_of(self._pairs, self._places, len(self._kept))
        self._regularizer: Regularizer = no_penalty
        self._watch: Callable[[Floats, float], None] = lambda *_: None
        self._threads = min(len(self._shards), os.cpu_count() or 1)
        self.properties = PropertyTable(
            [names[column] for column in self._kept.tolist()], counts[self._kept].astype(np.int32)
        )
        self.start: Floats = np.zeros(len(self._kept))
        """The weights to begin from."""

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        value, gradient = self._evaluate(self._shards, 1.0, weights)
        self._watch(weights, value)
        return value, gradient

    @property
    def l1(self) -> float | Floats:
        """The rest of the objective is the sum of this times the absolute weights."""
        return self.penalty(self.start).l1

    def penalty(self, weights: Floats) -> Penalty:
        return checked_penalty(self._regularizer, weights, self.properties)

    def batches(self, size: int, seed: int = 0) -> list[Callable[[Floats], tuple[float, Floats]]]:
        """Objectives over random groups of sentences, scaled so that their mean is this one."""
        order = np.random.default_rng(seed).permutation(len(self._pairs))
        groups = np.array_split(order, -(-len(order) // size))
        shards = (
            shards_of([self._pairs[each] for each in group], self._places, len(self._kept))
            for group in groups
        )
        return [partial(self._evaluate, each, float(len(groups))) for each in shards]

    def moments(self, weights: Floats) -> Moments:
        """What iterative scaling needs."""
        parts = []
        for shard in self._shards:
            uses = shard.uses(shard.inside(shard.matrix @ weights)[1], np.ones(len(shard.roots)))
            by_circuit = sparse.csr_array((uses, (shard.circuit_of_each_term(), np.arange(len(uses)))))
            parts.append(by_circuit @ shard.matrix)
        means = sparse.vstack(parts, format="csr")
        return Moments(means[1::2].sum(axis=0), means[::2], self._totals)

    @cached_property
    def _totals(self) -> Floats:
        if any((shard.matrix.data < -1e-12).any() for shard in self._shards):
            raise PluginError(
                "iterative scaling needs properties that are never negative", hint="choose another optimizer"
            )
        return np.concatenate([shard.best(shard.matrix.sum(axis=1))[0][::2] for shard in self._shards])

    def _evaluate(self, shards: Sequence[Shard], scale: float, weights: Floats) -> tuple[float, Floats]:
        weights = np.ascontiguousarray(weights, dtype=np.float64)
        value, gradient = 0.0, np.zeros(len(weights))
        # Shards are summed in order, so the result does not depend on the number of threads.
        with ThreadPoolExecutor(self._threads) as threads:
            run = threads.map if self._threads > 1 and len(shards) > 1 else map
            for loss, part in run(lambda shard: shard.loss_and_gradient(weights), shards):
                value += loss
                gradient += part
        penalty = self.penalty(weights)
        return scale * value + penalty.value, scale * gradient + penalty.gradient

    def _checked(self, result: Any, optimizer: str) -> Floats:
        with contextlib.suppress(TypeError, ValueError):
            weights = np.asarray(result, dtype=np.float64)
            if weights.shape == self.start.shape and np.isfinite(weights).all():
                return weights
        raise PluginError(f"the optimizer {optimizer} must return a finite weight for each property")

    def _spread(self, weights: Floats, width: int) -> Floats:
        """The weights by the corpus's columns."""
        spread = np.zeros(width)
        spread[self._kept] = weights
        return spread
