"""Estimating a model."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Any

from subg.formats.evalb import USUAL, Conventions
from subg.grammar.grammar import Grammar
from subg.learning import informative
from subg.learning.checkpoint import Checkpoint
from subg.learning.corpus import Corpus
from subg.learning.estimation import Estimator, Fit, Recipe, split
from subg.learning.examples import Data, Example, read_examples
from subg.learning.model import Model
from subg.plugins import DEFAULT_ORDERING, Deferred
from subg.support.errors import SubgError
from subg.support.files import StrPath
from subg.support.limits import applying, in_force


def train(
    grammar: Grammar | None,
    data: Data,
    *,
    dev: Data | None = None,
    sample: str | None = None,
    checkpoint: StrPath | None = None,
    **choices: Any,
) -> Model:
    """Maximise the regularized likelihood of labelled data, and warn if the optimum is not reached.

    The `choices` are features, regularizer, optimizer, labels, likelihood, max_words, cutoff, tune, jobs,
    scheduler, cache, plugins and progress. N-best lists and stored forests need no grammar.
    """
    recipe = Recipe.of(grammar, **choices)
    recipe, corpus, examples = recipe.prepared(lambda: examples_of(data, grammar, recipe))
    held_out = examples_of(dev, grammar, recipe) if dev else []
    return train_on(
        recipe, corpus, examples, held_out, grammar, sample, Path(checkpoint) if checkpoint else None
    )


def examples_of(
    data: Data, grammar: Grammar | None, recipe: Recipe, conventions: Conventions = USUAL
) -> list[Example]:
    ordering = grammar.parser.ordering if grammar else Deferred(recipe.plugins, "ordering", DEFAULT_ORDERING)
    limits = grammar.parser.limits if grammar else in_force()
    with applying(limits):
        return read_examples(data, grammar, ordering, limits, conventions)


def train_on(
    recipe: Recipe,
    corpus: Corpus,
    examples: list[Example],
    held_out: list[Example],
    grammar: Grammar | None,
    sample: str | None = None,
    checkpoint: Path | None = None,
) -> Model:
    if sample and recipe.tune:
        raise SubgError("the informative sample takes the place of tuning", hint="choose --sample or --tune")
    if sample and not held_out:
        examples, held_out = split(examples)
    places, dev = corpus.add(examples, recipe.progress), corpus.add(held_out, recipe.progress)
    kept = Checkpoint(checkpoint) if checkpoint else None
    estimator = Estimator(recipe, corpus, kept)
    with kept.kept_if_interrupted() if kept else contextlib.nullcontext():
        if sample:
            gradable = informative.gradable(examples, corpus, places)
            fit = informative.search(estimator, gradable, corpus.usable(dev), sample)
        else:
            fit = estimator.estimate(places, dev)
    fit.record["sentences"] = corpus.tally(places)
    fit.record.update(corpus.misfits([*places, *dev]))
    if dev:
        fit.record["held_out"] = corpus.tally(dev)
    if kept and kept.was_used:
        fit.record["resumed"] = True
    return model_of(fit, recipe, corpus, grammar)


def model_of(fit: Fit, recipe: Recipe, corpus: Corpus, grammar: Grammar | None) -> Model:
    weights = {name: each for name, each in zip(corpus.columns, fit.weights.tolist(), strict=False) if each}
    source = {"grammar": grammar.name, "fingerprint": grammar.fingerprint} if grammar else {}
    record = {**source, "labels": recipe.labels, "cutoff": recipe.cutoff, **fit.record}
    return Model(weights, corpus.templates.choices, plugins=recipe.plugins, training=record)
