"""Improved iterative scaling, on packed forests.

Each weight takes the step d at which the sum over parses of p(x) f(x) exp(d total(x)), plus the prior's
gradient, equals the observed sum of its property f. A parse's total is the sum of all its properties.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev

import subg
from subg_plugins.descent import Floats, has_settled

# The most that a step, times the largest total, may be. A property that is never observed would go on for ever.
_LONGEST = 4.0


def iterative_scaling(objective: subg.Objective, iterations: int, tolerance: float, doubling: bool) -> Floats:
    """The steps are safe but short. With `doubling`, each is taken again at twice the length while that helps."""
    weights = objective.start
    total = max(float(objective.moments(weights).totals.max()), 1e-12)
    (value, gradient), reach = objective(weights), _LONGEST
    for _ in range(iterations):
        step = _steps(objective, weights, gradient, reach, total)
        if reach < _LONGEST and np.abs(step).max() * total > 0.99 * reach:
            step = _steps(objective, weights, gradient, _LONGEST, total)
        before, reach = value, float(np.clip(3 * np.abs(step).max() * total, 1e-3, _LONGEST))
        while (trial := objective(weights + step))[0] < value:
            weights, (value, gradient), step = weights + step, trial, 2 * step
            if not doubling or np.abs(step).max() >= 10:
                break
        if has_settled(before, value, tolerance):
            break
    return weights


def _steps(
    objective: subg.Objective, weights: Floats, gradient: Floats, reach: float, total: float
) -> Floats:
    """Each weight's step, cut off at `reach / total`.

    A packed forest cannot list its parses by their totals. But one pass gives the sum for all properties at
    one d, and the sum is so smooth in d that a few Chebyshev points give it everywhere, to about seven digits.
    """
    radius = reach / total
    points = chebyshev.chebpts1(3 if reach <= 0.01 else 5 if reach <= 0.1 else 9 if reach <= 1 else 17)
    sums = objective.tilted(weights, radius * points)
    # Counted from the middle point, zero, so that the steps vanish just where the gradient does.
    growth = np.linalg.solve(chebyshev.chebvander(points, len(points) - 1), sums - sums[len(points) // 2])
    rate = chebyshev.chebder(growth)
    unmet = gradient - objective.penalty(weights).gradient
    place = np.zeros_like(weights)
    for _ in range(30):
        pull = objective.penalty(weights + radius * place).gradient
        stiffness = (objective.penalty(weights + radius * (place + 1e-3)).gradient - pull) / 1e-3
        excess = unmet + pull + chebyshev.chebval(place, growth, tensor=False)
        slope = np.maximum(chebyshev.chebval(place, rate, tensor=False) + stiffness, 1e-100)
        place, before = np.clip(place - excess / slope, -1, 1), place
        if np.abs(place - before).max() < 1e-7:
            break
    return radius * place
