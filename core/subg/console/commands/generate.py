"""`subg generate`."""

from __future__ import annotations

import click

from subg.console import output
from subg.console.options import Count, Setup, with_setup


@click.command("generate")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.option(
    "-n",
    "count",
    type=Count(1, 10**9),
    default=10,
    metavar="N",
    show_default=True,
    help="How many sentences.",
)
@click.option(
    "--max-words",
    type=click.IntRange(1),
    default=12,
    metavar="N",
    show_default=True,
    help="The longest sentence.",
)
@click.option("--root", metavar="CAT", help="The category to generate.")
@click.option("--seed", type=int, default=0, metavar="N", help="Another seed gives other sentences.")
@with_setup
def command(setup: Setup, grammar_name: str, count: int, max_words: int, root: str | None, seed: int) -> int:
    """Print random sentences that a grammar accepts, to see whether it should."""
    found = 0
    for sentence in setup.grammar(grammar_name).generate(count, root=root, max_words=max_words, seed=seed):
        found += 1
        if setup.as_json:
            output.emit({"sentence": sentence})
        else:
            print(output.printable(sentence), flush=True)
    if found < count:
        sentences = f"only {output.plural(found, 'sentence')}" if found else "no sentence"
        output.report("warning", f"found {sentences} of up to {output.plural(max_words, 'word')}")
    return int(not found)
