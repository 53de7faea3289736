"""`subg parse`."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from subg.console import output
from subg.console.decoding import Decoding, cap_warning, is_capped, with_decoding
from subg.console.options import Count, Reading, Setup, model_option, with_reading, with_setup, with_workers
from subg.console.results import Result, parse_sentence
from subg.console.sentences import file_warning, has_input, read_lines, read_sentences
from subg.console.viewing import checked_view
from subg.grammar.grammar import checked_root
from subg.inference.forest import Forest
from subg.support.errors import LimitError
from subg.support.files import suffix, write_atomically
from subg.workers.batches import Workers

if TYPE_CHECKING:
    from rich.text import Text

    from subg.console.reports.entries import Entry
    from subg.console.reports.treebanks import Analysis
    from subg.dependencies.mapping import DependencyMapping
    from subg.formats.profile_writer import Item
    from subg.grammar.grammar import Grammar
    from subg.learning.model import Model


@click.command("parse")
@click.argument("grammar_name", metavar="GRAMMAR")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@click.option(
    "--input", "-i", "source", metavar="FILE", help="Read one sentence a line; - is standard input."
)
@click.option(
    "-k",
    "shown",
    type=Count(0),
    default=1,
    metavar="N",
    help="Show the N best parses; 0 only counts.",
)
@click.option("--distinct", is_flag=True, help="Show equal parses once, with their summed probability.")
@click.option(
    "--nodes/--no-nodes",
    default=None,
    help="Show the features of inner nodes. By default they are shown for grammars in NLTK's notation.",
)
@click.option(
    "--view",
    metavar="PARTS",
    help="What to draw of a DELPH-IN parse: any of tree, derivation, mrs, features and nodes, or a path such as "
    "SYNSEM.LOCAL, with commas between. The default is tree,mrs.",
)
@click.option("--split", is_flag=True, help="Take the input for running text, and find its sentences.")
@model_option()
@click.option("--save", "folder", metavar="FOLDER", help="Store each forest there, for `subg infer`.")
@click.option(
    "--export",
    metavar="FILE",
    help="Draw the shown parses in an .svg, .tex or .html file, pack all in XLE's .pl format, "
    "or write the best as dependencies in a .conllu file.",
)
@click.option(
    "--profile",
    metavar="FOLDER",
    help="Write the shown parses of a DELPH-IN grammar as an [incr tsdb()] profile.",
)
@with_reading
@with_decoding
@with_workers
@with_setup
def command(
    setup: Setup,
    grammar_name: str,
    sentences: tuple[str, ...],
    source: str | None,
    shown: int,
    distinct: bool,
    nodes: bool | None,
    view: str | None,
    split: bool,
    model_path: str | None,
    folder: str | None,
    export: str | None,
    profile: str | None,
    reading: Reading,
    decoding: Decoding,
    workers: Workers,
) -> int:
    """Parse sentences, and show their best parses."""
    if not sentences and not source:
        if sys.stdin.isatty():
            raise click.UsageError("give a sentence in quotes, or --input FILE")
        source = "-"
    if distinct and decoding.decoder not in (None, "derivation"):
        raise click.UsageError("--distinct adds up derivations, so it cannot go with another --decoder")
    if export:
        from subg.console.reports.exports import Export, PrologExport

        inputs = [each for each in (grammar_name, source, model_path) if each]
        if _is_prolog(export):
            packed = PrologExport(export, inputs, is_batch=split or bool(source) or len(sentences) > 1)
        elif _is_conllu(export):
            from subg.console.reports.treebanks import TreebankExport

            treebank = TreebankExport(export, inputs)
        else:
            pictures = Export(export, inputs)
    grammar = setup.grammar(grammar_name)
    # Counting needs no weights, and the .mem model that comes with a grammar may have a million.
    is_spared = not (shown or model_path or export or folder) and suffix(grammar.model_file or "") == ".mem"
    model = None if is_spared else setup.ranker(model_path, grammar)
    checked_root(grammar, reading.root)
    decoding.prepare(grammar)
    if profile:
        from subg.console.reports.profiles import ProfileExport

        tables = ProfileExport(profile, grammar)
    width = 0 if setup.as_json else output.console().width
    job = _Job(
        grammar,
        model,
        reading,
        decoding,
        shown,
        width,
        folder,
        export,
        _mapping(grammar, export),
        nodes,
        distinct,
        () if view is None else checked_view(view, grammar),
        bool(profile),
    )
    batch: Iterable[str]
    if not split:
        batch = chain(sentences, read_sentences(source) if source else ())
    else:
        from subg.grammar.splitting import sentences_in

        paragraphs = (line for each in sentences for line in (*each.split("\n"), ""))
        batch = sentences_in(chain(paragraphs, read_lines(source) if source else ()), grammar.parser)
    failed, known = False, set()
    with (
        output.progress(bool(source) and not sys.stdout.isatty()) as tell,
        workers.map(job.answer, batch, job.lost, is_ready=lambda: source != "-" or has_input()) as answers,
    ):
        for done, answer in enumerate(answers, 1):
            failed |= not answer.is_ok
            known.add(answer.is_known)
            if isinstance(answer.output, str):
                print(answer.output, flush=True)
            else:
                output.show(*answer.output)
            if answer.warning:
                output.report("warning", answer.warning)
            if folder and answer.stored:
                Path(folder).mkdir(parents=True, exist_ok=True)
                write_atomically(Path(folder, f"{done:04}.forest"), answer.stored)
            if answer.prolog:
                packed.write(done, answer.prolog)
            if answer.entry:
                pictures.add(answer.entry)
            if answer.analysis:
                treebank.add(done, answer.analysis)
            if answer.item:
                tables.add(answer.item)
            tell("Parsing", done, None)
    if False in known and True not in known:
        from subg.learning.model import nothing_shared

        output.report("warning", nothing_shared())
    if hint := next(filter(None, map(file_warning, sentences)), None):
        output.report("warning", hint)
    elif failed and len(sentences) > 1 and all(len(each.split()) == 1 for each in sentences):
        output.report("warning", "each argument is a sentence; put quotes round one of several words")
    if profile:
        tables.write()
    if _is_conllu(export):
        treebank.write()
    elif export and not _is_prolog(export):
        pictures.write(grammar.name)
    return int(failed)


def _is_prolog(export: str | None) -> bool:
    return suffix(export or "") == ".pl"


def _is_conllu(export: str | None) -> bool:
    return suffix(export or "") == ".conllu"


def _mapping(grammar: Grammar, export: str | None) -> DependencyMapping | None:
    if not _is_conllu(export):
        return None
    from subg.dependencies.reading import mapping_beside

    return mapping_beside(grammar.parser.definition.files)


class _Answer(NamedTuple):
    """All that is written about a sentence. Unlike its forest, this can be sent from a worker."""

    is_ok: bool
    output: str | list[Text]
    warning: str | None
    stored: str | None
    entry: Entry | None
    prolog: str | None
    analysis: Analysis | None
    is_known: bool | None
    """Whether the model weighs any of its properties; None if there is nothing to rank."""
    item: Item | None


class _Job(NamedTuple):
    grammar: Grammar
    model: Model | None
    reading: Reading
    decoding: Decoding
    shown: int
    width: int
    """Of the terminal; 0 for JSON."""
    folder: str | None
    export: str | None
    mapping: DependencyMapping | None
    nodes: bool | None
    distinct: bool
    view: tuple[str, ...]
    has_profile: bool

    def answer(self, sentence: str) -> _Answer:
        result = parse_sentence(
            self.grammar,
            sentence,
            self.reading,
            self.model,
            self.shown,
            self.decoding,
            nodes=self.nodes,
            distinct=self.distinct,
        )
        try:
            return self._written(result)
        except LimitError as error:  # Some structures are built only when they are shown.
            return self._written(Result(sentence, "limit", problem=str(error)))

    def lost(self, sentence: str, cause: str) -> _Answer:
        return self._written(Result(sentence, "limit", problem=f"the sentence is left out: {cause}"))

    def _tag_warning(self, sentence: str) -> str | None:
        from subg.chart.tokens import split_tag

        tags = [split_tag(token).tag for token in sentence.split()]
        if self.reading.tagged and tags and not any(tags):
            return "with --tagged a token is word/TAG, and this sentence has no tags"
        if not self.reading.tagged and tags and self.grammar.parser.definition.categories.issuperset(tags):
            return "every token looks like word/TAG; to read it so, add --tagged"
        return None

    def _written(self, result: Result) -> _Answer:
        text: str | list[Text]
        result.view = self.view
        warning, entry = self._tag_warning(result.sentence), None
        if self.width:
            from subg.console.views.parses import draw_result

            text = list(draw_result(result, self.width))
        else:
            text = output.to_json(result.record())
            warning = result.problem if result.status in ("unknown-word", "limit") else warning
        if is_capped(result.parses):
            warning = warning or cap_warning(result.decoder, repr(result.sentence))
        is_ok, prolog, analysis = result.status == "ok", None, None
        if _is_prolog(self.export) and result.forest is not None:
            from subg.storing import as_prolog

            try:
                prolog = as_prolog(result.forest)
            except LimitError as error:
                is_ok, warning = False, f"{result.sentence!r} is not exported: {error}"
        elif self.mapping:
            from subg.console.reports.treebanks import analysis_of

            analysis = analysis_of(result, self.grammar, self.reading, self.mapping)
        elif self.export and not _is_prolog(self.export):
            from subg.console.reports.entries import entry_of

            entry = entry_of(result)
        stored = None
        if self.folder and result.infinite:
            is_ok, warning = False, f"{result.sentence!r} is not saved: it has infinitely many parses"
        elif self.folder and result.forest is not None:
            stored = _stored(result.forest)
        item = None
        if self.has_profile:
            from subg.console.reports.profiles import item_of

            item = item_of(result)
        return _Answer(is_ok, text, warning, stored, entry, prolog, analysis, self._is_known(result), item)

    def _is_known(self, result: Result) -> bool | None:
        if not self.model or result.forest is None or not result.count:
            return None
        from subg.learning.model import knows

        return knows(self.model, result.forest) or (False if result.count > 1 else None)


def _stored(forest: Forest) -> str:
    """The text of the forest's file. A worker may not see the folder that it is meant for."""
    import tempfile

    from subg.storing import save_forest

    with tempfile.TemporaryDirectory() as scratch:
        save_forest(forest, path := Path(scratch, "forest"))
        return path.read_bytes().decode()
