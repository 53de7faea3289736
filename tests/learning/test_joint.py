"""Osborne's model, with one normaliser for all sentences, and improved iterative scaling."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import subg
from tests.learning.helpers import CORPUS, json_lines, long_trees
from tests.learning.problems import Problem


@pytest.mark.parametrize(("likelihood", "weight"), [("joint", -0.1319), ("conditional", 0.1794)])
@pytest.mark.parametrize("optimizer", ["lbfgs", "iis", "iis:doubling=false"])
def test_the_fault_of_the_normaliser(data, likelihood, weight, optimizer):
    choices = {"labels": "graded", "regularizer": "none", "likelihood": likelihood, "optimizer": optimizer}
    model = subg.train(None, data / "faults/training/osborne-joint.jsonl", **choices)
    assert model.weights["f1"] == pytest.approx(weight, abs=3e-4)
    assert model.training["likelihood"] == likelihood


def test_the_packed_objective_is_that_of_all_the_listed_parses(toy):
    plain = ["(S (NP Kim) (VP (V slept)))", "(S (NP (D the) (N sheep)) (VP (V slept)))"]
    trees = [*long_trees(toy)[:2], *map(subg.Tree.fromstring, plain)]
    subg.train(toy, trees)  # What this leaves in the cache lacks the last two sentences.
    model = subg.train(toy, trees, likelihood="joint")
    assert (model.training["sentences"]["unambiguous"], model.training["sentences"]["all_fit"]) == (1, 1)
    every, right = 0.0, []
    for tree in trees:
        parses = list(model.rank(toy.parse(tree.leaves())).parses())
        scores = [
            sum(model.weights.get(name, 0) * value for name, value in model.properties(each).items())
            for each in parses
        ]
        every += np.exp(scores).sum()
        right.append(np.exp(scores)[[each.tree == tree for each in parses]].sum())
    penalty = sum(each**2 for each in model.weights.values()) / 2
    assert model.training["objective"] == pytest.approx(penalty - np.log(np.array(right) / every).sum())


@pytest.mark.parametrize("labels", ["exact", "graded"])
def test_a_lone_parse_counts_if_it_is_right(write, labels):
    lines = (
        {"candidates": [[value]], "scores": [score]} for value, score in ((1, 1), (0, 1), (0, 1), (5, 0))
    )
    path = write("a.jsonl", json_lines(*lines))
    model = subg.train(None, path, likelihood="joint", labels=labels)
    assert model.training["objective"] == pytest.approx(3 * math.log(3))


@pytest.mark.filterwarnings("ignore:the model is not at its optimum")
@pytest.mark.parametrize("likelihood", ["conditional", "joint"])
@pytest.mark.parametrize(("regularizer", "precision"), [("none", 0), ("gaussian", 1)])
def test_iterative_scaling_takes_the_textbooks_steps(write, likelihood, regularizer, precision):
    generator = np.random.default_rng(0)
    problem = Problem(generator.random((6, 4, 3)) * 2, generator.dirichlet(np.ones(4) / 3, 6))
    totals, weights = problem.values.sum(2), np.zeros(3)

    def excess(step, counts, values, weight):
        return ((counts * np.exp(step * totals) - problem.shares) * values).sum() + precision * (
            weight + step
        )

    for _ in range(12):
        counts = problem.masses(weights, likelihood == "joint")[1]
        weights += [brentq(excess, -5, 5, (counts, problem.values[..., n], weights[n])) for n in range(3)]
    choices = {"labels": "graded", "likelihood": likelihood, "regularizer": regularizer}
    model = subg.train(
        None, write("a.jsonl", problem.text()), optimizer="iis:iterations=12:doubling=false", **choices
    )
    assert list(model.weights.values()) == pytest.approx(weights, abs=1e-6)


def test_what_the_joint_model_works_with(toy):
    assert subg.train(toy, CORPUS, likelihood="joint", sample="uniform").training["converged"]
    with pytest.raises(subg.PluginError, match="cannot be split into batches"):
        subg.train(toy, CORPUS, likelihood="joint", optimizer="minibatch")
    with pytest.raises(subg.SubgError, match="there are conditional, joint"):
        subg.train(toy, CORPUS, likelihood="global")
