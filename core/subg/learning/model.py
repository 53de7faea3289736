"""A trained ranker, and its file."""

from __future__ import annotations

import json
import math
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from subg.components import Choice, Given
from subg.forest.fragments import Tag
from subg.formats.mem import is_mem, read_mem
from subg.formats.stored import open_stored, write_stored
from subg.inference.forest import Forest
from subg.inference.parse import Parse
from subg.learning.functions import stamp_of, with_function
from subg.learning.mem_templates import MemTemplates
from subg.learning.templates import Templates
from subg.plugins import Plugins, or_installed
from subg.support.arguments import expect, listed, wrong
from subg.support.conversions import read_cached
from subg.support.errors import DataError, PluginError, warn
from subg.support.files import StrPath, read_source, suffix
from subg.support.pickling import Shipped

F = TypeVar("F", bound=Forest)

VERSION = 1

_MEM = ".mem"
"""Stands where a template's name would, in a model that came from such a file."""


class Reason(NamedTuple):
    name: str
    first: float
    second: float
    weight: float

    @property
    def advantage(self) -> float:
        """What the property adds to the first parse's lead."""
        return self.weight * (self.first - self.second)


class Model(Shipped):
    """A log-linear model: a parse's score is the sum of its properties times their weights."""

    def __init__(
        self,
        weights: Mapping[str, float],
        features: Sequence[Given | Choice],
        *,
        plugins: Plugins | None = None,
        training: Mapping[str, Any] | None = None,
    ) -> None:
        expect(weights, Mapping, "weights", "a dictionary from properties to numbers")
        self._weights = dict(weights)
        for name, weight in () if _are_plain(self._weights) else self._weights.items():
            if not isinstance(name, str) or not isinstance(weight, float | Real) or not math.isfinite(weight):
                raise wrong("each weight", "a finite number under a property's name", {name: weight})
        self.templates = _templates(features, or_installed(plugins))
        self.training: Mapping[str, Any] = training or {}
        """How it was trained: the grammar and its fingerprint, the plugins, and what became of the sentences."""

    @property
    def weights(self) -> Mapping[str, float]:
        """By the name of the property. Any other property weighs nothing."""
        return MappingProxyType(self._weights)

    @property
    def features(self) -> list[str]:
        """The templates, with their options."""
        return list(self.templates.names)

    def rank(self, forest: F) -> F:
        """The same parses, weighted by the model in place of the grammar's weights. A tagger's scores are added."""
        expect(forest, Forest, "forest", "a subg.Forest, as Grammar.parse gives")
        weight, values = self._weights.get, self.templates.values
        ranked = self.templates.refine(forest).weighted(
            lambda fragment: (
                fragment.score
                if type(fragment) is Tag
                else sum([weight(name, 0.0) * value for name, value in values(fragment)])
            )
        )
        ranked.packed.templates = self.templates.names
        return ranked

    def properties(self, parse: Parse) -> dict[str, float]:
        """The values of a parse's properties, whether or not this model ranked its forest."""
        expect(parse, Parse, "parse", "a subg.Parse")
        totals: dict[str, float] = {}
        for fragment in self.templates.fragments_of(parse):
            for name, value in self.templates.values(fragment):
                totals[name] = totals.get(name, 0.0) + value
        return totals

    def explain(self, first: Parse, second: Parse) -> list[Reason]:
        """Why one parse scores more than another: the properties in which they differ, weightiest first."""
        one, other = self.properties(first), self.properties(second)
        reasons = [
            Reason(name, one.get(name, 0.0), other.get(name, 0.0), self._weights.get(name, 0.0))
            for name in one | other
        ]
        reasons.append(Reason("tagger", _tag_score(first), _tag_score(second), 1.0))
        return sorted(
            (each for each in reasons if each.first != each.second),
            key=lambda each: (-abs(each.advantage), each.name),
        )

    def save(self, path: StrPath) -> None:
        features = [
            {"name": each.name, "options": each.options}
            | ({"function": stamp_of(each.value)} if each.value else {})
            for each in self.templates.choices
        ]
        content = {
            "features": features,
            "training": self.training,
            "weights": dict(sorted(self._weights.items())),
        }
        write_stored(path, "model", VERSION, content)

    def __repr__(self) -> str:
        return f"<Model of {len(self._weights):,} weights>"


