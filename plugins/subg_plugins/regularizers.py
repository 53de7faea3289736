"""Penalties on weights."""

from __future__ import annotations

from typing import TYPE_CHECKING

import subg

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]


def gaussian(weights: Floats, properties: subg.PropertyTable, *, variance: float = 1.0) -> subg.Penalty:
    """A Gaussian prior with mean zero, which shrinks all weights."""
    if not variance > 0:
        raise ValueError("the variance must be positive")
    return subg.Penalty(float(weights @ weights) / (2 * variance), weights / variance)


@subg.hookimpl
def register_regularizers(register: subg.Register) -> None:
    register("gaussian", gaussian)
