"""A model is at its optimum, or says that it is not."""

import json
import warnings

import numpy as np
import pytest

import subg
from subg.learning.objective import in_units
from tests.learning.helpers import CORPUS, PLUGINS, encoded, json_lines, long_trees
from tests.learning.problems import Problem

pytestmark = pytest.mark.filterwarnings("error")
OPTIMIZERS = ["lbfgs", "owl-qn", "cg", "minibatch", "iis"]


def trained(path, **choices):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        record = subg.train(None, path, plugins=PLUGINS, **choices).training
    assert [str(each.message) for each in caught] == record.get("warnings", [])
    assert record["converged"] == (not caught)
    return record


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(["plain", "correlated", "offset", "outlier"])))
@pytest.mark.parametrize(
    ("regularizer", "precision", "l1"), [("gaussian", 1, 0), ("none", 0, 0), ("l1", 0, 0.3)]
)
@pytest.mark.parametrize("likelihood", ["conditional", "joint"])
def test_every_optimizer_reaches_newtons_optimum_or_warns(
    write, seed, kind, regularizer, precision, l1, likelihood
):
    problem = Problem.random(seed, kind)
    path, least = write("a.jsonl", problem.text()), problem.least(precision, l1, likelihood == "joint")
    others = [] if l1 else ["owl-qn", "cg", "iis:iterations=5"]
    for optimizer in [None, *others, *["minibatch"] * (likelihood == "conditional")]:
        record = trained(path, optimizer=optimizer, regularizer=regularizer, likelihood=likelihood)
        assert record["converged"] or optimizer
        excess = record["objective"] / least - 1
        assert -1e-9 < excess < 2e-4 if record["converged"] else excess > 0.99e-4


@pytest.mark.parametrize(("name", "least"), [("scale-a", 2.291), ("scale-minibatch", 14.868)])
@pytest.mark.parametrize("optimizer", OPTIMIZERS)
def test_the_faults_of_scale(data, name, least, optimizer):
    record = trained(data / f"faults/training/{name}.jsonl", optimizer=optimizer)
    assert record["converged"] and record["objective"] == pytest.approx(least, abs=1e-3)


def test_a_plain_optimizer_profits_and_the_prior_keeps_its_meaning(write):
    def descent(objective):
        weights = objective.start
        for _ in range(300):
            weights = weights - objective(weights)[1] / 200
        return weights

    problem = Problem.random(0)
    model = subg.train(
        None, write("a.jsonl", problem.text()), optimizer=descent, regularizer="gaussian:variance=0.1"
    )
    weights = np.array([model.weights[f"f{number}"] for number in range(1, 6)])
    assert problem.derivatives(weights, 10)[0] == pytest.approx(problem.least(10), rel=1e-4)


@pytest.mark.parametrize("scale", [1e-6, 1e7])
def test_packed_properties_of_any_scale_train_alike(toy, scale):
    def fit(value):
        def span(fragment):
            is_phrase = isinstance(fragment, subg.Phrase)
            return {fragment.category: value * (fragment.end - fragment.start)} if is_phrase else {}

        return subg.train(toy, CORPUS, features=[span, "function"], regularizer="none").training["objective"]

    assert fit(scale) == pytest.approx(fit(1.0), rel=1e-4)


@pytest.mark.parametrize("scale", [1e-6, 1, 1e7])
@pytest.mark.parametrize("regularizer", ["none", "l1:strength=1e-9"])
def test_an_idle_optimizer_is_caught_at_any_scale(write, scale, regularizer):
    def idle(objective):
        return objective.start

    idle.handles_l1 = True
    path = write("a.jsonl", json_lines(*({"candidates": [[scale], [0]], "gold": gold} for gold in (0, 0, 1))))
    assert "idle stopped at 2.07944" in trained(path, optimizer=idle, regularizer=regularizer)["warnings"][0]
    assert trained(path, optimizer=idle, regularizer=f"l1:strength={0.51 * scale}")["converged"]


