"""Fitting weights with a chosen regularizer and optimizer, and tuning the regularizer's strength."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import count
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from subg.components import Choice, Given
from subg.grammar.grammar import Grammar
from subg.learning.blocks import Sentence
from subg.learning.checkpoint import Checkpoint
from subg.learning.corpus import Corpus, Progress, Scores, describe, score
from subg.learning.defaults import grammar_defaults
from subg.learning.encoding import Floats, Mask
from subg.learning.examples import Example
from subg.learning.graded import Grading
from subg.learning.objective import Objective
from subg.learning.optimum import Outcome, has_true_gradient, minimize
from subg.learning.store import Store
from subg.learning.templates import Templates
from subg.learning.tuning import Search, factors_of, strength_of, templates_among
from subg.plugins import Deferred, Plugins, component_for, or_installed
from subg.support.arguments import expect
from subg.support.errors import DataError, PluginError, SubgError, did_you_mean, warn
from subg.workers.batches import Workers

DEFAULT_FEATURES = ("rule", "attribute-value", "function", "head-to-head", "word-classes")
LIST_FEATURES = ("rule", "span", "boundaries", "right-branching")
"""The default for n-best lists, which have no packing to lose and no feature structures."""
LABELS = ("exact", "partial", "graded")
LIKELIHOODS = ("conditional", "joint")


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The choices that go into a model. Its fields are the keyword arguments of `train`."""

    features: Given | Sequence[Given] = DEFAULT_FEATURES
    regularizer: Given = "gaussian"
    optimizer: Given | None = None
    """By default L-BFGS, or OWL-QN if the regularizer has an L1 part."""
    labels: str = "exact"
    """With options for graded labels, as in `graded:crossing=0:recall=2`."""
    likelihood: str = "conditional"
    """Each sentence has its own normaliser. With `joint`, one serves all parses of all sentences."""
    max_words: int | None = None
    cutoff: int = 1
    tune: bool = False
    jobs: int | None = 1
    """How many processes build forests. With None, a long batch takes every core."""
    scheduler: str | None = None
    """The address of a Dask cluster, to build forests and compute gradients on."""
    cache: bool = True
    plugins: Plugins = field(default_factory=Plugins)
    progress: Progress = lambda *_: None

    @classmethod
    def of(cls, grammar: Grammar | None, **choices: Any) -> Recipe:
        """The choices, with the grammar's own where there are none."""
        expect(grammar, Grammar | None, "grammar", "a subg.Grammar, as load_grammar gives, or None")
        names = [each.name for each in fields(cls)]
        for name in choices.keys() - names:
            hint = did_you_mean(name, names) or f"there are {', '.join(names)}"
            raise TypeError(f"there is no choice {name}; {hint}")
        for name in ("cutoff", "max_words", "jobs"):
            if choices.get(name) is not None:
                expect(choices[name], Real, name, "a number")
        plugins = or_installed(choices.pop("plugins", None) or (grammar.parser.plugins if grammar else None))
        return cls(**grammar_defaults(grammar, plugins, choices), **choices, plugins=plugins)

    @cached_property
    def workers(self) -> Workers:
        return Workers(self.jobs, self.scheduler)

    def prepared(self, read: Callable[[], list[Example]]) -> tuple[Recipe, Corpus, list[Example]]:
        """The recipe with the default templates that suit some data, its empty corpus, and that data."""
        corpus, examples = self.corpus(), read()  # A slip in a choice shows before the data is read.
        if self.features is DEFAULT_FEATURES and all(each.is_listed for each in examples):
            suited = replace(self, features=LIST_FEATURES)
            return suited, suited.corpus(), examples
        return self, corpus, examples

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
        is_valid = all(0 <= each < math.inf for each in grading) and any(grading)
        if not is_valid or (labels.options and labels.name != "graded"):
            raise SubgError(
                "only graded labels have options: crossing, precision and recall",
                hint="none may be negative, and one must be above zero",
            )
        if self.likelihood not in LIKELIHOODS:
            raise SubgError(
                f"no likelihood named {self.likelihood}", hint=f"there are {', '.join(LIKELIHOODS)}"
            )
        templates, store = Templates(self.features, self.plugins), Store() if self.cache else None
        return Corpus(
            templates, labels.name, grading, self.max_words, self.workers, store, self.likelihood == "joint"
        )

    def settled(self, kind: str, given: Given) -> Choice:
        return Deferred(self.plugins, kind, given).settled()


