"""Scoring a model on labelled data, and cross-validating a recipe."""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from subg.formats.evalb import Conventions, chosen_conventions
from subg.grammar.grammar import Grammar
from subg.learning import measures
from subg.learning.corpus import Corpus, Scores, describe, score
from subg.learning.estimation import Estimator, Recipe
from subg.learning.examples import Data, Example
from subg.learning.model import Model, nothing_shared
from subg.learning.scoring import Scorer
from subg.learning.training import examples_of, model_of
from subg.support.arguments import expect, expect_count
from subg.support.errors import DataError, warn


def evaluate(model: Model, data: Data, *, grammar: Grammar | None = None, **choices: Any) -> dict[str, Any]:
    """The figures of `subg eval --json`. The `choices` are those of `train` that do not shape a model.

    The further choices `punctuation`, `wrappers` and `evalb` say which brackets count.
    """
    expect(model, Model, "model", "a subg.Model")
    expect(grammar, Grammar | None, "grammar", "a subg.Grammar, or None")
    conventions = _conventions(choices)
    recipe = Recipe.of(None, **{"labels": model.training.get("labels", "exact"), **choices, "features": ()})
    return evaluate_on(model, recipe, examples_of(data, grammar, recipe, conventions))


def cross_validate(grammar: Grammar | None, data: Data, folds: int = 10, **choices: Any) -> dict[str, Any]:
    """As `evaluate`, with each sentence scored by a model of the other folds. The `choices` are those of `train`."""
    expect_count(folds, "folds")
    conventions = _conventions(choices)
    recipe = Recipe.of(grammar, **choices)
    return cross_validate_on(*recipe.prepared(lambda: examples_of(data, grammar, recipe, conventions)), folds)


def _conventions(choices: dict[str, Any]) -> Conventions:
    """Takes them out of the choices."""
    return chosen_conventions(*(choices.pop(name, None) for name in ("evalb", "punctuation", "wrappers")))


def evaluate_on(model: Model, recipe: Recipe, examples: Sequence[Example]) -> dict[str, Any]:
    return compare_on([model], recipe, examples)[0]


def compare_on(models: Sequence[Model], recipe: Recipe, examples: Sequence[Example]) -> list[dict[str, Any]]:
    """A report on each, from one pass over the examples. The models must have the same templates."""
    corpus = recipe.corpus()
    corpus.templates = models[0].templates
    scorer = Scorer(corpus, examples, recipe.progress, models)
    if corpus.usable(scorer.places) and any(
        corpus.columns.keys().isdisjoint(each.weights) for each in models
    ):
        warn(nothing_shared())
    return _reports(corpus, scorer, [(scorer.places, models)])


def cross_validate_on(
    recipe: Recipe, corpus: Corpus, examples: Sequence[Example], folds: int
) -> dict[str, Any]:
    if not 2 <= folds <= len(examples):
        raise DataError(f"there must be from 2 to {len(examples)} folds, one for each sentence at most")
    scorer = Scorer(corpus, examples, recipe.progress)
    places, estimator = scorer.places, Estimator(recipe, corpus)
    parts = []
    for fold in range(folds):
        recipe.progress("Folds", fold, folds)
        fit = estimator.estimate([place for place in places if place % folds != fold])
        parts.append((places[fold::folds], [model_of(fit, recipe, corpus, None)]))
    return {**_reports(corpus, scorer, parts)[0], "folds": folds}


def _reports(
    corpus: Corpus, scorer: Scorer, parts: Sequence[tuple[range, Sequence[Model]]]
) -> list[dict[str, Any]]:
    """Each part of the examples has its own model for each report."""
    counts: dict[str, list[list[measures.Counts]]] = {}
    scores = []
    for places, models in parts:
        for measured in scorer.measure(places, models):
            for name, found in measured.items():
                counts.setdefault(name, []).append(found)
        vectors = (np.array([each.weights.get(name, 0.0) for name in corpus.columns]) for each in models)
        scores.append([score(corpus.usable(places), each) for each in vectors])
    reports: list[dict[str, Any]] = []
    for number, own in enumerate(zip(*scores, strict=True)):
        bounds = itemgetter(0, number + 2, 1)  # In the order of BOUNDS.
        picked = {name: [list(bounds(each)) for each in found] for name, found in counts.items()}
        reports.append(_report(corpus, own, picked))
        reports[-1]["pruned"] = scorer.pruned
        if "dependencies" in counts:
            reports[-1]["dependencies"]["sampled"] = scorer.sampled
    return reports


def _report(
    corpus: Corpus, scores: Sequence[Scores], counts: dict[str, list[list[measures.Counts]]]
) -> dict[str, Any]:
    correct, losses = map(np.concatenate, zip(*scores, strict=True))
    tally = corpus.tally(places := range(len(corpus.outcomes)))
    if not len(correct) and not counts:
        raise DataError(f"there is nothing to score in {describe(tally)}")
    baseline = score(corpus.usable(places), np.zeros(len(corpus.columns)), offsets=False)
    return {
        "sentences": len(correct),
        "correct": float(correct.sum()),
        "correct_interval": measures.interval(float, correct) if len(correct) else [0.0, 0.0],
        "neg_log_likelihood": float(losses.sum()),
        "baseline_correct": float(baseline.correct.sum()),
        "baseline_neg_log_likelihood": float(baseline.losses.sum()),
        "outcomes": tally,
        **corpus.misfits(places),
        "full_parses": sum(corpus.is_full),
        **{
            name: (measures.summarize_attachment if name == "attachment" else measures.summarize)(each)
            for name, each in counts.items()
        },
    }
