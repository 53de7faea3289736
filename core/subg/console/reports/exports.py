"""The files that `subg parse --export` writes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from subg.console.reports.entries import Entry
from subg.console.reports.pages import parses_page
from subg.pictures import latex, svg
from subg.pictures.parses import draw_parse
from subg.support.errors import DataError
from subg.support.files import check_writable, suffix, write_atomically


class PrologExport:
    """XLE's tools expect one sentence in a file, so those of a batch are numbered."""

    def __init__(self, path: str, inputs: Iterable[str], is_batch: bool) -> None:
        self._path = path
        self._inputs = list(inputs)
        self._is_batch = is_batch
        check_writable(self._name(1), self._inputs)

    def write(self, number: int, text: str) -> None:
        check_writable(name := self._name(number), self._inputs)
        write_atomically(name, text)

    def _name(self, number: int) -> str:
        dot = self._path.lower().rindex(".pl")
        return f"{self._path[:dot]}-{number:04}{self._path[dot:]}" if self._is_batch else self._path


class Export:
    def __init__(self, path: str, inputs: Iterable[str]) -> None:
        if suffix(path) not in (".svg", ".tex", ".html"):
            raise DataError(
                f"cannot export to {path}", hint="end its name in .svg, .tex or .html, or in .pl or .conllu"
            )
        check_writable(path, inputs)
        self._path = path
        self._entries: list[Entry] = []

    def add(self, entry: Entry) -> None:
        self._entries.append(entry)

    def write(self, grammar: str) -> None:
        match suffix(self._path):
            case ".svg":
                text = svg.stacked(list(map(_drawing, self._entries)), 36).to_svg()
            case ".tex":
                text = latex.document(sheet for entry in self._entries for sheet in _sheets(entry))
            case _:
                text = parses_page(grammar, self._entries)
        write_atomically(self._path, text)


def _drawing(entry: Entry) -> svg.Drawing:
    heading = [
        svg.caption(entry.sentence, svg.Style(17, bold=True)),
        svg.caption(entry.verdict, svg.Style(13, svg.GOOD if entry.is_ok else svg.BAD)),
    ]
    rows = [svg.stacked(heading, 0)]
    rows += [svg.caption(entry.details, svg.Style(13))] if entry.details else []
    for parse in entry.parses:
        rows += [svg.caption(parse.label, svg.Style(13, svg.LINE, bold=True))] if parse.label else []
        rows.append(draw_parse(parse.parts))
    return svg.stacked(rows, 12)


def _sheets(entry: Entry) -> Iterator[list[str]]:
    heading = rf"\textbf{{{latex.escape(entry.sentence)}}}\quad {latex.escape(entry.verdict)}"
    rows = [heading, *map(latex.escape, entry.details.splitlines())]
    if not entry.parses:
        yield rows
    for parse in entry.parses:
        yield [*rows, *([latex.escape(parse.label)] if parse.label else []), latex.parse_latex(parse.parts)]