class Fit(NamedTuple):
    weights: Floats
    """By the corpus's columns."""
    record: dict[str, Any]


class Estimator:
    def __init__(
        self, recipe: Recipe, corpus: Corpus, checkpoint: Checkpoint | None = None, wanted: Mask | None = None
    ) -> None:
        """`wanted` says which of the corpus's columns may have weights."""
        self.wanted = wanted
        self.checkpoint = checkpoint
        self.recipe = recipe
        self.corpus = corpus

    def estimate(self, places: Sequence[int], dev: Sequence[int] = ()) -> Fit:
        """Tune on `dev` if there is any; else, if the recipe says so, on every fifth sentence."""
        sentences = self.corpus.usable(places)
        if not any(each.has_target for each in sentences):
            raise DataError(f"there is nothing to learn from in {describe(self.corpus.tally(places))}")
        regularizer = self.recipe.settled("regularizer", self.recipe.regularizer)
        record: dict[str, Any] = {}
        problems: list[SubgError] = []
        if dev or self.recipe.tune:
            training, held_out = (sentences, self.corpus.usable(dev)) if dev else split(sentences)
            regularizer, record["tuning"], problems = self._tune(training, held_out, regularizer)
        fit = self.fit(self.objective(sentences), regularizer, problems)
        return Fit(fit.weights, {**fit.record, **record, "sentences": self.corpus.tally(places)})

    def objective(self, sentences: Sequence[Sentence]) -> Objective:
        if not any(each.has_target for each in sentences):
            raise DataError("there are too few sentences to hold some out")
        objective = Objective(sentences, list(self.corpus.columns), self.recipe.cutoff, self.wanted)
        if not objective.properties.names:
            raise DataError(
                "no property is left to weigh", hint="choose other --features, or a lower --cutoff"
            )
        objective.run.likelihood.is_joint = self.corpus.is_joint
        objective.run.likelihood.cluster = self.corpus.workers.cluster
        return objective

    def fit(self, objective: Objective, regularizer: Choice, earlier: Sequence[SubgError] = ()) -> Fit:
        """Whatever is wrong with the result is warned of and recorded, after the `earlier` problems."""
        fit, faults = self._fit(objective, regularizer)
        problems = [*earlier, *self._unknown_templates(objective, regularizer), *faults]
        for problem in problems:
            warn(problem)
        return Fit(fit.weights, fit.record | ({"warnings": list(map(str, problems))} if problems else {}))

    def _fit(self, objective: Objective, regularizer: Choice) -> tuple[Fit, list[SubgError]]:
        plugins = self.recipe.plugins
        objective.run.regularizer = Deferred(plugins, "regularizer", regularizer)
        l1 = objective.l1
        has_l1 = bool(np.any(l1))
        optimizer = self.recipe.settled(
            "optimizer", self.recipe.optimizer or ("owl-qn" if has_l1 else "lbfgs")
        )
        if has_l1 and not _handles_l1(component_for(plugins, "optimizer", optimizer).value):
            able = " or ".join(
                each.name for each in plugins.components("optimizer") if _handles_l1(each.value)
            )
            message = (
                f"{optimizer.name} needs a smooth objective, and {regularizer.name} has a corner at zero"
            )
            raise PluginError(message, hint=f"use {able}")

        record: dict[str, Any] = {"regularizer": str(regularizer), "optimizer": str(optimizer)}
        if self.checkpoint:
            joint = " joint" if self.corpus.is_joint else ""
            self.checkpoint.begin(objective, f"{record} {self.recipe.labels}{joint}")
        evaluations = count(1)

        def watch(weights: Floats, value: float) -> None:
            if self.checkpoint:
                self.checkpoint.note(
                    weights, value + float(np.sum(l1 * np.abs(weights))) if has_l1 else value
                )
            self.recipe.progress("Optimizing", next(evaluations), None)

        objective.run.watch = watch
        outcome = minimize(objective, Deferred(plugins, "optimizer", optimizer), optimizer.name)
        objective.start = outcome.weights
        faults = _faults(objective, outcome, regularizer, optimizer)
        record |= {"likelihood": self.recipe.likelihood, "objective": outcome.value, "converged": not faults}
        # Rounding leaves specks on properties that tell no parses apart. A huge property's weight is tiny too.
        is_speck = np.abs(outcome.weights) * np.maximum(objective.run.likelihood.magnitudes, 1) <= 1e-12
        weights = np.where(is_speck, 0.0, outcome.weights)
        return Fit(objective.run.spread(weights, len(self.corpus.columns)), record), faults

    def _tune(
        self, training: Sequence[Sentence], held_out: Sequence[Sentence], first: Choice
    ) -> tuple[Choice, list[dict[str, Any]], list[SubgError]]:
        if strength_of(first) is None:
            return first, [], []
        require_held_out(held_out)
        objective, converged = self.objective(training), []

        def trial(choice: Choice) -> Scores:
            fit, faults = self._fit(objective, choice)
            converged.append(not faults)
            return score(held_out, fit.weights)

        templates = templates_among(objective.properties.names) if self._is_by_template(first) else []
        Deferred(self.recipe.plugins, "regularizer", first)(objective.start, objective.properties)
        search = Search(first, templates, trial)
        best = search.run()
        problems: list[SubgError] = [*search.problems()]
        if not all(converged):
            message = (
                f"tuning compared {len(converged)} models, and {converged.count(False)} missed their optimum"
            )
            problems.append(SubgError(message, hint="give the optimizer more iterations, or choose another"))
        return best, search.rows, problems

    def _is_by_template(self, regularizer: Choice) -> bool:
        function = component_for(self.recipe.plugins, "regularizer", regularizer).value
        return bool(getattr(function, "tunes_templates", False))

    def _unknown_templates(self, objective: Objective, regularizer: Choice) -> list[SubgError]:
        if not self._is_by_template(regularizer):
            return []
        known = templates_among(objective.properties.names)
        return [
            DataError(
                f"no property belongs to the template {name}, so its factor does nothing",
                hint=did_you_mean(name, known),
            )
            for name in factors_of(regularizer)
            if name not in known
        ]


