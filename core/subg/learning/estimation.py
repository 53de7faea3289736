"""Fitting weights with a chosen regularizer and optimizer, and tuning the regularizer's strength."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from subg.errors import DataError, PluginError, SubgError, did_you_mean
from subg.learning.checkpoint import Checkpoint
from subg.learning.corpus import Corpus, Progress, Sentence, describe, score
from subg.learning.graded import Grading
from subg.learning.objective import Objective
from subg.learning.shards import Floats
from subg.learning.templates import Templates
from subg.plugins import Choice, Plugins

DEFAULT_FEATURES = ("rule", "attribute-value", "function", "head-to-head")
LABELS = ("exact", "partial", "graded")

_TUNING_STEP = 3.0
_MOST_TUNING_STEPS = 6


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The choices that go into a model. Its fields are the keyword arguments of `train`."""

    features: Sequence[str] = DEFAULT_FEATURES
    regularizer: str = "gaussian"
    optimizer: str | None = None
    """By default L-BFGS, or OWL-QN if the regularizer has an L1 part."""
    labels: str = "exact"
    """With options for graded labels, as in `graded:crossing=0:recall=2`."""
    max_words: int | None = None
    cutoff: int = 1
    tune: bool = False
    plugins: Plugins = field(default_factory=Plugins)
    progress: Progress = lambda *_: None

    def corpus(self) -> Corpus:
        """An empty corpus. Every choice is checked now, before any long work."""
        self.settled("regularizer", self.regularizer)
        self.settled("optimizer", self.optimizer or "lbfgs")
        labels = Choice.read(self.labels)
        if labels.name not in LABELS:
            raise SubgError(
                f"no labels named {labels.name}",
                hint=did_you_mean(labels.name, LABELS) or f"there are {', '.join(LABELS)}",
            )
        try:
            grading = Grading(**{name: float(value) for name, value in labels.options.items()})
        except (TypeError, ValueError):
            grading = Grading(-1)
        if not min(grading) >= 0 or (labels.options and labels.name != "graded"):
            raise SubgError(
                "only graded labels have options: crossing, precision and recall, which are not negative"
            )
        features = self.features.split(",") if isinstance(self.features, str) else self.features
        return Corpus(Templates(features, self.plugins), labels.name, grading, self.max_words)

    def settled(self, kind: str, text: str) -> Choice:
        choice = Choice.read(text)
        return self.plugins.find(kind, choice.name).settle(choice.options)


class Fit(NamedTuple):
    weights: Floats
    """By the corpus's columns."""
    record: dict[str, Any]


class Estimator:
    def __init__(self, recipe: Recipe, corpus: Corpus) -> None:
        self.recipe = recipe
        self.corpus = corpus

    def estimate(self, places: Sequence[int], dev: Sequence[int] = (), checkpoint: Path | None = None) -> Fit:
        """Tune on `dev` if there is any; else, if the recipe says so, on every fifth sentence."""
        sentences = self.corpus.usable(places)
        if not any(each.target for each in sentences):
            raise DataError(f"there is nothing to learn from in {describe(self.corpus.tally(places))}")
        regularizer = self.recipe.settled("regularizer", self.recipe.regularizer)
        record: dict[str, Any] = {}
        if dev or self.recipe.tune:
            training, held_out = (sentences, self.corpus.usable(dev)) if dev else split(sentences)
            regularizer, record["tuning"] = self._tune(training, held_out, regularizer)
        fit = self.fit(self.objective(sentences), regularizer, checkpoint)
        return Fit(fit.weights, {**fit.record, **record, "sentences": self.corpus.tally(places)})

    def objective(self, sentences: Sequence[Sentence]) -> Objective:
        if not any(each.target for each in sentences):
            raise DataError("there are too few sentences to hold some out")
        objective = Objective(sentences, list(self.corpus.columns), self.recipe.cutoff)
        if not objective.properties.names:
            raise DataError(
                "no property is left to weigh", hint="choose other --features, or a lower --cutoff"
            )
        return objective

    def fit(self, objective: Objective, regularizer: Choice, path: Path | None = None) -> Fit:
        plugins = self.recipe.plugins
        objective._regularizer = plugins.function("regularizer", regularizer)
        has_l1 = bool(np.any(objective.l1))
        optimizer = self.recipe.settled(
            "optimizer", self.recipe.optimizer or ("owl-qn" if has_l1 else "lbfgs")
        )
        if has_l1 and not _handles_l1(plugins.find("optimizer", optimizer.name).value):
            able = " or ".join(
                each.name for each in plugins.components("optimizer") if _handles_l1(each.value)
            )
            message = (
                f"{optimizer.name} needs a smooth objective, and {regularizer.name} has a corner at zero"
            )
            raise PluginError(message, hint=f"use {able}")

        record: dict[str, Any] = {"regularizer": str(regularizer), "optimizer": str(optimizer)}
        checkpoint = path and Checkpoint(path, objective, f"{record} {self.recipe.labels}")
        if checkpoint and (earlier := checkpoint.recall()) is not None:
            objective.start, record["resumed"] = earlier, True
        evaluations = count(1)

        def watch(weights: Floats, value: float) -> None:
            if checkpoint:
                checkpoint.note(weights, value)
            self.recipe.progress("Optimizing", next(evaluations), None)

        objective._watch = watch
        with checkpoint.kept_if_interrupted() if checkpoint else contextlib.nullcontext():
            weights = np.asarray(plugins.function("optimizer", optimizer)(objective))
        if (
            weights.shape != objective.start.shape
            or weights.dtype.kind not in "fi"
            or not np.isfinite(weights).all()
        ):
            raise PluginError(f"the optimizer {optimizer.name} must return a finite weight for each property")
        objective.start = weights.astype(np.float64)
        return Fit(objective._spread(objective.start, len(self.corpus.columns)), record)

    def _tune(
        self, training: Sequence[Sentence], held_out: Sequence[Sentence], first: Choice
    ) -> tuple[Choice, list[dict[str, Any]]]:
        """Scale the strength up or down for as long as the held-out loss falls."""
        option = next((name for name, value in first.options.items() if isinstance(value, float)), None)
        if option is None:
            return first, []
        if not any(each.right for each in held_out):
            raise DataError("the held-out data has no ambiguous sentence with a right parse")
        objective = self.objective(training)
        tried: dict[int, dict[str, Any]] = {}

        def choice(step: int) -> Choice:
            return Choice(
                first.name,
                {**first.options, option: float(f"{float(first.options[option]) * _TUNING_STEP**step:.3g}")},
            )

        def loss(step: int) -> float:
            if step not in tried:
                correct, losses = score(held_out, self.fit(objective, choice(step)).weights)
                tried[step] = {
                    option: choice(step).options[option],
                    "accuracy": correct.mean(),
                    "neg_log_likelihood": losses.sum(),
                }
            return float(tried[step]["neg_log_likelihood"])

        best, direction = 0, 1 if loss(0) > loss(1) else -1
        while abs(best) < _MOST_TUNING_STEPS and loss(best + direction) < loss(best):
            best += direction
        return choice(best), [
            {name: float(value) for name, value in tried[step].items()} for step in sorted(tried)
        ]


def split(items: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Most items, and every fifth."""
    return [each for place, each in enumerate(items) if place % 5 != 4], list(items[4::5])


def _handles_l1(optimizer: object) -> bool:
    return bool(getattr(optimizer, "handles_l1", False))
