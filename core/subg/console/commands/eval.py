"""`subg eval`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from subg.console import output
from subg.console.decoding import Decoding, given_flags, with_decoding
from subg.console.learning import Learning, with_learning
from subg.console.options import chosen_model, is_from_settings, model_option
from subg.formats.labels import FUNCTION_MARKS
from subg.support.files import suffix

if TYPE_CHECKING:
    from subg.formats.evalb import Conventions
    from subg.grammar.grammar import Grammar

_FOR_SCORING = {"labels", "max_words"}


@click.command("eval")
@click.argument("data", nargs=-1, required=True)
@model_option(help="Score this model, in place of the grammar's own.")
@click.option("--folds", type=click.IntRange(2), metavar="N", help="Cross-validate instead.")
@click.option("--untagged", is_flag=True, help="Give an .stsg or .pcfg grammar the words without their tags.")
@click.option("--parses", multiple=True, metavar="DATA", help="Score these trees, in place of a grammar's.")
@click.option("--evalb", metavar="FILE", help="A parameter file of evalb, which says what brackets count.")
@click.option("--punctuation", multiple=True, metavar="TAGS", help="The tags to ignore, with spaces between.")
@click.option(
    "--wrappers", multiple=True, metavar="LABELS", help="Labels that are no brackets, with spaces between."
)
@click.option(
    "--function-marks",
    metavar="CHARACTERS",
    help=f"With --parses, what sets function tags off from a category. By default {FUNCTION_MARKS}.",
)
@with_decoding
@with_learning
def command(
    learning: Learning,
    data: tuple[str, ...],
    model_path: str | None,
    folds: int | None,
    untagged: bool,
    parses: tuple[str, ...],
    evalb: str | None,
    punctuation: tuple[str, ...],
    wrappers: tuple[str, ...],
    function_marks: str | None,
    decoding: Decoding,
) -> None:
    """Score a model on labelled data, or cross-validate.

    With an .stsg or .pcfg grammar and neither --model nor --folds, score its decoders on a treebank.
    With --parses, score one file of trees against another.
    """
    from subg.formats.evalb import chosen_conventions

    conventions = chosen_conventions(evalb, punctuation or None, wrappers or None)
    if parses:
        _compare_trees(learning, data, parses, conventions, function_marks)
        return
    if function_marks is not None:
        raise click.UsageError("--function-marks goes with --parses; a grammar's categories are kept whole")
    from subg.learning.evaluation import cross_validate_on, evaluate_on

    if not learning.grammar_name and len(data) > 1 and suffix(data[0]) in (".stsg", ".pcfg"):
        learning.grammar_name, data = data[0], data[1:]
    is_named = bool(chosen_model(model_path, None))
    if not is_named and not folds and _ranks_alone(learning.grammar):
        _compare(learning, data, decoding, not untagged, conventions)
        return
    if flags := given_flags() + ["untagged"] * untagged:
        raise click.UsageError(
            f"--{flags[0]} goes with an .stsg grammar or a PCFG, and with neither --model nor --folds"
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
            report = evaluate_on(model, recipe, learning.examples(data, conventions))
    else:
        with learning.recipe() as recipe:
            report = cross_validate_on(
                *recipe.prepared(lambda: learning.examples(data, conventions)), folds or 0
            )
    if learning.setup.as_json:
        output.emit(report)
    else:
        from subg.console.reports.scores import show_scores

        show_scores(report)


def _ranks_alone(grammar: Grammar | None) -> bool:
    """Whether it has weights of its own, and no model."""
    if grammar is None or hasattr(grammar, "decoder"):
        return grammar is not None
    if chosen_model(None, grammar):
        return False
    definition = grammar.parser.definition
    # A probability of 1 has the score 0, so a grammar that says it is weighted is believed.
    if getattr(definition, "weighted", False):
        return True
    return any(each.score for each in definition.rules) or any(each.score for each in definition.entries())


def _compare_trees(
    learning: Learning,
    data: tuple[str, ...],
    parses: tuple[str, ...],
    conventions: Conventions,
    marks: str | None,
) -> None:
    from subg.console.reports.scores import show_comparison
    from subg.learning.comparison import compare_trees

    context = click.get_current_context()
    others = {"grammar_name", "model_path", "folds", "untagged", *learning.flags, *given_flags()} - {
        "max_words"
    }
    for option in context.command.params:
        if (
            option.name in others
            and context.get_parameter_source(option.name) is click.core.ParameterSource.COMMANDLINE
        ):
            raise click.UsageError(
                f"{option.opts[0]} does not go with --parses, which needs no grammar or model"
            )
    marks = FUNCTION_MARKS if marks is None else marks
    report = compare_trees(data, parses, conventions, marks, learning.choices.get("max_words"))
    if learning.setup.as_json:
        output.emit(report)
    else:
        show_comparison(report)


def _compare(
    learning: Learning, data: tuple[str, ...], decoding: Decoding, tagged: bool, conventions: Conventions
) -> None:
    from subg.console.reports.decoders import compare_decoders, draw_comparison
    from subg.workers.batches import Workers

    if extra := sorted(learning.flags - {"max_words"}):
        raise click.UsageError(f"--{extra[0]} concerns a model, so it goes with --model or --folds")
    grammar, workers = learning.grammar, Workers(learning.running["jobs"], learning.running["scheduler"])
    assert grammar
    decoding.prepare(grammar)
    report = compare_decoders(
        grammar, data, decoding, tagged, learning.choices.get("max_words"), workers, conventions
    )
    if learning.setup.as_json:
        output.emit(report)
    else:
        output.show(*draw_comparison(report))
