"""The optimizers that scipy lacks."""

from __future__ import annotations

from collections import deque

import numpy as np
from numpy.typing import NDArray

import subg

Floats = NDArray[np.float64]


def _evaluate(objective: subg.Objective, weights: Floats) -> tuple[float, Floats]:
    """The whole value, L1 included, and the gradient of the smooth part."""
    value, gradient = objective(weights)
    return value + float(np.sum(objective.l1 * np.abs(weights))), gradient


def _shrink(weights: Floats, amount: Floats | float) -> Floats:
    shrunk: Floats = np.sign(weights) * np.maximum(np.abs(weights) - amount, 0)
    return shrunk


def has_settled(before: float, after: float, tolerance: float) -> bool:
    return before - after <= tolerance * max(abs(after), 1)


def orthant_wise(objective: subg.Objective, iterations: int, tolerance: float) -> Floats:
    """The OWL-QN of Andrew and Gao: L-BFGS steps that never carry a weight across zero."""
    weights, l1 = objective.start, objective.l1
    value, gradient = _evaluate(objective, weights)
    history: deque[tuple[Floats, Floats]] = deque(maxlen=10)
    for _ in range(iterations):
        slope = np.where(weights != 0, gradient + l1 * np.sign(weights), _shrink(gradient, l1))
        if not slope.any():
            break
        direction = -_inverse_hessian_times(slope, history)
        direction[(direction * slope >= 0) & (weights == 0)] = 0
        orthant = np.where(weights != 0, np.sign(weights), -np.sign(slope))
        for step in 0.5 ** np.arange(50):
            trial = weights + step * direction
            trial[(trial * orthant < 0) & (np.asarray(l1) > 0)] = 0
            new_value, new_gradient = _evaluate(objective, trial)
            if new_value <= value + 1e-4 * min(0.0, float(slope @ (trial - weights))):
                break
        else:
            break
        moved, turned = trial - weights, new_gradient - gradient
        weights, gradient, value, before = trial, new_gradient, new_value, value
        if has_settled(before, value, tolerance):
            if not history:
                break
            history.clear()  # A poor curvature estimate can stall it, so plain descent has the last word.
        elif moved @ turned > 0:
            history.append((moved, turned))
    return weights


def _inverse_hessian_times(vector: Floats, history: deque[tuple[Floats, Floats]]) -> Floats:
    if not history:
        return vector / max(1.0, float(np.linalg.norm(vector)))
    result, alphas = vector.copy(), []
    for moved, turned in reversed(history):
        alphas.append(moved @ result / (moved @ turned))
        result -= alphas[-1] * turned
    moved, turned = history[-1]
    result *= moved @ turned / (turned @ turned)
    for (moved, turned), alpha in zip(history, reversed(alphas), strict=True):
        result += (alpha - turned @ result / (moved @ turned)) * moved
    return result


def variance_reduced(
    objective: subg.Objective, size: int, epochs: int, tolerance: float, seed: int
) -> Floats:
    """SVRG: each batch's gradient is corrected by the full one, so the steps need not shrink to converge."""
    if size < 1:
        raise ValueError("the size of a batch must be at least 1")
    generator = np.random.default_rng(seed)
    batches = objective.batches(size, seed)
    anchor, rate = objective.start, 0.1 / len(batches)
    value, full = _evaluate(objective, anchor)
    for _ in range(epochs):
        weights = anchor
        for index in generator.permutation(len(batches)):
            gradient = full + batches[index](weights)[1] - batches[index](anchor)[1]
            weights = _shrink(weights - rate * gradient, rate * objective.l1)
        new_value, new_full = _evaluate(objective, weights)
        if not new_value <= value:
            rate /= 3
            continue
        anchor, full, value, before, rate = weights, new_full, new_value, value, rate * 1.2
        if has_settled(before, value, tolerance):
            break
    return anchor
