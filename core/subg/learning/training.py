"""Estimating a model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from subg.chart.parser import Grammar
from subg.files import StrPath
from subg.learning import informative
from subg.learning.corpus import Corpus
from subg.learning.estimation import Estimator, Fit, Recipe, split
from subg.learning.examples import Data, Example, read_examples
from subg.learning.model import Model
from subg.limits import Limits
from subg.plugins import DEFAULT_ORDERING


def train(
    grammar: Grammar | None,
    data: Data,
    *,
    dev: Data | None = None,
    sample: str | None = None,
    checkpoint: StrPath | None = None,
    **choices: Any,
) -> Model:
    """Maximise the regularized conditional likelihood of labelled data.

    The `choices` are features, regularizer, optimizer, labels, max_words, cutoff, tune, plugins and progress.
    N-best lists and stored forests need no grammar.
    """
    recipe = Recipe(**choices)
    corpus = recipe.corpus()
    examples, held_out = (examples_of(each, grammar, recipe) if each else [] for each in (data, dev))
    return train_on(
        recipe, corpus, examples, held_out, grammar, sample, Path(checkpoint) if checkpoint else None
    )


def examples_of(data: Data, grammar: Grammar | None, recipe: Recipe) -> list[Example]:
    ordering = grammar._ordering if grammar else recipe.plugins.function("ordering", DEFAULT_ORDERING)
    return read_examples(data, grammar, ordering, grammar._limits if grammar else Limits())


def train_on(
    recipe: Recipe,
    corpus: Corpus,
    examples: list[Example],
    held_out: list[Example],
    grammar: Grammar | None,
    sample: str | None = None,
    checkpoint: Path | None = None,
) -> Model:
    estimator = Estimator(recipe, corpus)
    if sample and not held_out:
        examples, held_out = split(examples)
    places, dev = corpus.add(examples, recipe.progress), corpus.add(held_out, recipe.progress)
    if not sample:
        return model_of(estimator.estimate(places, dev, checkpoint), recipe, corpus, grammar)
    gradable = [
        each
        for each, outcome in zip(examples, corpus.outcomes, strict=False)
        if outcome in ("used", "all_fit", "no_fitting_parse")
    ]
    weights, record = informative.search(estimator, gradable, corpus.usable(dev), sample)
    return model_of(Fit(weights, {**record, "sentences": corpus.tally(places)}), recipe, corpus, grammar)


def model_of(fit: Fit, recipe: Recipe, corpus: Corpus, grammar: Grammar | None) -> Model:
    # Rounding leaves specks on properties that tell no parses apart.
    weights = {
        name: weight
        for name, weight in zip(corpus.columns, fit.weights.tolist(), strict=False)
        if abs(weight) > 1e-12
    }
    source = {"grammar": grammar.name, "fingerprint": grammar.fingerprint} if grammar else {}
    record = {**source, "labels": recipe.labels, "cutoff": recipe.cutoff, **fit.record}
    return Model(weights, corpus.templates.choices, plugins=recipe.plugins, training=record)
