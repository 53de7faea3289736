"""Estimation on packed forests against estimation on lists of their parses, as ambiguity grows."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from subg.experiments.comparisons import Record
from subg.inference.forest import Forest
from subg.learning.blocks import Block, Sentence, joined
from subg.learning.corpus import describe
from subg.learning.encoding import Encoder
from subg.learning.estimation import Estimator, Recipe
from subg.learning.examples import Example
from subg.learning.labelling import Labelling
from subg.learning.templates import Values
from subg.support.errors import DataError


class _Enumerator(Encoder):
    def forest(self, forest: Forest, values: Callable[[Hashable], Values]) -> int:
        parses = forest.weighted(lambda _: 0.0).parses()
        return self.listing([list(map(values, parse.fragments)) for parse in parses])


class _Estimate(NamedTuple):
    weights: dict[str, float]
    size: int
    seconds: float


def compare_packing(
    recipe: Recipe, examples: Sequence[Example], each_band: int, most: int
) -> Iterator[Record]:
    """A row for each power of ten in the number of parses, from its first sentences.

    A band is enumerated if none of those has more than `most` parses.
    """
    corpus = recipe.corpus()
    places = corpus.add(examples, recipe.progress)
    bands: dict[int, list[Example]] = {}
    for example, sentence in zip(examples, corpus.sentences, strict=True):
        if sentence and sentence.has_target:
            bands.setdefault(_power_of_ten(sentence), []).append(example)
    if not bands:
        raise DataError(f"there is nothing to learn from in {describe(corpus.tally(places))}")

    for done, (power, members) in enumerate(sorted(bands.items())):
        recipe.progress("Estimating", done, len(bands))
        # Both ways start from parsed sentences, so parsing is not timed.
        parsed = [_parsed(each) for each in members[:each_band]]
        counts = [each.forest().count() for each in parsed]
        if not done:
            _estimate(recipe, parsed, Encoder)  # Nor are imports and compilation.
        packed = _estimate(recipe, parsed, Encoder)
        listed = _estimate(recipe, parsed, _Enumerator) if max(counts) <= most else None
        yield {
            "at_least": max(2, 10**power),
            "sentences": len(parsed),
            "median_parses": statistics.median_low(counts),
            "packed_bytes": packed.size,
            "enumerated_bytes": listed and listed.size,
            "packed_seconds": packed.seconds,
            "enumerated_seconds": listed and listed.seconds,
            "weight_difference": listed
            and max(
                abs(packed.weights.get(name, 0) - listed.weights.get(name, 0))
                for name in packed.weights | listed.weights
            ),
        }


def _power_of_ten(sentence: Sentence) -> int:
    """With no weights, Z is the number of parses."""
    log_z = sentence.block.summaries(
        np.array([sentence.number]), np.zeros(sentence.block.width), offsets=False
    )[0, 0, 0]
    return int(log_z / math.log(10) + 1e-12)


def _parsed(example: Example) -> Example:
    forest = example.forest()
    return replace(example, forest=lambda: forest)


def _estimate(recipe: Recipe, examples: Sequence[Example], encoder: type[Encoder]) -> _Estimate:
    """In this process and without the cache. A few sentences are too few for a cut-off."""
    recipe = replace(recipe, scheduler=None, cutoff=1, progress=lambda *_: None)
    corpus, started = recipe.corpus(), time.perf_counter()
    labelling = Labelling(corpus.templates, corpus.labels, corpus.grading, encoder)
    block = Block(joined(labelling.encode(each, number) for number, each in enumerate(examples)))
    estimator = Estimator(recipe, corpus)
    objective = estimator.objective(block.placed(corpus.columns))
    weights = estimator.fit(objective, recipe.settled("regularizer", recipe.regularizer)).weights
    size, seconds = sum(np.asarray(each).nbytes for each in block.arrays), time.perf_counter() - started
    return _Estimate(dict(zip(corpus.columns, weights.tolist(), strict=True)), size, seconds)
