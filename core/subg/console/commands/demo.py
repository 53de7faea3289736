"""`subg demo`."""

from __future__ import annotations

import click

from subg.console import output
from subg.console.options import Reading, Setup, with_setup
from subg.console.results import parse_sentence

# None of these is in the corpus.
SENTENCES = (
    "Kim watched the cat with a telescope",
    "Kim watched the dog with a bell",
    "Sandy ate the soup with a fork",
    "Sandy ate the soup with noodles",
)
CHAIN = "Kim saw the dog" + " near the sheep" * 20


@click.command("demo")
@with_setup
def command(setup: Setup) -> None:
    """Train on a toy grammar and corpus, and rank some new ambiguous sentences."""
    from rich.text import Text

    from subg.console.views.parses import draw_parse, draw_rank
    from subg.learning.training import train
    from subg.support.resources import bundled_folder

    folder = bundled_folder() / "toy"
    grammar = setup.grammar(str(folder / "grammar.lfg"))
    with output.progress() as tell:
        model = train(grammar, folder / "corpus.mrg", plugins=setup.plugins, progress=tell)
    results = [parse_sentence(grammar, sentence, Reading(), model, 2) for sentence in SENTENCES]
    if setup.as_json:
        for result in results:
            output.emit(result.record())
        return

    trees = sum(model.training["sentences"].values())
    output.show(
        f"Trained {len(model.weights)} weights on the {trees} model-labelled trees of the toy corpus."
    )
    for result in results:
        output.show("", Text.assemble((result.sentence, "bold"), f"  {output.plural(result.count, 'parse')}"))
        for rank, parse in enumerate(result.parses, 1):
            on_verb = "ADJUNCT" in (parse.features or ())
            output.show(
                draw_rank(rank, parse.probability).append(f"  with the {'verb' if on_verb else 'noun'}")
            )
    output.show("", Text(f"The best parse of “{SENTENCES[0]}”", "bold"), "")
    output.show(draw_parse(results[0].parses[0], output.console().width), "")
    output.show(
        f"Nothing is unpacked: with “near the sheep” twenty times, there are {grammar.parse(CHAIN).count():,} parses."
    )
    output.show('Try: subg parse toy "Kim saw the dog with the telescope" -k 2')
