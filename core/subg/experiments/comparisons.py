"""Models trained in several ways, and scored alike on held-out sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from subg.experiments.families import fit_with, subsets_of
from subg.grammar.grammar import Grammar
from subg.learning.estimation import Estimator, Recipe
from subg.learning.evaluation import compare_on, evaluate_on
from subg.learning.examples import Example
from subg.learning.model import Model
from subg.learning.training import model_of, train_on

Record = dict[str, Any]


class Trial(NamedTuple):
    recipe: Recipe
    grammar: Grammar | None
    training: list[Example]
    test: list[Example]


def bounds(trial: Trial) -> tuple[Model, Record]:
    """Johnson's table: a random parse, the model's best, and the best that the grammar offers."""
    recipe = trial.recipe
    model = train_on(recipe, recipe.corpus(), trial.training, [], trial.grammar)
    report = evaluate_on(model, recipe, trial.test)
    for measure in [report[name] for name in ("brackets", "dependencies") if name in report]:
        lower, own, upper = (measure[bound]["f1"] for bound in ("lower", "model", "upper"))
        measure["gap_closed"] = (own - lower) / (upper - lower) if upper > lower else None
    tested = sum(report["outcomes"].values()) - report["outcomes"]["too_long"]
    more = {"tested": tested, "full_share": report["full_parses"] / tested, "weights": len(model.weights)}
    return model, {**report, **more, "features": model.features, "training": model.training}


def compare_labels(trial: Trial, kinds: Sequence[str]) -> tuple[Record, list[Record]]:
    """The recipe's own labels say which held-out parses are right, for all the models."""
    recipes = [replace(trial.recipe, labels=kind) for kind in kinds]
    for each in recipes:
        each.corpus()  # A slip in the last should show before the first is trained.
    models = []
    for recipe in recipes:
        corpus = recipe.corpus()
        places = corpus.add(trial.training, recipe.progress)
        if (tally := corpus.tally(places))["used"]:
            models.append(model_of(Estimator(recipe, corpus).estimate(places), recipe, corpus, None))
        else:
            # That a grammar has no exact tree of a treebank is a result, and the reason for the other labels.
            training = {"sentences": tally}
            models.append(Model({}, corpus.templates.choices, plugins=recipe.plugins, training=training))
    names = [
        {"labels": kind, "used": model.training["sentences"]["used"]}
        for kind, model in zip(kinds, models, strict=True)
    ]
    return _compared(trial, models, names)


def compare_templates(
    trial: Trial, families: dict[str, list[str]], base: Sequence[str] = ()
) -> tuple[Record, list[Record]]:
    """The forests are built once, with every template, and each model weighs only its own properties."""
    recipe, corpus = trial.recipe, trial.recipe.corpus()
    subsets = subsets_of(corpus, families, base)
    places = corpus.add(trial.training, recipe.progress)
    models = [
        model_of(fit_with(members, recipe, corpus, places), recipe, corpus, None)
        for members in subsets.values()
    ]
    return _compared(
        trial, models, [{"templates": title, "members": each} for title, each in subsets.items()]
    )


def _compared(trial: Trial, models: list[Model], names: list[Record]) -> tuple[Record, list[Record]]:
    """The whole report on the first model, and a row for each."""
    reports = compare_on(models, trial.recipe, trial.test)
    return reports[0], [
        {**name, "weights": len(model.weights), **dict(_figures(report))}
        for name, model, report in zip(names, models, reports, strict=True)
    ]


def _figures(report: Record) -> Iterator[tuple[str, Any]]:
    yield "accuracy", report["correct"] / report["sentences"] if report["sentences"] else None
    yield "neg_log_likelihood", report["neg_log_likelihood"]
    yield from report["brackets"]["model"].items() if "brackets" in report else ()
