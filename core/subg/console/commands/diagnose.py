"""`subg diagnose`."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from itertools import islice
from typing import Any

import click

from subg.console import output
from subg.console.learning import Learning, with_learning
from subg.console.options import Count, Reading, Setup, with_reading, with_setup
from subg.support.errors import DataError

_most = click.option(
    "--most",
    "-n",
    type=click.IntRange(1),
    default=20,
    metavar="N",
    show_default=True,
    help="How many rows to show.",
)


@click.group("diagnose")
def command() -> None:
    """Look into data and models."""


def _write(setup: Setup, records: Sequence[dict[str, Any]], if_none: str = "") -> None:
    from subg.console.views.tables import records_table

    if setup.as_json:
        for record in records:
            output.emit(record)
    else:
        output.show(records_table(records) if records else if_none)


@command.command()
@click.argument("data", nargs=-1, required=True)
@_most
@with_learning
def properties(learning: Learning, data: tuple[str, ...], most: int) -> None:
    """Find pseudo-constant, pseudo-maximal and pseudo-minimal properties."""
    from subg.learning.corpus import describe
    from subg.learning.diagnostics import pseudo_properties

    with learning.recipe() as recipe:
        _, corpus, examples = recipe.prepared(lambda: learning.examples(data))
        tally = corpus.tally(corpus.add(examples, recipe.progress))
        if not any(each and each.has_right for each in corpus.sentences):
            raise DataError(f"there are no right and wrong parses to compare in {describe(tally)}")
        found = pseudo_properties(corpus)
    if learning.setup.as_json:
        output.emit({"properties": len(corpus.columns), **found, "outcomes": tally})
        return
    output.show(describe(tally))
    for kind, names in found.items():
        output.show(
            f"Pseudo-{kind}: {len(names):,} of {len(corpus.columns):,}",
            *(f"  {name}" for name in names[:most]),
            *([f"  and {len(names) - most:,} more"] if len(names) > most else []),
        )


@command.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--dev", multiple=True, metavar="DATA", help="Held-out data. By default, every fifth sentence.")
@with_learning
def curve(learning: Learning, data: tuple[str, ...], dev: tuple[str, ...]) -> None:
    """Show how accuracy grows with the training data."""
    from subg.learning.corpus import describe
    from subg.learning.diagnostics import learning_curve
    from subg.learning.estimation import Estimator, split

    with learning.recipe() as given:
        recipe, corpus, examples = given.prepared(lambda: learning.examples(data))
        places = corpus.add(examples, recipe.progress)
        parts = (places, corpus.add(learning.examples(dev), recipe.progress)) if dev else split(places)
        records = list(learning_curve(Estimator(recipe, corpus), *parts))
    tallies = describe(corpus.tally(parts[0])), f"Held out {describe(corpus.tally(parts[1]))}"
    output.show(*tallies, stderr=learning.setup.as_json)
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
    _write(
        setup,
        [{"weight": weight, "property": name} for name, weight in heaviest[:most]],
        "Every weight is zero.",
    )


@command.command()
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("sentence")
@click.option("--model", "-m", "model_path", metavar="FILE", help="The model, if not the grammar's own.")
@click.option(
    "--ranks",
    nargs=2,
    type=Count(1, 10**6),
    metavar="N M",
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
    model_path: str | None,
    ranks: tuple[int, int],
    most: int,
    reading: Reading,
) -> int:
    """Show why one parse beat another, property by property."""
    grammar = setup.grammar(grammar_name)
    if not (model := setup.ranker(model_path, grammar)):
        raise click.UsageError("give --model FILE")
    forest = grammar.parse(sentence, **dataclasses.asdict(reading))
    parses = list(islice(model.rank(forest).parses(), max(ranks)))
    if len(parses) < max(ranks):
        output.report(
            "error", forest.problem or f"the sentence has only {output.plural(len(parses), 'parse')}"
        )
        return 1
    first, second = (parses[rank - 1] for rank in ranks)
    if not setup.as_json:
        output.show(
            *(f"{rank}. {parses[rank - 1].probability:.1%} {parses[rank - 1].tree}" for rank in ranks), ""
        )
    records = [
        {
            "advantage": each.advantage,
            "property": each.name,
            "first": each.first,
            "second": each.second,
            "weight": each.weight,
        }
        for each in model.explain(first, second)[:most]
    ]
    _write(setup, records, "No property of the model tells these parses apart.")
    return 0
