"""Ways to choose trees from a forest in which a tree's probability is spread over many parses.

Finding the most probable tree exactly is NP-hard, so each decoder is a way round that.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import islice

import subg

Weighed = tuple[subg.Parse, float]

_BATCH = 100


def derivation(forest: subg.Forest, count: int) -> list[subg.Parse]:
    """The most probable derivations, of which several may have one tree."""
    return list(islice(forest, count))


def monte_carlo(
    forest: subg.Forest, count: int, *, samples: int = 1000, error: float = 0.01, seed: int = 0
) -> list[tuple[subg.Parse, float, int, bool]]:
    """The commonest trees among random derivations."""
    if samples < 1 or not 0 <= error <= 1:
        raise ValueError("samples must be at least 1, and error must be from 0 to 1")
    seeds = random.Random(seed)
    firsts: dict[Hashable, subg.Parse] = {}
    tally: Counter[Hashable] = Counter()
    is_settled = False
    while tally.total() < samples and not is_settled:
        for parse in forest.sample(min(_BATCH, samples - tally.total()), seed=seeds.getrandbits(64)):
            firsts.setdefault(key := parse.outline, parse)
            tally[key] += 1
        is_settled = _chance_of_error(sorted(tally.values(), reverse=True)) < error
    # An error of 0 asks for all the samples, so nothing falls short.
    drawn, is_capped = tally.total(), error > 0 and not is_settled
    return [(firsts[key], times / drawn, drawn, is_capped) for key, times in tally.most_common(count)]


def _chance_of_error(tally: Sequence[int]) -> float:
    """In N draws, a tree of probability q keeps up with one of p at most (1 - (√p - √q)²)^N of the time.

    Frequencies stand in for the probabilities, and one rival that has not been drawn yet is allowed for.
    """
    drawn = sum(tally)
    leader, *rivals = (math.sqrt(times / drawn) for times in (*tally, 0))
    return sum((1 - (leader - rival) ** 2) ** drawn for rival in rivals)


def k_best(forest: subg.Forest, count: int, *, samples: int = 1000) -> list[Weighed]:
    """The trees with the most weight among the best derivations."""
    if samples < 1:
        raise ValueError("samples must be at least 1")
    firsts: dict[Hashable, subg.Parse] = {}
    sums: dict[Hashable, float] = {}
    for parse in islice(forest, samples):
        firsts.setdefault(key := parse.outline, parse)
        sums[key] = sums.get(key, 0.0) + parse.probability
    return [(firsts[key], min(1.0, sums[key])) for key in sorted(sums, key=lambda key: -sums[key])[:count]]


def minimum_risk(forest: subg.Forest, count: int, *, samples: int = 1000) -> list[Weighed]:
    """The tree with the fewest expected errors in brackets, and then those of k-best."""

    def weighed(parse: subg.Parse) -> Weighed:
        return parse, forest.probability(parse.tree) if parse.tree else parse.probability

    first = forest.minimum_risk()
    rivals = k_best(forest, count, samples=samples) if count > 1 else []
    others = [each for each, _ in rivals if each.outline != first.outline][: count - 1]
    return [weighed(first), *sorted(map(weighed, others), key=lambda each: -each[1])]


@subg.hookimpl
def register_decoders(register: subg.Register) -> None:
    register("derivation", derivation)
    register("monte-carlo", monte_carlo)
    register("k-best", k_best)
    register("minimum-risk", minimum_risk)
