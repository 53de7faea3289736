"""Random n-best lists, and their optimum by Newton's method on the listed parses."""

import itertools

import numpy as np
from scipy.special import logsumexp

from tests.learning.helpers import json_lines


class Problem:
    """`values` is (sentences, parses, properties), and `shares` is the reference distribution."""

    def __init__(self, values, shares):
        self.values, self.shares = np.asarray(values, float), np.asarray(shares, float)

    @classmethod
    def random(cls, seed, kind="plain", sentences=30):
        """No value is negative, so that iterative scaling applies."""
        generator = np.random.default_rng(seed)
        values = generator.random((sentences, 3, 5)) * 3
        if kind == "correlated":
            values[..., 1] = values[..., 0] + values[..., 1] / 30
        scores = values @ generator.normal(0, 0.7, 5) + generator.gumbel(size=(sentences, 3))
        shares = np.eye(3)[scores.argmax(1)]
        scales = 10.0 ** generator.permutation([-3, 7, *generator.uniform(-3, 7, 3)])
        if kind == "offset":
            values[..., 0] += 1000
        if kind == "outlier":
            place = scales.argmin()
            values[0, shares[0].argmax(), place] = 1e7
            scales[place] = 1
        return cls(values * scales, shares)

    def text(self):
        pairs = zip(self.values.tolist(), self.shares.tolist(), strict=True)
        return json_lines(*({"candidates": each, "scores": shares} for each, shares in pairs))

    def masses(self, weights, joint):
        """The log probability of each parse, and its expected count."""
        scores = self.values @ weights
        logs = scores - logsumexp(scores, axis=None if joint else 1, keepdims=True)
        return logs, np.exp(logs) * (len(logs) if joint else 1)

    def derivatives(self, weights, precision, joint=False):
        logs, counts = self.masses(weights, joint)
        means = np.einsum("sp,spf->sf", counts, self.values)
        centred = self.values - (means.mean(0) if joint else means[:, None])
        return (
            precision * weights @ weights / 2 - (self.shares * logs).sum(),
            precision * weights - np.einsum("sp,spf->f", self.shares, centred),
            precision * np.eye(len(weights)) + np.einsum("sp,spf,spg->fg", counts, centred, centred),
        )

    def least(self, precision, l1=0.0, joint=False):
        """Under L1, each step minimises the quadratic model plus the L1 cost, over every pattern of signs."""

        def whole(weights):
            return self.derivatives(weights, precision, joint)[0] + l1 * np.abs(weights).sum()

        weights = np.zeros(size := self.values.shape[2])
        signs = np.array(list(itertools.product((-1, 0, 1) if l1 else (1,), repeat=size)))
        free = signs != 0
        for _ in range(60):
            _, gradient, hessian = self.derivatives(weights, precision, joint)
            units = np.diag(hessian) ** -0.5
            hessian = hessian * np.outer(units, units)
            linear = gradient * units - hessian @ (weights / units)
            systems = hessian * free[:, :, None] * free[:, None] + np.eye(size) * ~free[:, None]
            goals = -np.linalg.solve(systems, ((linear + l1 * units * signs) * free)[..., None])[..., 0]
            costs = goals @ linear + (goals @ hessian * goals).sum(1) / 2 + l1 * np.abs(goals) @ units
            goal = goals[costs.argmin()] * units
            trials = (weights + (goal - weights) / 2**halvings for halvings in range(30))
            value = whole(weights)
            if (better := next((each for each in trials if whole(each) < value), None)) is None:
                break
            weights = better
        return whole(weights)
