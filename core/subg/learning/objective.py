"""What regularizers and optimizers are given."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from subg.errors import PluginError
from subg.learning.shards import Floats, Shard


@dataclass(frozen=True)
class PropertyTable:
    """The properties, in the order of the weights."""

    names: Sequence[str]


class Penalty(NamedTuple):
    value: float
    gradient: Floats


Regularizer = Callable[[Floats, PropertyTable], Any]


class Objective:
    """The negative conditional log likelihood plus the penalty. Call it for its value and gradient."""

    def __init__(
        self,
        shards: Sequence[Shard],
        properties: PropertyTable,
        regularizer: Regularizer,
        watch: Callable[[float], None] = lambda _: None,
    ) -> None:
        self.properties = properties
        self.start: Floats = np.zeros(len(properties.names))
        """The weights to begin from."""
        self._shards = shards
        self._regularizer = regularizer
        self._watch = watch

    def __call__(self, weights: Floats) -> tuple[float, Floats]:
        weights = np.ascontiguousarray(weights, dtype=np.float64)
        value, gradient = self.penalty(weights)
        gradient = gradient.copy()
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            # Shards are summed in order, so the result does not depend on the number of threads.
            for loss, part in threads.map(lambda shard: shard.loss_and_gradient(weights), self._shards):
                value += loss
                gradient += part
        self._watch(value)
        return value, gradient

    def penalty(self, weights: Floats) -> Penalty:
        result = self._regularizer(weights, self.properties)
        if not isinstance(result, tuple) or len(result) < 2 or np.shape(result[1]) != weights.shape:
            raise PluginError(
                f"the regularizer {self._regularizer.__name__} must return a value and a gradient"
            )
        return Penalty(float(result[0]), np.asarray(result[1], dtype=np.float64))
