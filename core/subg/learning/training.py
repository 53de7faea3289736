"""Estimating a model from trees."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from subg.chart.parser import Grammar
from subg.errors import DataError, LimitError, PluginError
from subg.files import StrPath
from subg.forest.tree import Tree
from subg.formats.treebank import read_trees
from subg.learning.labels import matching, tagged_tokens, tidy
from subg.learning.model import Model
from subg.learning.objective import Objective, PropertyTable
from subg.learning.shards import ShardBuilder
from subg.learning.templates import Templates
from subg.plugins import Choice, Plugins

DEFAULT_FEATURES = ("rule", "attribute-value", "function", "head-to-head")

Progress = Callable[[str, int, int | None], None]
"""Is told the name of a stage, how many of its steps are done, and how many there are if that is known."""

_SHARD_TERMS = 250_000


def train(
    grammar: Grammar,
    data: StrPath | Iterable[StrPath | Tree],
    *,
    features: Sequence[str] = DEFAULT_FEATURES,
    regularizer: str = "gaussian",
    optimizer: str = "lbfgs",
    max_words: int | None = None,
    plugins: Plugins | None = None,
    progress: Progress = lambda *_: None,
) -> Model:
    plugins = plugins or Plugins()
    templates = Templates(features, plugins)
    settled = {}
    for kind, choice in (("regularizer", Choice.read(regularizer)), ("optimizer", Choice.read(optimizer))):
        settled[kind] = str(plugins.find(kind, choice.name).settle(choice.options))
    items = [data] if isinstance(data, str | os.PathLike) else data
    trees = [tree for item in items for tree in ([item] if isinstance(item, Tree) else read_trees(item))]

    columns: dict[str, int] = {}
    builders = [ShardBuilder(columns)]
    tally = dict.fromkeys(("used", "unambiguous", "unparsed", "no_fitting_parse", "too_long", "limit"), 0)
    for number, tree in enumerate(trees):
        progress("Parsing", number, len(trees))
        if len(builders[-1]) > _SHARD_TERMS:
            builders.append(ShardBuilder(columns))
        try:
            tally[_add(builders[-1], grammar, templates, tree, max_words)] += 1
        except LimitError:
            tally["limit"] += 1
    if not tally["used"]:
        raise DataError(f"there is nothing to learn from: {tally}")
    shards = [each.build() for each in builders]
    objective = Objective(shards, PropertyTable(list(columns)), plugins.function("regularizer", regularizer))
    weights = np.asarray(plugins.function("optimizer", optimizer)(objective))
    if weights.shape != objective.start.shape:
        raise PluginError(f"the optimizer {optimizer} must return one weight for each property")
    record = {"grammar": grammar.name, "fingerprint": grammar.fingerprint, **settled, "sentences": tally}
    found = {
        name: weight for name, weight in zip(columns, weights.tolist(), strict=True) if abs(weight) > 1e-12
    }
    return Model(found, templates.choices, plugins=plugins, training=record)


def _add(
    builder: ShardBuilder, grammar: Grammar, templates: Templates, tree: Tree, max_words: int | None
) -> str:
    categories = grammar._definition.categories
    tree = tidy(tree, categories)
    tokens = tagged_tokens(tree)
    if max_words is not None and len(tokens) > max_words:
        return "too_long"
    forest = grammar._parse_tokens([tokens], tree.label if tree.label in categories else None, False)
    if not forest:
        return "unparsed"
    forest = templates.refine(forest)
    right = matching(forest, tree)
    if not right or right.count() == forest.count():
        return "unambiguous" if right else "no_fitting_parse"
    builder.add([(forest._circuit, 1.0), (right._circuit, -1.0)], forest._graph.fragments, templates.values)
    return "used"
