"""Gradients, and packed training against training on listed parses."""

import numpy as np
import pytest

import subg
from subg.learning.brackets import Reference
from subg.learning.graded import Grading
from subg.learning.labels import fitting, matching
from tests.learning.helpers import ALL_TEMPLATES, CORPUS, json_lines, long_trees, objective_of


@pytest.mark.parametrize("labels", ["exact", "partial", "graded"])
@pytest.mark.parametrize("regularizer", ["gaussian:variance=2", "l1", "elastic-net", "none"])
def test_gradients_match_finite_differences(toy, labels, regularizer):
    objective = objective_of(
        toy, long_trees(toy), labels=labels, regularizer=regularizer, features=ALL_TEMPLATES
    )
    generator = np.random.default_rng(0)
    weights = generator.normal(size=len(objective.start)) / 3
    for function in (objective, *objective.batches(4)):
        for direction in generator.normal(size=(3, len(weights))):
            slope = (function(weights + 1e-6 * direction)[0] - function(weights - 1e-6 * direction)[0]) / 2e-6
            assert function(weights)[1] @ direction == pytest.approx(slope, rel=1e-5, abs=1e-6)
    assert np.mean([batch(weights)[0] for batch in objective.batches(2)]) == pytest.approx(
        objective(weights)[0]
    )


@pytest.mark.parametrize("labels", ["exact", "partial", "graded"])
def test_packed_training_matches_training_on_the_listed_parses(toy, write, labels):
    trees, blank = long_trees(toy), subg.Model({}, ALL_TEMPLATES)
    lists = []
    for tree in trees:
        forest = blank.rank(toy.parse(tree.leaves()))
        parses = list(forest.parses())
        right = {each.tree for each in (matching if labels == "exact" else fitting)(forest, tree).parses()}
        lists.append(
            {
                "candidates": [blank.properties(parse) for parse in parses],
                "gold": [number for number, parse in enumerate(parses) if parse.tree in right],
                "scores": [
                    Grading().credit(Reference(tree), Reference(parse.tree).brackets.elements())
                    for parse in parses
                ],
            }
        )
    options = {"optimizer": "lbfgs:tolerance=1e-14"}
    packed = subg.train(toy, trees, labels=labels, features=ALL_TEMPLATES, **options).weights
    listed = subg.train(None, write("lists.jsonl", json_lines(*lists)), labels=labels, **options).weights
    assert max(map(abs, packed.values())) > 1e-3
    assert all(
        packed.get(name, 0) == pytest.approx(listed.get(name, 0), abs=1e-5) for name in {*packed, *listed}
    )


def total(objective, weights):
    vector = np.array([weights.get(name, 0.0) for name in objective.properties.names])
    return objective(vector)[0] + objective.l1 * np.abs(vector).sum()


@pytest.mark.parametrize(
    ("regularizer", "optimizers"),
    [
        ("gaussian", ["lbfgs", "cg", "iis", "owl-qn", "minibatch:size=8:epochs=300"]),
        ("elastic-net", ["owl-qn", "minibatch:size=8:epochs=300"]),
    ],
)
def test_optimizers_reach_the_same_optimum(toy, regularizer, optimizers):
    objective = objective_of(toy, CORPUS, regularizer=regularizer)
    first, *others = (
        subg.train(toy, CORPUS, regularizer=regularizer, optimizer=each).weights for each in optimizers
    )
    for other in others:
        assert total(objective, other) == pytest.approx(total(objective, first), rel=1e-5)
        assert all(
            first.get(name, 0) == pytest.approx(other.get(name, 0), abs=0.01) for name in {*first, *other}
        )


def test_l1_gives_true_zeros(toy):
    objective = objective_of(toy, CORPUS, regularizer="l1")
    weights = subg.train(toy, CORPUS, regularizer="l1").weights
    assert 0 < len(weights) < len(subg.train(toy, CORPUS).weights) / 2
    vector = np.array([weights.get(name, 0.0) for name in objective.properties.names])
    assert np.abs(objective(vector)[1][vector == 0]).max() <= objective.l1 + 1e-3


def test_pairs_that_cannot_work_are_refused_with_the_reason(toy, write):
    with pytest.raises(subg.PluginError, match=r"lbfgs needs a smooth objective.*use owl-qn or minibatch"):
        subg.train(toy, CORPUS, regularizer="l1", optimizer="lbfgs")
    with pytest.raises(subg.PluginError, match="never negative"):
        subg.train(
            None, write("a.jsonl", json_lines({"candidates": [[-1], [1]], "gold": 0})), optimizer="iis"
        )


def test_a_variance_for_each_property(write):
    lists = write("a.jsonl", json_lines({"candidates": [{"loose": 1, "tight": 1}, {}], "gold": 0}))
    factors = write("factors.tsv", "4\tloo\n")
    weights = subg.train(None, lists, regularizer=f"gaussian:factors={factors}").weights
    assert weights["loose"] == pytest.approx(4 * weights["tight"], rel=1e-3)
    with pytest.warns(UserWarning, match="'loo ' fits no property, because it ends in a space"):
        subg.train(None, lists, regularizer="gaussian:factors=" + str(write("stray.tsv", "4\tloo \n")))
