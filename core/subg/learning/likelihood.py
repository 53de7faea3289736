"""The data's part of the objective, and the sums over all sentences that go with it."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import chain, islice, starmap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from subg.learning.blocks import Block, Sentence, shards_of
from subg.learning.encoding import Floats, Integers, Mask
from subg.workers.batches import cores

if TYPE_CHECKING:
    from subg.workers.cluster import Cluster

# Below this, starting threads costs more than they save.
_TERMS_FOR_THREADS = 100_000
_RUNS_PER_THREAD = 12


class _Weighed(NamedTuple):
    """The names of a block that have weights, and the places of those weights."""

    names: Integers
    places: Integers

    @classmethod
    def of(cls, places: Integers) -> _Weighed:
        return cls(np.flatnonzero(places >= 0).astype(np.int32), places[places >= 0])


class _Task(NamedTuple):
    """Only the weights that a block uses go to a cluster's worker, and only their results come back."""

    numbers: Any
    names: Integers
    weights: Floats
    masses: Floats
    first: int
    """How many sentences come before these."""

    def by_name(self, block: Block) -> Floats:
        own = np.zeros(block.width)
        own[self.names] = self.weights
        return own


def _gradient(block: Block, task: _Task, pull: float = 1.0) -> tuple[float, Floats]:
    loss, gradient = block.loss_and_gradient(task.numbers, task.by_name(block), task.masses, pull)
    return loss, gradient[task.names]


def _expected(block: Block, task: _Task) -> tuple[float, Floats]:
    return _gradient(block, task, 0.0)


def _variances(block: Block, task: _Task) -> tuple[float, Floats]:
    return 0.0, block.variances(task.numbers, task.by_name(block), task.masses, task.first)[task.names]


def _log_sums(block: Block, task: _Task) -> Floats:
    return block.log_sums(task.numbers, task.by_name(block))


