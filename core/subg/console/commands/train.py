"""`subg train`."""

from __future__ import annotations

import click

from subg.console import output
from subg.console.options import Setup, with_setup
from subg.files import check_writable


@click.command("train")
@click.argument("data", nargs=-1, required=True)
@click.option("--output", "-o", "target", required=True, metavar="MODEL", help="Where to save the model.")
@click.option(
    "--grammar",
    "-g",
    "grammar_name",
    required=True,
    metavar="GRAMMAR",
    help="What to parse the trees' words with.",
)
@click.option(
    "--features",
    multiple=True,
    metavar="NAME,...",
    help="Feature templates, each as NAME or NAME:OPTION=VALUE.",
)
@click.option("--regularizer", default="gaussian", metavar="NAME", show_default=True)
@click.option("--optimizer", default="lbfgs", metavar="NAME", show_default=True)
@click.option("--max-words", type=click.IntRange(1), metavar="N", help="Leave out longer sentences.")
@with_setup
def command(
    setup: Setup,
    data: tuple[str, ...],
    target: str,
    grammar_name: str,
    features: tuple[str, ...],
    regularizer: str,
    optimizer: str,
    max_words: int | None,
) -> None:
    """Learn to rank parses from a treebank."""
    from subg.learning.training import DEFAULT_FEATURES, train

    check_writable(target, unless_among=[*data, grammar_name])
    grammar = setup.grammar(grammar_name)
    names = [name for each in features for name in each.split(",") if name.strip()] or DEFAULT_FEATURES
    with output.progress() as tell:
        model = train(
            grammar,
            data,
            features=names,
            regularizer=regularizer,
            optimizer=optimizer,
            max_words=max_words,
            plugins=setup.plugins,
            progress=tell,
        )
    model.save(target)
    if setup.as_json:
        output.emit({"model": target, "weights": len(model.weights), **model.training})
    else:
        output.show(
            str(model.training["sentences"]),
            f"Saved {output.plural(len(model.weights), 'weight')} to {target}",
        )
