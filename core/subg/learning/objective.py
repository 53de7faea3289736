"""What regularizers and optimizers are given."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from subg.learning.blocks import Block, Numbers, Sentence, Shard, shards_of
from subg.learning.encoding import Floats, Integers, Mask
from subg.support.errors import PluginError
from subg.workers.batches import cores

if TYPE_CHECKING:
    from subg.workers.cluster import Cluster

# Below this, starting threads costs more than they save.
_TERMS_FOR_THREADS = 100_000
_RUNS_PER_THREAD = 12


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


class _Weighed(NamedTuple):
    """The names of a block that have weights, and the places of those weights."""

    names: Integers
    places: Integers

    @classmethod
    def of(cls, places: Integers) -> _Weighed:
        return cls(np.flatnonzero(places >= 0).astype(np.int32), places[places >= 0])


def _by_name(block: Block, names: Integers, weights: Floats) -> Floats:
    own = np.zeros(block.width)
    own[names] = weights
    return own


def _loss_and_gradient(block: Block, task: tuple[Numbers, Integers, Floats]) -> tuple[float, Floats]:
    """Only the weights that the block uses go to a cluster's worker, and only their gradient comes back."""
    numbers, names, weights = task
    loss, gradient = block.loss_and_gradient(numbers, _by_name(block, names, weights))
    return loss, gradient[names]


@dataclass
class Run:
    """What training settles about an objective, and an optimizer need not know."""

    columns: Any
    """The corpus's column for each weight."""
    regularizer: Regularizer = no_penalty
    watch: Callable[[Floats, float], None] = lambda *_: None
    cluster: Cluster | None = None
    threads: int = field(default_factory=cores)

    def spread(self, weights: Floats, width: int) -> Floats:
        """The weights by the corpus's columns."""
        spread = np.zeros(width)
        spread[self.columns] = weights
        return spread


