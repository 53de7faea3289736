"""`subg diagnose`."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from itertools import islice
from typing import Any

import click

from subg.console import output
from subg.console.learning import Learning, with_learning
from subg.console.options import Reading, Setup, with_reading, with_setup
from subg.errors import NoParseError

_most = click.option(
    "--most", "-n", type=click.IntRange(1), default=20, show_default=True, help="How many rows to show."
)


@click.group("diagnose")
def command() -> None:
    """Look into data and models."""


def _write(setup: Setup, records: Sequence[dict[str, Any]]) -> None:
    from subg.console.views.tables import records_table

    if setup.as_json:
        for record in records:
            output.emit(record)
    elif records:
        output.show(records_table(records))


@command.command()
@click.argument("data", nargs=-1, required=True)
@_most
@with_learning
def properties(learning: Learning, data: tuple[str, ...], most: int) -> None:
    """Find pseudo-constant, pseudo-maximal and pseudo-minimal properties."""
    from subg.learning.diagnostics import pseudo_properties

    with learning.recipe() as recipe:
        corpus = recipe.corpus()
        corpus.add(learning.examples(data), recipe.progress)
        found = pseudo_properties(corpus)
    if learning.setup.as_json:
        output.emit({"properties": len(corpus.columns), **found})
        return
    for kind, names in found.items():
        output.show(
            f"Pseudo-{kind}: {len(names):,} of {len(corpus.columns):,}",
            *(f"  {name}" for name in names[:most]),
        )


@command.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--dev", multiple=True, metavar="DATA", help="Held-out data. By default, every fifth sentence.")
@with_learning
def curve(learning: Learning, data: tuple[str, ...], dev: tuple[str, ...]) -> None:
    """Show how accuracy grows with the training data."""
    from subg.learning.diagnostics import learning_curve
    from subg.learning.estimation import Estimator, split

    with learning.recipe() as recipe:
        corpus = recipe.corpus()
        places = corpus.add(learning.examples(data), recipe.progress)
        parts = (places, corpus.add(learning.examples(dev), recipe.progress)) if dev else split(places)
        records = list(learning_curve(Estimator(recipe, corpus), *parts))
    _write(learning.setup, records)


@command.command()
@click.argument("model_path", metavar="MODEL")
@_most
@with_setup
def weights(setup: Setup, model_path: str, most: int) -> None:
    """List a model's heaviest weights."""
    heaviest = sorted(
        setup.model(model_path, None).weights.items(), key=lambda pair: (-abs(pair[1]), pair[0])
    )
    _write(setup, [{"weight": weight, "property": name} for name, weight in heaviest[:most]])


@command.command()
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("sentence")
@click.option("--model", "-m", "model_path", required=True, metavar="FILE")
@click.option(
    "--ranks",
    nargs=2,
    type=click.IntRange(1, 10**6),
    default=(1, 2),
    help="Which two parses. By default, 1 2.",
)
@_most
@with_reading
@with_setup
def why(
    setup: Setup,
    grammar_name: str,
    sentence: str,
    model_path: str,
    ranks: tuple[int, int],
    most: int,
    reading: Reading,
) -> None:
    """Show why one parse beat another, property by property."""
    grammar = setup.grammar(grammar_name)
    model = setup.model(model_path, grammar)
    forest = grammar.parse(sentence, **dataclasses.asdict(reading))
    parses = list(islice(model.rank(forest).parses(), max(ranks)))
    if len(parses) < max(ranks):
        raise NoParseError(forest.problem or f"the sentence has only {output.plural(len(parses), 'parse')}")
    first, second = (parses[rank - 1] for rank in ranks)
    if not setup.as_json:
        output.show(
            *(f"{rank}. {parses[rank - 1].probability:.1%} {parses[rank - 1].tree}" for rank in ranks), ""
        )
    _write(
        setup,
        [{"advantage": each.advantage, **each._asdict()} for each in model.explain(first, second)[:most]],
    )
