"""`subg train`."""

from __future__ import annotations

from pathlib import Path

import click

from subg.console import output
from subg.console.learning import Learning, with_learning
from subg.support.files import check_writable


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
    from subg.console.reports.scores import misfit_lines
    from subg.console.views.tables import records_table
    from subg.learning.corpus import describe
    from subg.learning.training import train_on

    check_writable(target, unless_among=[*data, *dev, learning.grammar_name or "."])
    if sample and "tune" not in learning.flags:
        learning.choices.pop("tune", None)
    checkpoint = Path(f"{target}.checkpoint")
    try:
        with learning.recipe() as given:
            recipe, corpus, examples = given.prepared(lambda: learning.examples(data))
            held_out = learning.examples(dev)
            model = train_on(recipe, corpus, examples, held_out, learning.grammar, sample, checkpoint)
    except KeyboardInterrupt:
        if checkpoint.exists():
            output.report("warning", f"interrupted; the same command goes on from {checkpoint}")
        raise
    model.save(target)
    record = model.training
    if record.get("tuning") == []:
        output.report("warning", f"the regularizer {record['regularizer']} has no strength to tune")
    if not model.weights:
        output.report("warning", "every weight is zero, so the model ranks all parses alike")
    if learning.setup.as_json:
        output.emit({"model": target, "weights": len(model.weights), "features": model.features, **record})
        return
    output.show(describe(record["sentences"]))
    if "held_out" in record:
        output.show(f"Held out {describe(record['held_out'])}")
    output.show(*misfit_lines(record))
    if "resumed" in record:
        output.show("Resumed from the checkpoint")
    output.show(*(records_table(record[name]) for name in ("tuning", "curve") if record.get(name)))
    regularizer = ":".join(each for each in record["regularizer"].split(":") if not each.endswith("="))
    state = f"{record['likelihood']} likelihood{'' if record['converged'] else ', not at its optimum'}"
    output.show(f"Objective {record['objective']:,.3f} ({state}) with {regularizer}")
    output.show(f"Saved {output.plural(len(model.weights), 'weight')} to {target}")
