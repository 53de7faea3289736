"""Preconditioning: the units in which an optimizer sees the weights."""

from __future__ import annotations

import numpy as np

from subg.learning.encoding import Floats
from subg.learning.objective import Objective

# Within this factor of one, a property keeps the unit 1. Evening out ordinary counts would slow descent,
# since it spreads the many curvatures that a Gaussian prior makes equal.
_ORDINARY = 4.0


def _natural_units(objective: Objective) -> Floats:
    """Small values call for large weights. A property that is merely rare does not."""
    magnitudes = objective.run.likelihood.magnitudes
    return np.where(magnitudes < 1 / _ORDINARY, 1 / np.maximum(magnitudes, 1e-100), 1.0)


def prior_curvature(objective: Objective, weights: Floats) -> Floats:
    """By a difference of gradients, taken to one side in case the penalty has a corner at these weights."""
    step = 1e-3 * _natural_units(objective) + 1e-6 * np.abs(weights)
    near, far = (objective.penalty(weights + each * step).gradient for each in (1, 2))
    return np.maximum(np.nan_to_num((far - near) / step, posinf=0.0), 0.0)


def units_for(objective: Objective, curvature: Floats, prior: Floats) -> Floats:
    """One unit of a weight moves a sentence's scores apart by about one. Powers of two lose no precision."""
    natural = _natural_units(objective)
    spread = np.sqrt(curvature / objective.run.likelihood.counts + prior) * natural
    # A weight that the prior holds back must not be left with a large unit.
    is_stiff = spread > np.where(natural > 1, 1.0, _ORDINARY)
    units: Floats = np.exp2(np.round(np.log2(natural / np.where(is_stiff, np.minimum(spread, 1e150), 1.0))))
    return units


def first_units(objective: Objective) -> Floats:
    """Ordinary values are spared the pass that measures their spread."""
    likelihood, start = objective.run.likelihood, objective.start
    is_ordinary = (likelihood.magnitudes <= _ORDINARY).all()
    curvature = np.zeros(len(start)) if is_ordinary else likelihood.curvature(start)
    return units_for(objective, curvature, prior_curvature(objective, start))
