"""Scoring a model on labelled data, and cross-validating a recipe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from subg.chart.parser import Grammar
from subg.errors import DataError
from subg.learning import measures
from subg.learning.corpus import Corpus, describe, score
from subg.learning.estimation import Estimator, Recipe
from subg.learning.examples import Data, Example
from subg.learning.model import Model
from subg.learning.training import examples_of, model_of


def evaluate(model: Model, data: Data, *, grammar: Grammar | None = None, **choices: Any) -> dict[str, Any]:
    """The figures of `subg eval --json`. The `choices` are those of `train` that do not shape a model."""
    recipe = Recipe(**{"labels": model.training.get("labels", "exact"), **choices, "features": ()})
    return evaluate_on(model, recipe, examples_of(data, grammar, recipe))


def cross_validate(grammar: Grammar | None, data: Data, folds: int = 10, **choices: Any) -> dict[str, Any]:
    """As `evaluate`, with each sentence scored by a model of the other folds. The `choices` are those of `train`."""
    recipe = Recipe.of(grammar, **choices)
    return cross_validate_on(recipe, recipe.corpus(), examples_of(data, grammar, recipe), folds)


def evaluate_on(model: Model, recipe: Recipe, examples: Sequence[Example]) -> dict[str, Any]:
    corpus = recipe.corpus()
    corpus.templates = model._templates
    return _report(recipe, corpus, examples, [(corpus.add(examples, recipe.progress), model)])


def cross_validate_on(
    recipe: Recipe, corpus: Corpus, examples: Sequence[Example], folds: int
) -> dict[str, Any]:
    if not 2 <= folds <= len(examples):
        raise DataError(f"there must be from 2 to {len(examples)} folds, one for each sentence at most")
    places, estimator = corpus.add(examples, recipe.progress), Estimator(recipe, corpus)
    parts = []
    for fold in range(folds):
        recipe.progress("Folds", fold, folds)
        fit = estimator.estimate([place for place in places if place % folds != fold])
        parts.append((places[fold::folds], model_of(fit, recipe, corpus, None)))
    return {**_report(recipe, corpus, examples, parts), "folds": folds}


def _report(
    recipe: Recipe, corpus: Corpus, examples: Sequence[Example], parts: Sequence[tuple[range, Model]]
) -> dict[str, Any]:
    counts: dict[str, list[list[measures.Counts]]] = {}
    scores = []
    for places, model in parts:
        scores.append(
            score(corpus.usable(places), np.array([model.weights.get(name, 0.0) for name in corpus.columns]))
        )
        short = [place for place in places if not corpus.is_too_long(examples[place])]
        for place, measured in zip(short, _measured(corpus, examples, model, short), strict=True):
            recipe.progress("Scoring", place, len(examples))
            for name, found in measured.items():
                counts.setdefault(name, []).append(found)
    correct, losses = map(np.concatenate, zip(*scores, strict=True))
    tally = corpus.tally(range(len(examples)))
    if not len(correct) and not counts:
        raise DataError(f"there is nothing to score in {describe(tally)}")
    baseline = score(corpus.usable(range(len(examples))), np.zeros(len(corpus.columns)))
    return {
        "sentences": len(correct),
        "correct": float(correct.sum()),
        "correct_interval": measures.interval(float, correct) if len(correct) else [0.0, 0.0],
        "neg_log_likelihood": float(losses.sum()),
        "baseline_correct": float(baseline.correct.sum()),
        "baseline_neg_log_likelihood": float(baseline.losses.sum()),
        "outcomes": tally,
        "full_parses": sum(corpus.is_full),
        **{name: measures.summarize(each) for name, each in counts.items()},
    }


def _measured(
    corpus: Corpus, examples: Sequence[Example], model: Model, places: Sequence[int]
) -> Iterator[dict[str, list[measures.Counts]]]:
    labels = corpus.labels

    def measure(place: int) -> dict[str, list[measures.Counts]]:
        return measures.measure(examples[place], model, labels, place)

    def lost(place: int, _: str) -> dict[str, list[measures.Counts]]:
        """It counts as a sentence without a parse."""
        corpus.outcomes[place], corpus.is_full[place] = "lost", False
        return measures.unanswered(examples[place])

    locally = any(each.needs_files for each in examples)
    with corpus.workers.map(measure, places, lost, locally=locally) as results:
        yield from results
