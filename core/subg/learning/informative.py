"""Osborne's search for an informative sample: more parses of each sentence, until accuracy turns down."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from subg.inference.forest import Forest
from subg.learning.blocks import Sentence
from subg.learning.bracketing import Counted, bracketed
from subg.learning.brackets import Reference
from subg.learning.corpus import Corpus, score
from subg.learning.encoding import ABSENT, Encoded, Encoder, Roots
from subg.learning.estimation import Estimator, Fit, require_held_out
from subg.learning.examples import Example, Place
from subg.learning.graded import Grading
from subg.learning.keys import combined
from subg.learning.templates import OFFSET, Templates, Values
from subg.support.errors import DataError, SubgError

SAMPLERS = ("uniform", "model", "reference")
SIZES = (2, 3, 5, 10, 20, 50, 100, 200, 500, 1000)

Fragments = list[Hashable]


def gradable(examples: Sequence[Example], corpus: Corpus, places: range) -> list[Example]:
    """Those that have several parses and a label. `places` are theirs in the corpus."""
    outcomes = ("used", "all_fit", "no_fitting_parse", *["unambiguous"] * corpus.is_joint)
    return [each for each, place in zip(examples, places, strict=True) if corpus.outcomes[place] in outcomes]


def search(
    estimator: Estimator,
    examples: Sequence[Example],
    held_out: Sequence[Sentence],
    sampler: str,
    *,
    sizes: Sequence[int] = SIZES,
    whole_curve: bool = False,
) -> Fit:
    """The best fit, with the accuracy at each size in its record."""
    if sampler not in SAMPLERS:
        raise SubgError(f"no sampling named {sampler}", hint=f"there are {', '.join(SAMPLERS)}")
    require_held_out(held_out)
    for example in examples:
        if not example.tree and not example.scores:
            raise DataError(f"{example.where} has no tree or scores to grade sampled parses by")
    recipe, corpus = estimator.recipe, estimator.corpus
    regularizer = recipe.settled("regularizer", recipe.regularizer)
    curve: list[dict[str, Any]] = []
    fits: list[Fit] = []
    for size in sizes:
        is_weighted = bool(fits) and sampler == "model"
        weights = dict(zip(corpus.columns, fits[-1].weights.tolist(), strict=False)) if is_weighted else {}
        sentences = _samples(
            estimator,
            examples,
            _Sampling(corpus.templates, corpus.grading, sampler, size, weights, corpus.is_joint),
        )
        # One term of each is its target.
        parses = sum(each.block.terms[each.number] - 1 for each in sentences)
        if curve and parses == curve[-1]["parses"]:
            break
        fits.append(estimator.fit(estimator.objective(sentences), regularizer))
        correct, losses = score(held_out, fits[-1].weights)
        figures = {"accuracy": float(correct.mean()), "neg_log_likelihood": float(losses.sum())}
        curve.append({"size": size, "parses": parses, **figures})
        if len(curve) > 1 and curve[-1]["accuracy"] < curve[-2]["accuracy"] and not whole_curve:
            break
    best = max(range(len(fits)), key=lambda place: curve[place]["accuracy"])
    return Fit(
        fits[best].weights,
        {**fits[best].record, "sampling": sampler, "size": curve[best]["size"], "curve": curve},
    )


def _samples(estimator: Estimator, examples: Sequence[Example], sampling: _Sampling) -> list[Sentence]:
    def tell(done: int) -> None:
        estimator.recipe.progress(f"Sampling {sampling.size} parses", done, len(examples))

    # The draws from a model serve no other run. The others depend on each example's place, which is its seed.
    method = (
        None
        if sampling.weights
        else combined(sampling.sampler, str(sampling.size), *(each.key for each in examples))
    )
    return [
        each for each in estimator.corpus.build(examples, sampling.encode, method, tell) if each.is_usable
    ]


class _Sampling(NamedTuple):
    templates: Templates
    grading: Grading
    sampler: str
    size: int
    weights: dict[str, float]
    is_joint: bool = False

    def encode(self, example: Example, seed: int) -> Encoded:
        """The sentence as a list of distinct parses, with the reference distribution over those alone."""
        weights = self.weights and {**self.weights, OFFSET: 1.0}
        forest = self.templates.refine(example.forest())
        if example.tree and not example.scores:
            forest, bracket_of = bracketed(forest, reference := Reference(example.tree))

        def values(fragment: Hashable) -> Values:
            return () if isinstance(fragment, Counted) else self.templates.row(fragment)

        def credit(fragments: Fragments) -> float:
            if example.scores:
                return next(example.scores[each.number] for each in fragments if isinstance(each, Place))
            return self.grading.credit(reference, filter(None, map(bracket_of, fragments)))

        def model(fragment: Hashable) -> float:
            return sum(weights.get(name, 0.0) * value for name, value in values(fragment)) if weights else 0.0

        forest = forest.weighted(model)
        if forest.count() <= self.size:
            parses = [parse.fragments for parse in forest.parses()]
        else:
            most = (max(example.scores) if example.scores else sum(self.grading)) or 1
            is_graded = self.sampler == "reference"
            parses = _distinct(
                forest, self.size, seed, lambda each: credit(each) / most if is_graded else 1.0
            )
        credits = list(map(credit, parses))
        if len(parses) < (1 if self.is_joint else 2) or not (total := sum(credits)) > 0:
            return Encoded("no_fitting_parse")
        encoder, rows = Encoder(), [list(map(values, fragments)) for fragments in parses]
        every = encoder.listing(rows)
        target = encoder.mean(
            (row, each / total) for own, each in zip(rows, credits, strict=True) for row in own
        )
        return encoder.finished("used", True, Roots(every, ABSENT, target))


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
