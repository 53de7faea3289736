"""The refinements of a probabilistic type hierarchy, as properties that can rank parses."""

from __future__ import annotations

import math
from typing import Any

import subg


class Refinements(subg.FeatureTemplate):
    """Each step down a type hierarchy to a category or an atomic value.

    Names match those of the signature whatever their case. Without a signature, each attribute is a type
    whose subtypes are its values. A `model` brings its own signature, and adds each step's log probability.
    """

    def __init__(self, *, signature: str = "", model: str = "", conditional: bool = False) -> None:
        if signature and model:
            raise ValueError("give a signature or a model, not both")
        self.conditional = conditional
        self.is_trained = bool(model)
        self.model = subg.load_type_model(model) if model else None
        if signature:
            self.model = subg.TypeModel(subg.load_signature(signature))
        self.types: dict[str, str] = {}
        self.values: dict[str, str] = {}
        """The most general value of each attribute."""
        if self.model:
            self.rows = self.model.refinements
            hierarchy = self.model.signature
            self.types = {_folded(name): name for name in hierarchy.types}
            for name in hierarchy.types:
                for attribute, value in hierarchy.appropriate(name).items():
                    if hierarchy.subsumes(value, self.values.setdefault(_folded(attribute), value)):
                        self.values[_folded(attribute)] = value

    def properties(self, fragment: Any, below: tuple[Any, ...]) -> dict[str, float]:
        if isinstance(fragment, subg.Fact):
            if not self.model:
                return {f"{fragment.attribute}>{fragment.value}": 1.0}
            return self._steps(fragment.attribute, fragment.value)
        if isinstance(fragment, subg.Daughter):
            return self._steps(fragment.function, fragment.category)
        return {}

    def _steps(self, attribute: str, value: str) -> dict[str, float]:
        if not self.model or not (specific := self.types.get(_folded(value))):
            return {}
        hierarchy = self.model.signature
        general = self.values.get(_folded(attribute), hierarchy.root)
        if not hierarchy.subsumes(general, specific):
            return {}
        steps = self.model.steps(general, specific)
        place = f"{attribute}: " if self.conditional and attribute else ""
        found = {f"{place}{above}>{subtype}": count for (above, subtype), count in steps.items()}
        if self.is_trained and steps:
            # The paths' probabilities add up, which the expected log of each step would not show.
            reach = {general: 1.0}
            for above, subtype in steps:
                reach[subtype] = reach.get(subtype, 0.0) + reach[above] * self.rows[above][subtype]
            found["log probability"] = math.log(reach[specific])
        elif self.is_trained and general != specific:
            found["impossible"] = 1.0
        return found


def _folded(name: str) -> str:
    return name.strip("'").casefold().replace("-", "_")


@subg.hookimpl
def register_feature_templates(register: subg.Register) -> None:
    register("refinements", Refinements)