def _faults(
    objective: Objective, outcome: Outcome, regularizer: Choice, optimizer: Choice
) -> list[SubgError]:
    """Why the weights cannot be taken for the optimum. A wrong gradient would explain the rest."""
    if not has_true_gradient(objective, outcome.weights):
        message = f"the gradient of the regularizer {regularizer.name} does not fit its value"
        hint = "subg.testing.check_regularizer shows where"
    elif outcome.rise:
        message = f"{optimizer.name} raised the objective by {outcome.rise:.2g}, to {outcome.value:,.6g}"
        hint = "try shorter steps, or another --optimizer"
    elif outcome.fall:
        message = f"{optimizer.name} stopped at {outcome.value:,.6g}, at least {outcome.fall:.2g} too high"
        longer = [
            f"--optimizer {optimizer.name}:{name}={10 * value}, "
            for name, value in optimizer.options.items()
            if name in ("iterations", "epochs") and isinstance(value, int)
        ]
        hint = f"try {''.join(longer)}another optimizer, or a stronger regularizer"
    else:
        return []
    return [PluginError(f"the model is not at its optimum: {message}", hint=hint)]


def require_held_out(sentences: Sequence[Sentence]) -> None:
    if not any(each.has_right for each in sentences):
        raise DataError(
            "the held-out data has no ambiguous sentence with a right parse",
            hint="it is --dev, or else every fifth sentence",
        )


def split(items: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Most items, and every fifth."""
    return [each for place, each in enumerate(items) if place % 5 != 4], list(items[4::5])


def _handles_l1(optimizer: object) -> bool:
    return bool(getattr(optimizer, "handles_l1", False))
