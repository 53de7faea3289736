"""`subg parse`."""

from __future__ import annotations

import sys
from itertools import chain
from pathlib import Path

import click

from subg.console import output
from subg.console.options import Reading, Setup, with_reading, with_setup
from subg.console.results import Result, parse_sentence
from subg.console.sentences import read_sentences
from subg.inference.forest import Forest


@click.command("parse")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@click.option(
    "--input", "-i", "source", metavar="FILE", help="Read one sentence a line; - is standard input."
)
@click.option(
    "-k",
    "shown",
    type=click.IntRange(0, sys.maxsize),
    default=1,
    metavar="N",
    help="Show the N best parses; 0 only counts.",
)
@click.option("--model", "-m", "model_path", metavar="FILE", help="Rank with a trained model.")
@click.option("--save", "folder", metavar="FOLDER", help="Store each forest there, for `subg infer`.")
@click.option("--export", metavar="FILE", help="Draw the shown parses in an .svg, .tex or .html file.")
@with_reading
@with_setup
def command(
    setup: Setup,
    grammar_name: str,
    sentences: tuple[str, ...],
    source: str | None,
    shown: int,
    model_path: str | None,
    folder: str | None,
    export: str | None,
    reading: Reading,
) -> int:
    """Parse sentences, and show their best parses."""
    if not sentences and not source:
        if sys.stdin.isatty():
            raise click.UsageError("give a sentence in quotes, or --input FILE")
        source = "-"
    if export:
        from subg.console.reports.exports import Export

        pictures = Export(export, inputs=[each for each in (grammar_name, source, model_path) if each])
    grammar = setup.grammar(grammar_name)
    model = setup.model(model_path, grammar) if model_path else None
    grammar._check_root(reading.root)
    failed = False
    with output.progress(bool(source) and not sys.stdout.isatty()) as tell:
        for done, sentence in enumerate(chain(sentences, read_sentences(source) if source else ()), 1):
            result = parse_sentence(grammar, sentence, reading, model, shown)
            failed |= result.status != "ok"
            _write(result, setup.as_json)
            if folder and result.forest is not None:
                _save(result.forest, Path(folder), done)
            if export:
                pictures.add(result)
            tell("Parsing", done, None)
    if export:
        pictures.write(grammar.name)
    return int(failed)


def _save(forest: Forest, folder: Path, number: int) -> None:
    from subg.storing import save_forest

    folder.mkdir(parents=True, exist_ok=True)
    save_forest(forest, folder / f"{number:04}.forest")


def _write(result: Result, as_json: bool) -> None:
    if not as_json:
        from subg.console.views.parses import draw_result

        output.show(*draw_result(result, output.console().width))
        return
    output.emit(result.record())
    if result.status in ("unknown-word", "limit"):
        output.report("warning", result.problem)
