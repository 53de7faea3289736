"""A trained ranker, and its file."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from subg.components import Choice
from subg.formats.stored import open_stored, write_stored
from subg.inference.forest import Forest
from subg.inference.parse import Parse
from subg.learning.templates import Templates
from subg.plugins import Plugins
from subg.support.errors import PluginError
from subg.support.files import StrPath

F = TypeVar("F", bound=Forest)

VERSION = 1


class Reason(NamedTuple):
    name: str
    first: float
    second: float
    weight: float

    @property
    def advantage(self) -> float:
        """What the property adds to the first parse's lead."""
        return self.weight * (self.first - self.second)


class Model:
    """A log-linear model: a parse's score is the sum of its properties times their weights."""

    def __init__(
        self,
        weights: Mapping[str, float],
        features: Sequence[str | Choice],
        *,
        plugins: Plugins | None = None,
        training: Mapping[str, Any] | None = None,
    ) -> None:
        self._weights = dict(weights)
        self._templates = Templates(features, plugins or Plugins())
        self.weights: Mapping[str, float] = MappingProxyType(self._weights)
        """By the name of the property. Any other property weighs nothing."""
        self.training: Mapping[str, Any] = training or {}
        """How it was trained: the grammar and its fingerprint, the plugins, and what became of the sentences."""

    @property
    def features(self) -> list[str]:
        """The templates, with their options."""
        return list(map(str, self._templates.choices))

    def rank(self, forest: F) -> F:
        """The same parses, weighted by the model in place of any weights that the grammar has."""
        return self._weigh(self._templates.refine(forest))

    def _weigh(self, refined: F, templates: Templates | None = None) -> F:
        """Models with equal templates can share one refined forest, and what those templates remember."""
        weights, values = self._weights, (templates or self._templates).values

        def score(fragment: Any) -> float:
            return sum([weights.get(name, 0.0) * value for name, value in values(fragment)])

        return refined.weighted(score)

    def properties(self, parse: Parse) -> dict[str, float]:
        """The values of a parse's properties. The parse must come from a forest that this model ranked."""
        totals: dict[str, float] = {}
        for name, value in (
            pair for fragment in parse.fragments for pair in self._templates.values(fragment)
        ):
            totals[name] = totals.get(name, 0.0) + value
        return totals

    def explain(self, first: Parse, second: Parse) -> list[Reason]:
        """Why one parse scores more than another: the properties in which they differ, weightiest first."""
        one, other = self.properties(first), self.properties(second)
        reasons = (
            Reason(name, one.get(name, 0.0), other.get(name, 0.0), self._weights.get(name, 0.0))
            for name in one | other
        )
        return sorted(
            (each for each in reasons if each.first != each.second),
            key=lambda each: (-abs(each.advantage), each.name),
        )

    def save(self, path: StrPath) -> None:
        features = [{"name": each.name, "options": each.options} for each in self._templates.choices]
        content = {
            "features": features,
            "training": self.training,
            "weights": dict(sorted(self._weights.items())),
        }
        write_stored(path, "model", VERSION, content)

    def __repr__(self) -> str:
        return f"<Model of {len(self._weights):,} weights>"


def load_model(path: StrPath, *, plugins: Plugins | None = None) -> Model:
    with open_stored(path, "model", VERSION) as document:
        for name, weight in document["weights"].items():
            if type(weight) not in (int, float) or not math.isfinite(weight):
                raise ValueError(f"the weight of {name!r} is not finite, or not a number")
        weights = {name: float(weight) for name, weight in document["weights"].items()}
        features = [Choice(str(each["name"]), dict(each["options"])) for each in document["features"]]
        training = dict(document["training"])
    try:
        return Model(weights, features, plugins=plugins, training=training)
    except PluginError as error:
        raise PluginError(f"the model {path} cannot be used: {error.message}", hint=error.hint) from None
