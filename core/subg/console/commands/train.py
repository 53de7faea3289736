"""`subg train`."""

from __future__ import annotations

from pathlib import Path

import click

from subg.console import output
from subg.console.learning import Learning, with_learning
from subg.files import check_writable


@click.command("train")
@click.argument("data", nargs=-1, required=True)
@click.option("--output", "-o", "target", required=True, metavar="MODEL", help="Where to save the model.")
@click.option(
    "--dev", multiple=True, metavar="DATA", help="Held-out data, to tune the regularizer's strength on."
)
@click.option(
    "--sample", type=click.Choice(["uniform", "model", "reference"]), help="Search for an informative sample."
)
@with_learning
def command(
    learning: Learning, data: tuple[str, ...], target: str, dev: tuple[str, ...], sample: str | None
) -> None:
    """Learn to rank parses from trees, n-best lists, stored forests or decisions.

    An interrupted run leaves MODEL.checkpoint, and the same command goes on from it.
    """
    from subg.console.views.tables import records_table
    from subg.learning.corpus import describe
    from subg.learning.training import train_on

    check_writable(target, unless_among=[*data, *dev, learning.grammar_name or "."])
    with learning.recipe() as recipe:
        corpus, checkpoint = recipe.corpus(), Path(f"{target}.checkpoint")
        model = train_on(
            recipe,
            corpus,
            learning.examples(data),
            learning.examples(dev),
            learning.grammar,
            sample,
            checkpoint,
        )
    model.save(target)
    record = model.training
    if learning.setup.as_json:
        output.emit({"model": target, "weights": len(model.weights), "features": model.features, **record})
        return
    output.show(
        describe(record["sentences"]), *(["Resumed from the checkpoint"] if "resumed" in record else [])
    )
    output.show(*(records_table(record[name]) for name in ("tuning", "curve") if record.get(name)))
    output.show(f"Saved {output.plural(len(model.weights), 'weight')} to {target}")
