"""What regularizers and optimizers are given."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from subg.learning.blocks import Sentence
from subg.learning.encoding import Floats, Integers, Mask
from subg.learning.likelihood import Likelihood
from subg.support.errors import PluginError


@dataclass(frozen=True, eq=False)
class PropertyTable:
    """The properties, in the order of the weights."""

    names: Sequence[str]
    sentences: Integers
    """In how many sentences' forests each occurs."""


class Penalty(NamedTuple):
    """The value and gradient of a penalty's smooth part."""

    value: float
    gradient: Floats
    l1: float | Floats = 0.0
    """What each weight's absolute value costs besides. The optimizer deals with this part."""


class Moments(NamedTuple):
    observed: Floats
    """The sum over sentences of each property's mean in the right parses."""
    expected: sparse.csr_array
    """Shape (sentences, properties): each property's mean in all parses, times the sentence's mass."""
    totals: Floats
    """For each sentence, the most that the properties of one parse add up to."""


Regularizer = Callable[[Floats, PropertyTable], Any]


def no_penalty(weights: Floats, properties: PropertyTable) -> Penalty:
    return Penalty(0.0, np.zeros_like(weights))


def checked_penalty(regularizer: Regularizer, weights: Floats, properties: PropertyTable) -> Penalty:
    result = regularizer(weights, properties)
    with contextlib.suppress(TypeError, ValueError):
        value, gradient, l1 = Penalty(*result)
        gradient, costs = np.asarray(gradient, dtype=np.float64), np.asarray(l1, dtype=np.float64)
        if gradient.shape == weights.shape and costs.shape in ((), weights.shape) and (costs >= 0).all():
            return Penalty(float(value), gradient, costs if costs.shape else float(costs))
    raise PluginError(
        f"the regularizer {regularizer.__name__} must return a Penalty",
        hint="it has a number, a gradient as long as the weights, and an l1 that is not negative",
    )


@dataclass
class Run:
    """What training settles about an objective, and an optimizer need not know."""

    likelihood: Likelihood
    regularizer: Regularizer = no_penalty
    watch: Callable[[Floats, float], None] = lambda *_: None

    def spread(self, weights: Floats, width: int) -> Floats:
        """The weights by the corpus's columns."""
        spread = np.zeros(width)
        spread[self.likelihood.columns] = weights
        return spread


class Objective:
    """The negative log likelihood, plus the smooth part of the penalty.

    Call it with weights for its value and gradient. All its members count weights in `units`.
    """

    def __init__(
        self, sentences: Sequence[Sentence], names: Sequence[str], cutoff: int = 1, wanted: Mask | None = None
    ) -> None:
        """A property that occurs in fewer than `cutoff` sentences, or is not `wanted`, gets no weight."""
        likelihood = Likelihood(sentences, len(names), cutoff, wanted)
        self.run = Run(likelihood)
        self.properties = PropertyTable(
            [names[each] for each in likelihood.columns.tolist()], likelihood.counts
        )
        self.start: Floats = np.zeros(len(likelihood.columns))
        """The weights to begin from."""
        self.units: Floats = np.ones(len(likelihood.columns))
        """The model's weights are the optimizer's times these."""

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        value, gradient = self._evaluate(self.run.likelihood, 1.0, weights)
        self.run.watch(self.units * weights, value)
        return value, gradient

    @property
    def l1(self) -> float | Floats:
        """The rest of the objective is the sum of this times the absolute weights."""
        return self.penalty(self.start).l1

    def penalty(self, weights: Floats) -> Penalty:
        value, gradient, l1 = checked_penalty(self.run.regularizer, self.units * weights, self.properties)
        is_scaled = np.any(l1) and (self.units != 1).any()
        return Penalty(value, gradient * self.units, l1 * self.units if is_scaled else l1)

    def batches(self, size: int, seed: int = 0) -> list[Callable[[Floats], tuple[float, Floats]]]:
        """Objectives over random groups of sentences, scaled so that their mean is this one."""
        likelihood = self.run.likelihood
        if likelihood.is_joint:
            raise PluginError(
                "the joint likelihood cannot be split into batches, since all sentences share its normaliser",
                hint="choose an optimizer that takes the whole corpus, such as lbfgs, owl-qn or iis",
            )
        order = np.random.default_rng(seed).permutation(len(likelihood.sentences))
        groups = np.array_split(order, -(-len(order) // size))
        parts = (likelihood.batch(sorted(group.tolist())) for group in groups)
        return [partial(self._evaluate, each, float(len(groups))) for each in parts]

    def moments(self, weights: Floats) -> Moments:
        """What iterative scaling needs."""
        likelihood, weights = self.run.likelihood, self.units * weights
        if likelihood.has_negatives:
            raise PluginError(
                "iterative scaling needs properties that are never negative", hint="choose another optimizer"
            )
        expected = likelihood.expected(weights)
        expected.data *= self.units[expected.indices]
        return Moments(
            likelihood.observed(weights) * self.units, expected, likelihood.best_scores(self.units)
        )

    def tilted(self, weights: Floats, steps: Sequence[float] | Floats) -> Floats:
        """Shape (steps, properties): the expected properties, with each parse counted exp(step × total) times.

        A parse's total is the sum of all its properties. This is the left side of improved iterative scaling.
        """
        changes = [step * self.units for step in steps]
        return self.run.likelihood.tilted(self.units * weights, changes) * self.units

    def _evaluate(
        self, likelihood: Callable[[Floats], tuple[float, Floats]], scale: float, weights: Floats
    ) -> tuple[float, Floats]:
        weights = self.units * np.asarray(weights, dtype=np.float64)
        value, gradient = likelihood(weights)
        penalty = checked_penalty(self.run.regularizer, weights, self.properties)
        return scale * value + penalty.value, (scale * gradient + penalty.gradient) * self.units


def in_units(objective: Objective, units: Floats, start: Floats) -> Objective:
    """The same function of the model's weights. The regularizer still sees those, so the prior keeps its meaning."""
    scaled = copy.copy(objective)
    scaled.units, scaled.start = units, start / units
    return scaled


def checked_weights(objective: Objective, result: Any, optimizer: str) -> Floats:
    with contextlib.suppress(TypeError, ValueError):
        weights = np.asarray(result, dtype=np.float64)
        if weights.shape == objective.start.shape and np.isfinite(weights).all():
            return weights
    raise PluginError(f"the optimizer {optimizer} must return a finite weight for each property")
