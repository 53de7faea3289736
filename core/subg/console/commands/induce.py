"""`subg induce`."""

from __future__ import annotations

from typing import Any

import click

from subg.console import output
from subg.console.options import Setup, is_from_settings, with_setup
from subg.formats.labels import FUNCTION_MARKS
from subg.support.files import suffix


def _number_or_name(context: click.Context, option: click.Parameter, given: str | None) -> int | str | None:
    return int(given) if given and given.isdecimal() else given


@click.command("induce")
@click.argument("treebank", nargs=-1, required=True)
@click.option(
    "--output", "-o", "target", required=True, metavar="FILE", help="Where to save it, as NAME.stsg."
)
@click.option(
    "--kind",
    type=click.Choice(["pcfg", "dop"]),
    default="dop",
    show_default=True,
    help="Rules alone, or larger subtrees too.",
)
@click.option(
    "--subtrees",
    metavar="recurring|all|DEPTH",
    callback=_number_or_name,
    help="The elementary trees of dop: those that recur (the default), all, or all up to a depth.",
)
@click.option(
    "--estimate",
    type=click.Choice(["relative-frequency", "equal-weights"]),
    help="By default equal-weights for all subtrees, and otherwise relative-frequency.",
)
@click.option(
    "--horizontal",
    metavar="N|all",
    default="1",
    show_default=True,
    callback=_number_or_name,
    help="How many sisters a binarised rule remembers.",
)
@click.option(
    "--vertical",
    type=click.IntRange(1),
    metavar="N",
    help="1 for plain phrases, 2 to mark each with its mother, and so on. By default 2 for pcfg, and 1 for dop.",
)
@click.option(
    "--splits/--no-splits", default=None, help="Refine tags and Penn categories. By default, for dop."
)
@click.option("--unknown-words/--no-unknown-words", default=True, help="Guess the tags of new words.")
@click.option(
    "--function-marks",
    default=FUNCTION_MARKS,
    show_default=True,
    metavar="CHARACTERS",
    help="What sets function tags off from a category. With ':', R-SIMPX stays whole.",
)
@with_setup
def command(setup: Setup, treebank: tuple[str, ...], target: str, **choices: Any) -> None:
    """Read a PCFG or a data-oriented grammar off trees in round brackets.

    The grammar keeps the --tokenizer that is named, such as penn for English.
    """
    if suffix(target) != ".stsg":
        raise click.UsageError(
            f"{target} must end in .stsg or .stsg.gz, which is how a grammar's kind is known"
        )
    from subg.dop import induce

    # A project's tokenizer serves its parsing anyway, and may be a file, which a grammar cannot carry.
    tokenizer = None if is_from_settings("tokenizer") else setup.tokenizer
    if setup.tokenized and not is_from_settings("tokenized"):
        tokenizer = "white-space"
    record = induce(treebank, target, tokenizer=tokenizer, **choices)
    if setup.as_json:
        output.emit({"grammar": target, **record})
        return
    trees = record["elementary_trees"]
    output.show(
        "Read "
        + ", ".join(output.plural(record[f"{each}s"], each) for each in ("sentence", "word", "production")),
        f"Saved {output.plural(trees, 'elementary tree') if trees else 'all subtrees, reduced,'} to {target}",
    )
