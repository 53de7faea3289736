"""Dense networks against brute force."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logsumexp

import subg
from subg.inference import dense, network
from subg.inference.dense import Table
from subg.plugins import Deferred
from tests.oracle.forests import ORDERINGS, PLUGINS


def solve(model, evidence=None, ordering="min-fill", **limits):
    ordering = Deferred(PLUGINS, "ordering", ordering)
    return network.solve(model, evidence or {}, ordering, subg.Limits(**limits), marginals=True, best=True)


def check(model, evidence, found):
    grid = np.indices(model.sizes, sparse=True)
    joint = np.zeros(model.sizes)
    with np.errstate(divide="ignore"):
        for scope, values in model.factors:
            joint = joint + np.log(values)[tuple(grid[each] for each in scope)]
        for variable, value in evidence.items():
            joint = joint + np.log((grid[variable] == value).astype(float))
    if joint.max() == -math.inf:
        assert (found.log_z, found.marginals, found.best) == (-math.inf, None, None)
        return
    assert found.log_z == pytest.approx(logsumexp(joint), abs=1e-9)
    assert joint[tuple(found.best)] == pytest.approx(joint.max(), abs=1e-9)
    shares = np.exp(joint - logsumexp(joint))
    for variable, row in enumerate(found.marginals):
        others = tuple(each for each in range(joint.ndim) if each != variable)
        assert row == pytest.approx(shares.sum(axis=others), abs=1e-9)


@given(st.integers(0, 10**6), st.sampled_from([1, 60, 250]), st.sampled_from([0, 0.15]), st.booleans())
def test_random_networks(seed, spread, zeros, as_if_large):
    generator = np.random.default_rng(seed)
    sizes = generator.integers(1, 4, generator.integers(1, 9)).tolist()
    factors = []
    for _ in range(generator.integers(12)):
        scope = tuple(generator.permutation(len(sizes))[: generator.integers(5)].tolist())
        shape = [sizes[each] for each in scope]
        values = 10 ** generator.uniform(-spread, spread, shape) * (generator.random(shape) >= zeros)
        factors.append(Table(scope, np.asarray(values)))
    model = network.Network(sizes, factors)
    evidence = {each: size - 1 for each, size in enumerate(sizes) if generator.random() < 0.15}
    with pytest.MonkeyPatch.context() as patch:
        if as_if_large:
            patch.setattr(dense, "_RUN", 2)
            patch.setattr(dense, "_SMALL", 4)
        for ordering in ORDERINGS:
            check(model, evidence, solve(model, evidence, ordering))


def clique(size):
    generator = np.random.default_rng(0)
    pairs = combinations(range(size), 2)
    return network.Network([2] * size, [Table(pair, generator.uniform(0.5, 2, (2, 2))) for pair in pairs])


@pytest.mark.parametrize("memory", [1, 100])
def test_a_small_memory_limit_changes_no_answer(memory):
    check(clique(19), {3: 1}, solve(clique(19), {3: 1}, memory=memory))


def test_a_hopeless_network_is_refused_with_its_width():
    with pytest.raises(subg.LimitError, match=r"width 59.*memory limit"):
        solve(clique(60))


def test_weights_that_underflow_together():
    factors = [Table((0,), np.array(row)) for row in [[1, 1e-200]] * 3 + [[1e-200, 1]] * 3]
    found = solve(network.Network([2], factors))
    assert found.log_z == pytest.approx(math.log(2) - 600 * math.log(10))
    assert found.marginals == [pytest.approx([0.5, 0.5])]
