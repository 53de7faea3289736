"""Osborne's curve: held-out accuracy as more parses of each sentence are trained on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from subg.components import Choice
from subg.experiments.comparisons import Record, Trial
from subg.experiments.plots import Series, line_plot
from subg.learning import informative
from subg.learning.corpus import score
from subg.learning.estimation import Estimator


def sample_curves(trial: Trial, sampler: str, sizes: Sequence[int]) -> tuple[dict[str, int], list[Record]]:
    """The held-out outcomes, and a row for each size with the recipe's prior and with none.

    Each curve ends with training on all parses, packed, which has no size.
    """
    recipe, corpus = trial.recipe, trial.recipe.corpus()
    places, test = corpus.add(trial.training, recipe.progress), corpus.add(trial.test, recipe.progress)
    examples, held_out = informative.gradable(trial.training, corpus, places), corpus.usable(test)
    prior = "gaussian" if Choice.read(recipe.regularizer).name == "none" else recipe.regularizer
    records = []
    for regularizer in (prior, "none"):
        estimator = Estimator(replace(recipe, regularizer=regularizer), corpus)
        correct, losses = score(held_out, estimator.estimate(places).weights)
        curve = informative.search(
            estimator, examples, held_out, sampler, sizes=sizes, whole_curve=True
        ).record["curve"]
        packed = {
            "size": None,
            "parses": None,
            "accuracy": float(correct.mean()),
            "neg_log_likelihood": float(losses.sum()),
        }
        records += [{"regularizer": regularizer, **point} for point in (*curve, packed)]
    return corpus.tally(test), records


def plot_curves(records: Sequence[Record], sampler: str) -> str:
    series = []
    for name in dict.fromkeys(each["regularizer"] for each in records):
        *points, packed = (each for each in records if each["regularizer"] == name)
        title = "no prior" if name == "none" else name
        series.append(
            Series(title, [(each["size"], each["accuracy"]) for each in points], packed["accuracy"])
        )
    axes = (
        f"Parses of each training sentence ({sampler} sampling)",
        "Held-out sentences whose best parse is right",
    )
    return line_plot(series, *axes, level_title="all parses, packed").to_svg()
