"""Corpora and objectives for the tests of learning."""

import json

import subg
from subg.learning.estimation import Estimator, Recipe
from subg.learning.training import examples_of
from subg.plugins import Deferred
from subg.support.resources import bundled_folder

CORPUS = bundled_folder() / "toy" / "corpus.mrg"
PLUGINS = subg.Plugins()
ALL_TEMPLATES = [each.name for each in PLUGINS.components("features")]
LONG = [
    "Kim saw the sheep on the hill with a telescope",
    "Sandy tried to eat the soup with noodles in the garden",
]


def long_trees(grammar):
    """One tree each of some sentences with many parses."""
    return [grammar.parse(sentence).sample(1, seed=seed)[0].tree for seed in (1, 2, 5) for sentence in LONG]


def encoded(grammar, data, **choices):
    recipe = Recipe(**{"plugins": PLUGINS, **choices})
    corpus = recipe.corpus()
    corpus.add(examples_of(data, grammar, recipe), recipe.progress)
    return Estimator(recipe, corpus)


def objective_of(grammar, data, **choices):
    estimator = encoded(grammar, data, **choices)
    objective = estimator.objective([each for each in estimator.corpus.sentences if each])
    objective.run.regularizer = Deferred(
        estimator.recipe.plugins, "regularizer", estimator.recipe.regularizer
    )
    return objective


def json_lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)
