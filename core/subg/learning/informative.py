"""Osborne's search for an informative sample: more parses of each sentence, until accuracy turns down."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from subg.errors import DataError, SubgError
from subg.inference.forest import Forest
from subg.learning.brackets import Reference
from subg.learning.corpus import Sentence, mean_row, score
from subg.learning.estimation import Estimator, Fit, require_held_out
from subg.learning.examples import Example, Place
from subg.learning.shards import Packed

SAMPLERS = ("uniform", "model", "reference")
SIZES = (2, 3, 5, 10, 20, 50, 100, 200, 500, 1000)

Fragments = list[Hashable]


def search(
    estimator: Estimator,
    examples: Sequence[Example],
    held_out: Sequence[Sentence],
    sampler: str,
    *,
    whole_curve: bool = False,
) -> Fit:
    """The best fit, with the accuracy at each size in its record."""
    if sampler not in SAMPLERS:
        raise SubgError(f"no sampling named {sampler}", hint=f"there are {', '.join(SAMPLERS)}")
    require_held_out(held_out)
    recipe, corpus = estimator.recipe, estimator.corpus
    regularizer = recipe.settled("regularizer", recipe.regularizer)
    curve: list[dict[str, Any]] = []
    fits: list[Fit] = []
    for size in SIZES:
        weights = dict(zip(corpus.columns, fits[-1].weights.tolist(), strict=False)) if fits else {}
        sentences = []
        for number, example in enumerate(examples):
            recipe.progress(f"Sampling {size} parses", number, len(examples))
            sentences += _sampled(estimator, example, sampler, size, weights, number)
        parses = sum(len(each.every.left) for each in sentences)
        if curve and parses == curve[-1]["parses"]:
            break
        fits.append(estimator.fit(estimator.objective(sentences), regularizer))
        curve.append(
            {
                "size": size,
                "parses": parses,
                "accuracy": float(score(held_out, fits[-1].weights).correct.mean()),
            }
        )
        if len(curve) > 1 and curve[-1]["accuracy"] < curve[-2]["accuracy"] and not whole_curve:
            break
    best = max(range(len(fits)), key=lambda place: curve[place]["accuracy"])
    return Fit(
        fits[best].weights,
        {**fits[best].record, "sampling": sampler, "size": curve[best]["size"], "curve": curve},
    )


def _sampled(
    estimator: Estimator, example: Example, sampler: str, size: int, weights: dict[str, float], seed: int
) -> list[Sentence]:
    """The sentence as a list of distinct parses, with the reference distribution over those alone."""
    corpus = estimator.corpus
    if not example.tree and not example.scores:
        raise DataError(f"{example.where} has no tree or scores to grade sampled parses by")
    forest, values = corpus.templates.refine(example.forest()), corpus.templates.values
    reference = example.tree and Reference(example.tree)

    def credit(fragments: Fragments) -> float:
        if example.scores:
            return next(example.scores[each.number] for each in fragments if isinstance(each, Place))
        assert reference
        return corpus.grading.credit(reference, fragments)

    def model(fragment: Hashable) -> float:
        return (
            sum(weights.get(name, 0.0) * value for name, value in values(fragment))
            if sampler == "model"
            else 0.0
        )

    forest = forest.weighted(model)
    if forest.count() <= size:
        parses = [parse.fragments for parse in forest.parses()]
    else:
        most = max(example.scores) if example.scores else sum(corpus.grading)
        parses = _distinct(
            forest, size, seed, lambda each: credit(each) / (most or 1) if sampler == "reference" else 1.0
        )
    credits = np.array(list(map(credit, parses)))
    if len(parses) < 2 or not credits.sum() > 0:
        return []
    rows = corpus.rows([pair for fragment in fragments for pair in values(fragment)] for fragments in parses)
    target = Packed.listing(mean_row(rows, credits / credits.sum()))
    return [Sentence(Packed.listing(rows), None, target, np.unique(rows.columns))]


def _distinct(forest: Forest, size: int, seed: int, acceptance: Any) -> list[Fragments]:
    """Draws with rejection, which turns uniform ones into draws from the reference distribution."""
    generator = random.Random(seed)
    found: dict[Hashable, Fragments] = {}
    for _ in range(20):
        for parse in forest.sample(size, seed=generator.getrandbits(32)):
            if generator.random() < acceptance(fragments := parse.fragments):
                found.setdefault(frozenset(Counter(fragments).items()), fragments)
            if len(found) == size:
                return list(found.values())
    return list(found.values())
