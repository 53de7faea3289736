"""Maximising the likelihood of a corpus, given that each structure is one of a known few."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.optimize import minimize

from subg.formalisms.hpsg.brew.counts import Counts
from subg.formalisms.hpsg.brew.parameters import Event, Parameters, RowKey, log, log_sum
from subg.formalisms.hpsg.brew.training import Corpus, Estimate, pseudo_counts

# Logits stay within this, so that no probability rounds to 0 or 1.
_BOUND = 30.0


def renormalize(counted: Parameters, among: Corpus, smoothing: float, iterations: int) -> Estimate:
    """`among` has every allowed structure, with how often it was seen. There is no closed form.

    The search starts from plain counting, and what that set to zero or left alone stays so.
    """
    size = sum(times for _, times in among)

    def counts(parameters: Parameters, weights: list[float]) -> Counts:
        events: dict[Event, float] = defaultdict(float)
        for (evidence, _), weight in zip(among, weights, strict=True):
            for event, count in evidence.certain.items():
                events[event] += weight * count
        return Counts(parameters, events)

    seen = counts(counted, [times for _, times in among])
    rows = {key: [child for child, p in counted.row(*key).items() if p] for key in seen.steps}
    priors = {key: pseudo_counts(counted, key, smoothing) for key in rows}
    gates = [gate for gate in seen.equations if 0 < counted.chance(gate) < 1]

    def unpack(logits: Any) -> Parameters:
        weights = iter(np.exp(logits).tolist())
        found: dict[RowKey, dict[str, float]] = {}
        for key, children in rows.items():
            row = {child: next(weights) for child in children}
            total = sum(row.values())
            found[key] = {child: weight / total for child, weight in row.items()}
        return counted.changed(
            found, {gate: odds / (1 + odds) for gate, odds in zip(gates, weights, strict=True)}
        )

    def objective(logits: Any) -> tuple[float, Any]:
        parameters = unpack(logits)
        scores = [evidence.score(parameters) for evidence, _ in among]
        total = log_sum(scores)
        pairs = [(times, score - total) for (_, times), score in zip(among, scores, strict=True)]
        value = sum(times * score for times, score in pairs if times)
        excess = counts(parameters, [times - size * math.exp(score) for times, score in pairs])
        slopes = []
        for key, children in rows.items():
            row = parameters.row(*key)
            value += sum(priors[key][child] * log(row[child]) for child in children)
            pulls = {child: excess.steps[key][child] + priors[key][child] for child in children}
            whole = sum(pulls.values())
            slopes += [pulls[child] - row[child] * whole for child in children]
        for gate in gates:
            chance = parameters.chance(gate)
            value += smoothing * (log(chance) + log(1 - chance))
            slopes.append(excess.equations[gate].slope(chance, smoothing))
        return -value / size, -np.array(slopes) / size

    start = [math.log(counted.row(*key)[child]) for key, children in rows.items() for child in children]
    start += [math.log(chance / (1 - chance)) for chance in map(counted.chance, gates)]
    if not start:
        return Estimate(counted, 0, True)
    options = {"maxiter": iterations, "ftol": 1e-15, "gtol": 1e-9}
    bounds = [(-_BOUND, _BOUND)] * len(start)
    result = minimize(objective, np.array(start), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return Estimate(unpack(result.x), int(result.nit), result.nit < iterations)