class Likelihood:
    """The negative log likelihood of some sentences, as a function of the weights.

    A sentence's *mass* is the probability of all its parses, times the number of sentences if the model
    `is_joint`. So masses average one, and in the conditional model each is one.
    """

    def __init__(self, sentences: Sequence[Sentence], width: int, cutoff: int, wanted: Mask | None) -> None:
        self.sentences = [each for each in sentences if each.has_target]
        counts, largest = np.zeros(width, np.int32), np.zeros(width)
        for each in self.sentences:
            columns, values = each.entries
            counts[columns] += 1  # A column that is named twice still gains only one.
            np.maximum.at(largest, columns, np.abs(values))
        self.columns = np.flatnonzero((counts >= max(cutoff, 1)) & (True if wanted is None else wanted))
        """The corpus's column for each weight."""
        self.counts: Integers = counts[self.columns]
        self.magnitudes: Floats = np.where(largest > 0, largest, 1.0)[self.columns]
        """The largest absolute value that a fragment gives each property."""
        self.is_joint = False
        self.cluster: Cluster | None = None
        self.threads = cores()
        self._places = np.full(width, -1, np.int32)
        self._places[self.columns] = np.arange(len(self.columns))
        self.shards = list(shards_of(self.sentences))
        self._weighed = {block: _Weighed.of(self._places[block.columns]) for block, *_ in self.shards}

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        masses, excess = self._masses(weights)
        value, gradient = self._summed(_gradient, weights, masses)
        return value + excess, gradient

    def batch(self, places: Sequence[int]) -> Callable[[Floats], tuple[float, Floats]]:
        """The likelihood of some of the sentences. They are too few to repay the journey to a cluster."""
        part = copy.copy(self)
        part.sentences, part.cluster = [self.sentences[each] for each in places], None
        part.shards = list(shards_of(part.sentences))
        return part

    def curvature(self, weights: Floats) -> Floats:
        """How much each property varies among the parses: an unbiased, seeded estimate of the Hessian's diagonal."""
        masses, _ = self._masses(weights)
        _, within = self._summed(_variances, weights, masses)
        if not self.is_joint:
            return within
        means = self._means(weights, "every").tocoo()
        own = masses[means.row]
        centre = np.bincount(means.col, own * means.data, len(weights)) / len(masses)
        present, spread = (
            np.bincount(means.col, each, len(weights))
            for each in (own, own * (means.data - centre[means.col]) ** 2)
        )
        absent = np.where(self.counts < len(masses), np.maximum(len(masses) - present, 0), 0)
        total: Floats = within + spread + absent * centre**2
        return total

    def observed(self, weights: Floats) -> Floats:
        total: Floats = self._means(weights, "target").sum(axis=0)
        return total

    def expected(self, weights: Floats) -> sparse.csr_array:
        """Shape (sentences, properties): the mean in all the sentence's parses, times its mass."""
        means = self._means(weights, "every")
        means.data *= np.repeat(self._masses(weights)[0], np.diff(means.indptr))
        return means

    def tilted(self, weights: Floats, changes: Sequence[Floats]) -> Floats:
        """For each change to the weights, the expected properties if the normalisers stayed as they are."""
        masses, before = self._masses(weights)[0], self._log_sums(weights)
        moved = (weights + each for each in changes)
        return np.array(
            [
                self._summed(_expected, each, masses * np.exp(self._log_sums(each) - before))[1]
                for each in moved
            ]
        )

    def best_scores(self, weights: Floats) -> Floats:
        """For each sentence, without a tagger's scores."""
        return np.concatenate(
            [
                block.summaries(task.numbers, task.by_name(block), offsets=False)[1, 0]
                for block, task in self._tasks(weights)
            ]
        )

    @cached_property
    def has_negatives(self) -> bool:
        entries = (each.entries for each in self.sentences)
        return any((values[self._places[columns] >= 0] < -1e-12).any() for columns, values in entries)

    def _masses(self, weights: Floats) -> tuple[Floats, float]:
        """Also what the loss has beyond the conditional one: the negative log probability of the sentences."""
        size = len(self.sentences)
        if not self.is_joint:
            return np.ones(size), 0.0
        logs = self._log_sums(weights)
        logs -= logs.max()
        logs -= np.log(np.exp(logs).sum())
        return size * np.exp(logs), -float(logs.sum())

    def _log_sums(self, weights: Floats) -> Floats:
        return np.concatenate(list(self._each(_log_sums, self._tasks(weights))))

    def _means(self, weights: Floats, root: str) -> sparse.csr_array:
        rows, places, kept = self._entries
        found = [
            block.expectations(task.numbers, task.by_name(block), root)
            for block, task in self._tasks(weights)
        ]
        shape = len(self.sentences), len(self.columns)
        return sparse.csr_array((np.concatenate(found)[kept], (rows, places)), shape=shape)

    @cached_property
    def _entries(self) -> tuple[Any, Integers, Any]:
        """The sentence and the place of each entry that has a weight, and which of all the entries those are."""
        parts = [self._places[each.columns] for each in self.sentences]
        rows, places = np.repeat(np.arange(len(parts)), list(map(len, parts))), np.concatenate(parts)
        return rows[places >= 0], places[places >= 0], places >= 0

    def _summed(
        self, function: Callable[[Block, _Task], tuple[float, Floats]], weights: Floats, masses: Floats
    ) -> tuple[float, Floats]:
        value, vector = 0.0, np.zeros(len(weights))
        results = self._each(function, self._tasks(weights, masses))
        # Shards are summed in order, so the result does not depend on threads or workers.
        for shard, (number, part) in zip(self.shards, results, strict=True):
            value += number
            np.add.at(vector, self._weighed[shard.block].places, part)
        return value, vector

    def _tasks(self, weights: Floats, masses: Floats | None = None) -> Iterator[tuple[Block, _Task]]:
        first = 0
        for block, numbers, _ in self.shards:
            names, places = self._weighed[block]
            own = np.zeros(0) if masses is None else masses[first : first + len(numbers)]
            yield block, _Task(numbers, names, weights[places], own, first)
            first += len(numbers)

    def _each(
        self, function: Callable[[Block, _Task], Any], tasks: Iterator[tuple[Block, _Task]]
    ) -> Iterator[Any]:
        shards = self.shards
        if self.cluster:
            yield from self.cluster.each(function, list(tasks))
        elif self.threads > 1 and len(shards) > 1 and sum(each.terms for each in shards) > _TERMS_FOR_THREADS:
            # Each result wakes this thread, which takes the lock from the others, so they report seldom.
            size = -(-len(shards) // (_RUNS_PER_THREAD * self.threads))
            runs = (list(islice(tasks, size)) for _ in range(0, len(shards), size))
            with ThreadPoolExecutor(self.threads) as threads:
                yield from chain.from_iterable(threads.map(lambda run: list(starmap(function, run)), runs))
        else:
            yield from starmap(function, tasks)
