"""Where the typed structures and the models of `subg types` come from."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from subg.console import output
from subg.support.errors import DataError, LimitError, SubgError
from subg.support.files import Source, decode, files_in, read_source, read_stream
from subg.support.resources import own_or_bundled

if TYPE_CHECKING:
    from subg.formalisms.hpsg.brew.model import TypeModel
    from subg.formalisms.hpsg.notations import Description
    from subg.formalisms.hpsg.signature import Signature
    from subg.formalisms.hpsg.structures import TypedStructure
    from subg.formats.suites import Case

json_option = click.option("--json", "as_json", is_flag=True, help="Write one JSON object a line.")


def with_descriptions(command: Callable[..., Any]) -> Callable[..., Any]:
    help = "A file of descriptions, each ended by a period. - is standard input."
    command = click.option("--input", "-i", "files", multiple=True, metavar="FILE", help=help)(command)
    return click.argument("texts", metavar="[DESCRIPTION]...", nargs=-1)(command)


def open_model(path: str) -> TypeModel:
    """A stored model, or the uniform one of a signature."""
    from subg.formalisms.hpsg.brew.model import TypeModel, load_type_model
    from subg.formalisms.hpsg.signature import load_signature, tdl_config

    is_stored = not tdl_config(path) and read_source(own_or_bundled(path)).text.lstrip().startswith("{")
    return load_type_model(path) if is_stored else TypeModel(load_signature(path))


def comment_mark(signature: Signature) -> str:
    from subg.formalisms.hpsg.notations import notation_of

    return notation_of(signature.hierarchy).comment


class Batch:
    """Descriptions from arguments and files. A bad one is reported, and the others go on."""

    def __init__(self, texts: Sequence[str], files: Sequence[str], as_json: bool = False) -> None:
        if not texts and not files:
            raise click.UsageError("give a DESCRIPTION, or a file of them with --input")
        self.texts = texts
        self.files = files
        self.as_json = as_json
        self.status = 0

    def sentences(self) -> Iterator[Case]:
        """A file is a test suite, of which the sentences that should have no parse are passed over."""
        from subg.formats.suites import SOME, Case, cases_of

        for number, text in enumerate(self.texts, 1):
            yield Case(text, SOME, Source(f"sentence {number}", text).locate(0, len(text)))
        for source in self._files():
            try:
                yield from (each for each in cases_of(source) if each.expected != "0")
            except DataError as error:
                self.fail(error)

    def structures(self, signature: Signature) -> Iterator[tuple[TypedStructure, Description]]:
        from subg.formalisms.hpsg.structures import descriptions, satisfy

        for source in self._sources(comment_mark(signature)):
            try:
                found = descriptions(signature, source)
            except DataError as error:
                self.fail(error)
                continue
            if not found:
                self.fail(DataError(f"{source.name} holds no description"))
            for description in found:
                try:
                    yield satisfy(signature, description), description
                except (DataError, LimitError) as error:
                    self.fail(error, description)

    def fail(self, error: SubgError, description: Description | Case | None = None) -> None:
        self.status = 1
        location = error.location or (description.location if description else None)
        output.report("error", SubgError(error.message, location, error.hint))
        if self.as_json:
            output.emit(output.failure(error) | output.where(location))

    def _sources(self, comment: str) -> Iterator[Source]:
        for number, text in enumerate(self.texts, 1):
            yield Source(f"description {number}", text)
        for source in self._files():
            output.warn(source.encoding_warnings(f"{comment}.*"))
            yield source

    def _files(self) -> Iterator[Source]:
        for name in self.files:
            if name == "-":
                yield decode("standard input", read_stream("standard input", sys.stdin.buffer))
                continue
            for file in files_in([own_or_bundled(name)]):
                try:
                    source = read_source(file)
                except DataError as error:
                    if not file.exists():
                        raise
                    self.fail(error)
                    continue
                yield source
