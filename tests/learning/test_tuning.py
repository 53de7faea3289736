"""The edge of the range, and a variance for each template."""

import numpy as np
import pytest

import subg
from tests.learning.helpers import json_lines

pytestmark = pytest.mark.filterwarnings("error")


def lists(seed):
    """Two properties of one template decide, and thirty of another are noise."""
    generator, names = np.random.default_rng(seed), ["good a", "good b", *(f"noise {n}" for n in range(30))]
    for values in generator.normal(size=(60, 2, len(names))):
        gold = np.argmax(values[:, :2] @ [2, -2] + generator.gumbel(size=2))
        yield {
            "candidates": [dict(zip(names, each, strict=True)) for each in values.tolist()],
            "gold": int(gold),
        }


@pytest.mark.filterwarnings("ignore:tuning ended")
def test_a_template_of_noise_gets_a_small_variance(write):
    training, dev, test = (write(f"{seed}.jsonl", json_lines(*lists(seed))) for seed in range(3))
    shared, own = (
        subg.train(None, training, dev=dev, regularizer=each) for each in ("gaussian", "template-gaussian")
    )
    factors = dict(each.split("=") for each in own.training["regularizer"].split("templates=")[1].split())
    assert float(factors.get("good", 1)) > 20 * float(factors.get("noise", 1))
    assert subg.evaluate(own, test)["neg_log_likelihood"] < subg.evaluate(shared, test)["neg_log_likelihood"]
    assert subg.train(None, training, regularizer=own.training["regularizer"]).weights == own.weights


def test_factors_that_are_given(write):
    path = write("a.jsonl", json_lines({"candidates": [{"loose a": 1, "looser a": 1}, {}], "gold": 0}))
    weights = subg.train(None, path, regularizer="template-gaussian:templates=loose=4").weights
    assert weights["loose a"] == pytest.approx(4 * weights["looser a"], rel=1e-3)
    with pytest.warns(UserWarning, match="no property belongs to the template lose"):
        subg.train(None, path, regularizer="template-gaussian:templates=lose=4")
    for bad in ("loose", "loose=0", "=2", "loose=nan"):
        with pytest.raises(subg.PluginError, match="a positive factor"):
            subg.train(None, path, dev=path, regularizer=f"template-gaussian:templates={bad}")


def test_the_edge_of_the_range_draws_a_warning(write):
    right, wrong = ({"candidates": [[1], [0]], "gold": gold} for gold in (0, 1))
    path = write("a.jsonl", json_lines(right))
    with pytest.warns(UserWarning, match="edge of its range.*gaussian:variance=729"):
        assert subg.train(None, path, dev=path).training["warnings"]
    assert (
        "warnings"
        not in subg.train(None, path, dev=write("b.jsonl", json_lines(right, right, wrong))).training
    )


def test_tuning_says_when_it_compared_unfinished_models(write):
    path = write("a.jsonl", json_lines(*lists(0)))
    with pytest.warns(UserWarning) as caught:
        subg.train(None, path, tune=True, optimizer="lbfgs:iterations=1")
    assert any("missed their optimum" in str(each.message) for each in caught)