class Objective:
    """The negative conditional log likelihood, plus the smooth part of the penalty.

    Call it with weights for its value and gradient.
    """

    def __init__(
        self, sentences: Sequence[Sentence], names: Sequence[str], cutoff: int = 1, wanted: Mask | None = None
    ) -> None:
        """A property that occurs in fewer than `cutoff` sentences, or is not `wanted`, gets no weight."""
        self._sentences = [each for each in sentences if each.has_target]
        counts = np.zeros(len(names), np.int32)
        for each in self._sentences:
            counts[each.columns] += 1  # A column that is named twice still gains only one.
        self._kept = np.flatnonzero((counts >= max(cutoff, 1)) & (True if wanted is None else wanted))
        self._places = np.full(len(names), -1, np.int32)
        self._places[self._kept] = np.arange(len(self._kept))
        self._shards = list(shards_of(self._sentences))
        self._weighed = {block: _Weighed.of(self._places[block.columns]) for block, *_ in self._shards}
        self.run = Run(self._kept)
        self.properties = PropertyTable([names[column] for column in self._kept.tolist()], counts[self._kept])
        self.start: Floats = np.zeros(len(self._kept))
        """The weights to begin from."""

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        value, gradient = self._evaluate(self._shards, 1.0, weights)
        self.run.watch(weights, value)
        return value, gradient

    @property
    def l1(self) -> float | Floats:
        """The rest of the objective is the sum of this times the absolute weights."""
        return self.penalty(self.start).l1

    def penalty(self, weights: Floats) -> Penalty:
        return checked_penalty(self.run.regularizer, weights, self.properties)

    def batches(self, size: int, seed: int = 0) -> list[Callable[[Floats], tuple[float, Floats]]]:
        """Objectives over random groups of sentences, scaled so that their mean is this one."""
        order = np.random.default_rng(seed).permutation(len(self._sentences))
        groups = np.array_split(order, -(-len(order) // size))
        shards = (list(shards_of([self._sentences[each] for each in np.sort(group)])) for group in groups)
        return [partial(self._evaluate, each, float(len(groups))) for each in shards]

    def moments(self, weights: Floats) -> Moments:
        """What iterative scaling needs."""
        totals, (rows, columns, kept) = self._totals, self._entries

        def means(root: str) -> sparse.csr_array:
            found = [block.expectations(numbers, own, root) for block, numbers, own in self._own(weights)]
            shape = len(self._sentences), len(self._kept)
            return sparse.csr_array((np.concatenate(found)[kept], (rows, columns)), shape=shape)

        return Moments(means("target").sum(axis=0), means("every"), totals)

    @cached_property
    def _entries(self) -> tuple[Any, Integers, Any]:
        """The sentence and the place of each entry that has a weight, and which of all the entries those are."""
        parts = [self._places[each.columns] for each in self._sentences]
        rows, places = np.repeat(np.arange(len(parts)), list(map(len, parts))), np.concatenate(parts)
        return rows[places >= 0], places[places >= 0], places >= 0

    @cached_property
    def _totals(self) -> Floats:
        values = np.concatenate([each.arrays.values for each in self._sentences])
        if (values[self._entries[2]] < -1e-12).any():
            raise PluginError(
                "iterative scaling needs properties that are never negative", hint="choose another optimizer"
            )
        ones = self._own(np.ones(len(self._kept)))
        return np.concatenate(
            [block.summaries(numbers, own, offsets=False)[1, 0] for block, numbers, own in ones]
        )

    def _own(self, weights: Floats) -> Iterator[tuple[Block, Numbers, Floats]]:
        """Each shard, with the weights by its block's names."""
        for block, numbers, _ in self._shards:
            names, places = self._weighed[block]
            yield block, numbers, _by_name(block, names, weights[places])

    def _evaluate(self, shards: Sequence[Shard], scale: float, weights: Floats) -> tuple[float, Floats]:
        weights = np.ascontiguousarray(weights, dtype=np.float64)
        value, gradient = 0.0, np.zeros(len(weights))
        # Shards are summed in order, so the result does not depend on threads or workers.
        for shard, (loss, part) in zip(shards, self._parts(shards, weights), strict=True):
            value += loss
            np.add.at(gradient, self._weighed[shard.block].places, part)
        penalty = self.penalty(weights)
        return scale * value + penalty.value, scale * gradient + penalty.gradient

    def _parts(self, shards: Sequence[Shard], weights: Floats) -> Iterator[tuple[float, Floats]]:
        def task(shard: Shard) -> tuple[Numbers, Integers, Floats]:
            names, places = self._weighed[shard.block]
            return shard.numbers, names, weights[places]

        def compute(shard: Shard) -> tuple[float, Floats]:
            return _loss_and_gradient(shard.block, task(shard))

        terms = sum(each.terms for each in shards)
        # A minibatch is too small to repay the journey.
        if self.run.cluster and shards is self._shards:
            yield from self.run.cluster.each(
                _loss_and_gradient, [(each.block, task(each)) for each in shards]
            )
        elif self.run.threads > 1 and len(shards) > 1 and terms > _TERMS_FOR_THREADS:
            # Each result wakes this thread, which takes the lock from the others, so they report seldom.
            size = -(-len(shards) // (_RUNS_PER_THREAD * self.run.threads))
            runs = [shards[first : first + size] for first in range(0, len(shards), size)]
            with ThreadPoolExecutor(self.run.threads) as threads:
                yield from chain.from_iterable(threads.map(lambda run: list(map(compute, run)), runs))
        else:
            yield from map(compute, shards)


def checked_weights(objective: Objective, result: Any, optimizer: str) -> Floats:
    with contextlib.suppress(TypeError, ValueError):
        weights = np.asarray(result, dtype=np.float64)
        if weights.shape == objective.start.shape and np.isfinite(weights).all():
            return weights
    raise PluginError(f"the optimizer {optimizer} must return a finite weight for each property")