def test_a_rise_and_a_wrong_gradient_are_caught(write):
    path = write("a.jsonl", json_lines({"candidates": [[1, 0], [0, 2]], "gold": 0}))
    assert "raised the objective" in trained(path, optimizer=lambda each: each.start + 3)["warnings"][0]
    for factor in (0, 1, -2, 2.1):
        record = trained(path, regularizer=lambda w, _, factor=factor: subg.Penalty(w @ w, factor * w))
        assert "does not fit its value" in record["warnings"][0]
    assert trained(path, regularizer=lambda w, _: subg.Penalty(np.cosh(w).sum(), np.sinh(w)))["converged"]


@pytest.mark.parametrize("likelihood", ["conditional", "joint"])
def test_curvature_and_units_on_packed_forests(toy, likelihood):
    estimator = encoded(
        toy, long_trees(toy), features="rule,function", labels="graded", likelihood=likelihood
    )
    objective = estimator.objective(estimator.corpus.sentences * 20)  # Each copy draws its own noise.
    generator, function = np.random.default_rng(0), objective.run.likelihood
    weights = generator.normal(size=len(objective.start)) / 5
    steps = 1e-5 * np.eye(len(weights))
    exact = [(function(weights + each)[1] - function(weights - each)[1]) @ each / 2e-10 for each in steps]
    assert function.curvature(weights) == pytest.approx(exact, rel=0.35, abs=1e-5)

    scaled = in_units(objective, 2.0 ** generator.integers(-3, 3, len(weights)), weights)
    step = 1e-6 * generator.normal(size=len(weights))
    for each in (scaled, *(scaled.batches(60) if likelihood == "conditional" else ())):
        slope = (each(scaled.start + step)[0] - each(scaled.start - step)[0]) / 2
        assert each(scaled.start)[1] @ step == pytest.approx(slope, rel=1e-5)
    observed, expected, _ = scaled.moments(scaled.start)
    assert expected.sum(axis=0) - observed == pytest.approx(function(weights)[1] * scaled.units, abs=1e-8)
    assert scaled(scaled.start)[0] == objective(weights)[0]


def test_the_command_warns_and_records(run, tmp_path):
    path = tmp_path / "model"
    status, out, err = run("train", CORPUS, "-g", "toy", "-o", path, "--optimizer", "lbfgs:iterations=2")
    assert status == 0 and "lbfgs:iterations=20" in err and "conditional likelihood, not at its" in out
    assert json.loads(path.read_text())["training"]["converged"] is False
    assert run("train", CORPUS, "-g", "toy", "-o", path)[2] == ""


@pytest.mark.parametrize(("name", "is_foreign"), [("rule VP -> V NP PP", False), ("rule X -> Y", True)])
def test_a_model_that_shares_no_property_with_the_data(run, tmp_path, name, is_foreign):
    subg.Model({name: 1.0}, ["rule"]).save(path := tmp_path / "model")
    for command in (
        ("eval", CORPUS, "-g", "toy"),
        ("parse", "toy", "Kim slept", "Kim saw the dog on the hill"),
    ):
        assert run(*command, "--model", path)[2].count("shares no property") == is_foreign
    assert run("parse", "toy", "Kim slept", "--model", path)[2] == ""


def test_the_weight_of_a_huge_property_is_kept(write):
    lists = json_lines(*({"candidates": [[1e13], [0]], "gold": gold} for gold in (0, 0, 0, 1)))
    model = subg.train(None, write("huge.jsonl", lists), plugins=PLUGINS)
    assert model.weights["f1"] * 1e13 == pytest.approx(np.log(3), rel=1e-3)


def test_a_fall_that_the_diagonal_hides_is_caught(write):
    """Only the difference of the two weights matters, and each alone is held fast."""
    across = [{"candidates": [[1, 1], [0, 0]], "gold": gold} for gold in (0, 1)]
    along = [{"candidates": [[1e-4, -1e-4], [0, 0]], "gold": gold} for gold in (0, 0, 0, 1)]
    path = write("valley.jsonl", json_lines(*across, *along))
    assert not trained(path, regularizer="none", optimizer=lambda objective: objective.start)["converged"]
