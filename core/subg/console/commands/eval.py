"""`subg eval`."""

from __future__ import annotations

import click

from subg.console import output
from subg.console.decoding import Decoding, given_flags, with_decoding
from subg.console.learning import Learning, with_learning
from subg.console.options import chosen_model, is_from_settings, model_option
from subg.support.files import suffix

_FOR_SCORING = {"labels", "max_words"}


@click.command("eval")
@click.argument("data", nargs=-1, required=True)
@model_option(help="Score this model, in place of the grammar's own.")
@click.option("--folds", type=click.IntRange(2), metavar="N", help="Cross-validate instead.")
@click.option("--untagged", is_flag=True, help="Give an .stsg grammar the words without their tags.")
@with_decoding
@with_learning
def command(
    learning: Learning,
    data: tuple[str, ...],
    model_path: str | None,
    folds: int | None,
    untagged: bool,
    decoding: Decoding,
) -> None:
    """Score a model on labelled data, or cross-validate.

    With an .stsg grammar and neither --model nor --folds, compare its decoders on a treebank.
    """
    from subg.learning.evaluation import cross_validate_on, evaluate_on

    if not learning.grammar_name and len(data) > 1 and suffix(data[0]) == ".stsg":
        learning.grammar_name, data = data[0], data[1:]
    is_named = bool(chosen_model(model_path, None))
    if not is_named and not folds and hasattr(learning.grammar, "decoder"):
        _compare(learning, data, decoding, not untagged)
        return
    if flags := given_flags() + ["untagged"] * untagged:
        raise click.UsageError(
            f"--{flags[0]} goes with an .stsg grammar, and with neither --model nor --folds"
        )
    if is_named and folds and is_from_settings("model_path") != is_from_settings("folds"):
        model_path, folds = (None, folds) if is_from_settings("model_path") else (model_path, None)
    # Cross-validation trains its own models, so the grammar's is not wanted then.
    model_path = chosen_model(model_path, None if folds else learning.grammar)
    if bool(model_path) == bool(folds):
        raise click.UsageError("give either --model FILE or --folds N")
    if model_path and (extra := sorted(learning.flags - _FOR_SCORING)):
        raise click.UsageError(
            f"--{extra[0]} concerns training, so it goes with --folds and not with --model"
        )
    if model_path:
        # Settings for training are no concern of a finished model.
        learning.choices = {name: each for name, each in learning.choices.items() if name in _FOR_SCORING}
        model = learning.setup.model(model_path, learning.grammar)
        with learning.recipe(features=(), labels=model.training.get("labels", "exact")) as recipe:
            report = evaluate_on(model, recipe, learning.examples(data))
    else:
        with learning.recipe() as recipe:
            report = cross_validate_on(*recipe.prepared(lambda: learning.examples(data)), folds or 0)
    if learning.setup.as_json:
        output.emit(report)
    else:
        from subg.console.reports.scores import show_scores

        show_scores(report)


def _compare(learning: Learning, data: tuple[str, ...], decoding: Decoding, tagged: bool) -> None:
    from subg.console.reports.decoders import compare_decoders, draw_comparison
    from subg.dop import TreeGrammar
    from subg.workers.batches import Workers

    if extra := sorted(learning.flags - {"max_words"}):
        raise click.UsageError(f"--{extra[0]} concerns a model, so it goes with --model or --folds")
    grammar, workers = learning.grammar, Workers(learning.running["jobs"], learning.running["scheduler"])
    assert isinstance(grammar, TreeGrammar)
    decoding.prepare(grammar)
    report = compare_decoders(grammar, data, decoding, tagged, learning.choices.get("max_words"), workers)
    if learning.setup.as_json:
        output.emit(report)
    else:
        output.show(*draw_comparison(report))
