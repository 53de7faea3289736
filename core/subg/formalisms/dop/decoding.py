"""Choosing trees from a forest in which a tree's probability is spread over many parses.

Finding the most probable tree exactly is NP-hard, so each decoder is a way round that.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import islice

from subg.formalisms.dop.forest import outline, share_of
from subg.inference.forest import Forest
from subg.inference.parse import Parse
from subg.support.errors import SubgError, did_you_mean
from subg.support.limits import check_time, timed

DECODERS = ("derivation", "monte-carlo", "k-best", "minimum-risk")

_BATCH = 100


class Decoded(Parse):
    """A tree that a decoder chose. Its probability and score are the decoder's, and its fragments one parse's."""

    def __init__(self, parse: Parse, probability: float, log_z: float, samples: int | None = None) -> None:
        score = log_z + math.log(probability) if probability else parse.score
        super().__init__(parse._derivation, score, log_z, parse._solver)
        self.samples = samples
        """How many derivations were drawn, if any were."""
        self.standard_error = math.sqrt(probability * (1 - probability) / samples) if samples else None
        """That of the probability, if it was estimated from samples."""


def decode(
    forest: Forest, decoder: str, count: int = 1, *, samples: int = 1000, error: float = 0.01, seed: int = 0
) -> list[Decoded]:
    """Up to `count` parses, the chosen one first. Only the decoder `derivation` gives a tree twice.

    `samples` is the most derivations to draw or to list. Drawing stops sooner, once the chance
    that the commonest tree is not the most probable has fallen below `error`.
    """
    if decoder not in DECODERS:
        hint = did_you_mean(decoder, DECODERS) or f"there are {', '.join(DECODERS)}"
        raise SubgError(f"no decoder named {decoder}", hint=hint)
    if count < 1 or samples < 1 or not 0 <= error <= 1:
        raise SubgError("count and samples must be at least 1, and error must be from 0 to 1")
    forest._require_weight()
    with timed(forest._limits):
        if decoder == "derivation":
            return [
                Decoded(each, each.probability, forest.log_z()) for each in islice(forest.parses(), count)
            ]
        if decoder == "monte-carlo":
            return _monte_carlo(forest, count, samples, error, seed)
        if decoder == "k-best":
            return [Decoded(*each, forest.log_z()) for each in _summed(forest, samples)[:count]]
        return _minimum_risk(forest, count, samples)


def _summed(forest: Forest, most: int) -> list[tuple[Parse, float]]:
    """The trees of the best derivations, by the probability that those derivations give them."""
    firsts: dict[Hashable, Parse] = {}
    sums: dict[Hashable, float] = {}
    for parse in islice(forest.parses(), most):
        check_time()
        firsts.setdefault(key := outline(parse), parse)
        sums[key] = sums.get(key, 0.0) + parse.probability
    return [(firsts[key], min(1.0, sums[key])) for key in sorted(sums, key=lambda key: -sums[key])]


def _monte_carlo(forest: Forest, count: int, most: int, error: float, seed: int) -> list[Decoded]:
    seeds = random.Random(seed)
    firsts: dict[Hashable, Parse] = {}
    tally: Counter[Hashable] = Counter()
    while tally.total() < most:
        check_time()
        for parse in forest.sample(min(_BATCH, most - tally.total()), seed=seeds.getrandbits(64)):
            firsts.setdefault(key := outline(parse), parse)
            tally[key] += 1
        if _chance_of_error(sorted(tally.values(), reverse=True)) < error:
            break
    drawn = tally.total()
    return [
        Decoded(firsts[key], times / drawn, forest.log_z(), drawn) for key, times in tally.most_common(count)
    ]


def _chance_of_error(tally: Sequence[int]) -> float:
    """In N draws, a tree of probability q keeps up with one of p at most (1 - (√p - √q)²)^N of the time.

    Frequencies stand in for the probabilities, and one rival that has not been drawn yet is allowed for.
    """
    drawn = sum(tally)
    leader, *rivals = (math.sqrt(times / drawn) for times in (*tally, 0))
    return sum((1 - (leader - rival) ** 2) ** drawn for rival in rivals)


def _minimum_risk(forest: Forest, count: int, most: int) -> list[Decoded]:
    """After the tree of least risk come those of the best derivations. Each has its exact probability."""

    def weighed(parse: Parse) -> Decoded:
        return Decoded(
            parse, share_of(forest, parse.tree) if parse.tree else parse.probability, forest.log_z()
        )

    first = forest.minimum_risk()
    others = (
        [each for each, _ in _summed(forest, most) if outline(each) != outline(first)] if count > 1 else []
    )
    return [weighed(first), *sorted(map(weighed, others[: count - 1]), key=lambda each: -each.score)]