def _templates(features: Sequence[Given | Choice], plugins: Plugins) -> Templates:
    match features:
        case [Choice() as only] if only.name == _MEM:
            return MemTemplates(only, plugins)
    return Templates(features, plugins)


def _are_plain(weights: dict[Any, Any]) -> bool:
    """A quick proof that all are finite floats under strings. Where it fails, each must be looked at."""
    values = weights.values()
    return {*map(type, values)} == {float} and {*map(type, weights)} == {str} and math.isfinite(sum(values))


def knows(model: Model, ranked: Forest) -> bool:
    """Whether the model has a weight for any property of a forest that it ranked."""
    weights, values = model.weights, model.templates.values
    return any(name in weights for fragment in ranked.packed.fragments for name, _ in values(fragment))


def nothing_shared() -> DataError:
    return DataError(
        "the model shares no property with the data, so its weights tell no parses apart",
        hint="check that it was trained with this grammar, and on data of this kind",
    )


def _tag_score(parse: Parse) -> float:
    return math.fsum(each.score for each in parse.fragments if isinstance(each, Tag))


def _unpacked(path: Path) -> bytes:
    """A model's file, checked: a line of JSON, and the weights in binary, which is several times quicker to read."""
    if is_mem(source := read_source(path)) or (suffix(path) == _MEM and not source.text.startswith("{")):
        mem = read_mem(source)
        options = {
            "ancestors": mem.ancestors,
            "types": mem.has_types,
            "single-daughters": mem.has_single_daughters,
        }
        return _packed(mem.weights, [(_MEM, options, None)], {"ignored": mem.ignored} if mem.ignored else {})
    with open_stored(source, "model", VERSION) as document:
        weights = document["weights"]
        for name, weight in weights.items():
            if type(weight) not in (int, float) or not math.isfinite(weight):
                raise ValueError(f"the weight of {name!r} is not finite, or not a number")
        templates = [
            (str(each["name"]), dict(each["options"]), each.get("function")) for each in document["features"]
        ]
        return _packed(weights, templates, dict(document["training"]))


def _packed(weights: dict[str, float], templates: Sequence[Any], training: dict[str, Any]) -> bytes:
    text = json.dumps([list(weights), templates, training])
    return text.encode() + b"\n" + array("d", weights.values()).tobytes()


def load_model(
    path: StrPath, *, features: Iterable[Callable[..., Any]] = (), plugins: Plugins | None = None
) -> Model:
    """Read what `Model.save` wrote, or a `.mem` model of DELPH-IN's.

    `features` are the templates that were given to training as functions. Only their names were saved.
    """
    functions = listed([features] if callable(features) else features, object, "features", "functions")
    plugins = or_installed(plugins)
    text, _, numbers = (read_cached(path, _unpacked) or b"").partition(b"\n")
    names, templates, training = json.loads(text)
    weights = dict(zip(names, array("d", numbers), strict=True))
    if ignored := training.get("ignored"):
        warn(DataError(f"only the local trees of {path} are scored, and not its {' or '.join(ignored)}"))
    stored = [(Choice(name, options), stamp) for name, options, stamp in templates]
    try:
        unused = [each for each in functions if callable(each)]
        choices = [
            with_function(each, str(stamp), unused, plugins) if stamp else each for each, stamp in stored
        ]
        return Model(weights, choices, plugins=plugins, training=training)
    except PluginError as error:
        raise PluginError(f"the model {path} cannot be used: {error.message}", hint=error.hint) from None
