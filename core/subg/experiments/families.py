"""Sets of templates to compare, and choosing among them by nested cross-validation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from subg.learning.corpus import Corpus, describe, score
from subg.learning.encoding import Floats
from subg.learning.estimation import Estimator, Fit, Recipe
from subg.learning.examples import Example
from subg.support.errors import DataError, SubgError, did_you_mean

Subsets = dict[str, list[str]]
"""The templates of each row, by its title."""


def subsets_of(corpus: Corpus, families: Subsets, base: Sequence[str]) -> Subsets:
    """All the templates; and each family alone and left out, or else added to a base."""
    templates = list(dict.fromkeys(each.name for each in corpus.templates.choices))
    families = families or {name: [name] for name in templates}
    for name in [name for members in (*families.values(), base) for name in members if name not in templates]:
        hint = did_you_mean(name, templates) or f"add it to --features, which has {', '.join(templates)}"
        raise SubgError(f"the template {name} is not in use", hint=hint)
    subsets = {"all": templates}
    if base:
        subsets["base"] = list(base)
        subsets |= {
            f"with {family}": list(dict.fromkeys([*base, *members])) for family, members in families.items()
        }
    else:
        subsets |= {f"only {family}": members for family, members in families.items()}
        subsets |= {
            f"without {family}": [each for each in templates if each not in members]
            for family, members in families.items()
        }
    titles: dict[frozenset[str], str] = {}
    for title, members in subsets.items():
        titles.setdefault(frozenset(members), title)
    return {title: subsets[title] for members, title in titles.items() if members}


def fit_with(members: Sequence[str], recipe: Recipe, corpus: Corpus, places: Sequence[int]) -> Fit:
    """Only the properties of these templates get weights."""
    if {each.name for each in corpus.templates.choices} == set(members):
        return Estimator(recipe, corpus).estimate(places)
    # A name begins with its template's, which has a number if the template is given twice.
    wanted = np.array([name.partition(" ")[0].partition("#")[0] in members for name in corpus.columns], bool)
    try:
        return Estimator(recipe, corpus, wanted=wanted).estimate(places)
    except DataError:
        # These templates find no property in this data. Any other fault shows with all the templates.
        return Fit(np.zeros(len(corpus.columns)), {})


def cross_validate_templates(
    recipe: Recipe,
    examples: Sequence[Example],
    families: Subsets,
    base: Sequence[str],
    folds: int,
    nested: bool,
) -> tuple[dict[str, int], list[dict[str, Any]]]:
    """What became of the sentences, and a row for each set. If `nested`, a last row lets each fold choose."""
    if not 2 + nested <= folds <= len(examples):
        raise DataError(f"there must be at least {2 + nested} folds, and no more than there are sentences")
    corpus = recipe.corpus()
    subsets = subsets_of(corpus, families, base)
    places = corpus.add(examples, recipe.progress)
    if not (total := sum(each.has_right for each in corpus.usable(places))):
        raise DataError(f"there is nothing to score in {describe(corpus.tally(places))}")

    def held_out(members: list[str], *left_out: int) -> list[Floats]:
        """For each fold that is left out of training: how many are right, and the loss."""
        fit = fit_with(members, recipe, corpus, [place for place in places if place % folds not in left_out])
        scores = (score(corpus.usable(places[fold::folds]), fit.weights) for fold in left_out)
        return [np.array([each.correct.sum(), each.losses.sum()]) for each in scores]

    def row(title: str, by_fold: list[Floats], **more: Any) -> dict[str, Any]:
        correct, loss = np.sum(by_fold, axis=0).tolist()
        return {"templates": title, **more, "accuracy": correct / total, "neg_log_likelihood": loss}

    outer, inner = {}, {title: np.zeros((folds, 2)) for title in subsets}
    for done, (title, members) in enumerate(subsets.items()):
        recipe.progress("Templates", done, len(subsets))
        outer[title] = [held_out(members, fold)[0] for fold in range(folds)]
        # A model without two folds serves both: each is an inner fold of the other's training data.
        for one, other in combinations(range(folds), 2) if nested else ():
            inner[title][[other, one]] += held_out(members, one, other)
    rows = [row(title, outer[title], members=members) for title, members in subsets.items()]
    if nested:
        chosen = [
            min(subsets, key=lambda title: (-inner[title][fold, 0], inner[title][fold, 1]))
            for fold in range(folds)
        ]
        for each in rows:
            each["chosen"] = chosen.count(each["templates"])
        picked = [outer[title][fold] for fold, title in enumerate(chosen)]
        rows.append(row("nested choice", picked, members=None) | {"chosen": None})
    return corpus.tally(places), rows
