"""Running an optimizer, and judging for ourselves whether it reached the optimum."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from subg.learning.encoding import Floats
from subg.learning.objective import Objective, checked_weights, in_units
from subg.learning.scaling import first_units, prior_curvature, units_for
from subg.support.errors import PluginError

TOLERANCE = 1e-4
"""The share of the objective by which it may lie above its least value."""

_MOST_RUNS = 6
_STALE_UNITS = 16.0
_PROBING_STEPS = 20


class Outcome(NamedTuple):
    weights: Floats
    value: float
    """Of the whole objective, with its L1 part."""
    rise: float = 0.0
    """How far it lies above where it began, if that is beyond the tolerance."""
    fall: float = 0.0
    """How much lower a value was found nearby, if that is beyond the tolerance."""


def minimize(objective: Objective, optimizer: Callable[[Objective], Any], name: str) -> Outcome:
    """The optimizer runs again if the units that suited its start are far from those that suit its result.

    That happens when a few huge values set a property's scale, until their sentences are learnt.
    """
    l1, units = objective.l1, first_units(objective)

    def whole(weights: Floats) -> tuple[float, Floats]:
        value, gradient = objective(weights)
        return value + float(np.sum(l1 * np.abs(weights))), gradient

    weights, (first, _) = objective.start, whole(objective.start)
    for _ in range(_MOST_RUNS):
        scaled = in_units(objective, units, weights)
        weights = units * checked_weights(scaled, optimizer(scaled), name)
        value, gradient = whole(weights)
        if not math.isfinite(value) or not np.isfinite(gradient).all():
            raise PluginError(
                f"the objective is not finite with {objective.run.regularizer.__name__} and {name}"
            )
        allowed = TOLERANCE * max(abs(value), 1.0)
        if value > first + allowed:
            return Outcome(weights, value, rise=value - first)
        slope, prior = _least_slope(weights, gradient, l1), prior_curvature(objective, weights)
        # A convex loss only adds to the prior's curvature, so this bounds the fall. Most runs end here.
        if _newton_fall(slope, prior) <= allowed:
            return Outcome(weights, value)
        curvature = objective.run.likelihood.curvature(weights)
        units, before = units_for(objective, curvature, prior), units
        if np.abs(np.log(units / before)).max() < math.log(_STALE_UNITS):
            break
    # The floor keeps rounding in the gradient of a constant property from passing for a slope.
    curvature += prior + (1e-10 * objective.run.likelihood.magnitudes) ** 2
    # Correlated properties can hide a fall far greater than the diagonal predicts, so only a search can tell.
    steps = np.minimum(np.maximum(curvature, 1e-300) ** -0.5, 1e3 * units)
    fall = value - _lowest_nearby(in_units(objective, steps, weights), value - 10 * allowed)
    return Outcome(weights, value, fall=fall if fall > allowed else 0.0)


def _least_slope(weights: Floats, gradient: Floats, l1: float | Floats) -> Floats:
    """The subgradient that is nearest to zero."""
    at_zero = np.sign(gradient) * np.maximum(np.abs(gradient) - l1, 0)
    return np.where(weights != 0, gradient + l1 * np.sign(weights), at_zero)


def _newton_fall(slope: Floats, curvature: Floats) -> float:
    """What a Newton step would gain if the Hessian were diagonal. No change of units alters it."""
    with np.errstate(divide="ignore", over="ignore"):
        return float(np.sum((slope[slope != 0] / np.sqrt(curvature[slope != 0])) ** 2)) / 2


def _lowest_nearby(objective: Objective, enough: float) -> float:
    """A short descent, so that a warning rests on a lower value that was seen, and is never false.

    Under L1, each weight is the difference of two that are not negative, which makes the cost smooth.
    """
    from scipy import optimize

    l1, start, lowest = objective.l1, objective.start, math.inf
    if is_split := bool(np.any(l1)):
        start = np.maximum(np.concatenate([start, -start]), 0)

    def smooth(point: Floats) -> tuple[float, Floats]:
        nonlocal lowest
        above, below = np.split(point, 2) if is_split else (point, 0.0)
        value, gradient = objective(above - below)
        lowest = min(lowest, value := value + float(np.sum(l1 * (above + below))))
        gradient = np.concatenate([l1 + gradient, l1 - gradient]) if is_split else gradient
        return value, gradient * (lowest > enough)  # A gradient of zero ends the search.

    options = {"maxiter": _PROBING_STEPS, "maxfun": 2 * _PROBING_STEPS, "ftol": 1e-12, "gtol": 1e-12}
    bounds = optimize.Bounds(0, np.inf) if is_split else None
    optimize.minimize(smooth, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return lowest


def has_true_gradient(objective: Objective, weights: Floats) -> bool:
    """Whether the penalty's gradient fits its values, along random lines near these weights."""
    generator = np.random.default_rng(0)
    sizes = np.abs(weights) + 0.1 / objective.run.likelihood.magnitudes
    for _ in range(2):
        point = weights + sizes * generator.uniform(-0.1, 0.1, len(weights))
        value, gradient, _ = objective.penalty(point)
        # Uphill in every weight, so that errors of one kind add up and do not cancel.
        step = 1e-4 * sizes * generator.random(len(weights)) * np.where(gradient < 0, -1, 1)
        ahead, behind = (objective.penalty(point + each).value - value for each in (step, -step))
        # The two sides differ by the curvature, or by a corner, and the truth lies between them.
        slack = abs(ahead + behind) + 1e-3 * abs(ahead) + 1e-12 * abs(value)
        if abs(gradient @ step - (ahead - behind) / 2) > slack:
            return False
    return True
