"""The lexicon. Every entry is checked in outline, and is expanded in full only when a sentence has its word."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from subg.chart.definition import UNKNOWN, Entry
from subg.formalisms.lfg.schemata import ALWAYS, Schema
from subg.formalisms.lfg.survey import EntrySurveyor, Survey
from subg.formalisms.lfg.xle.schemata import Schemata
from subg.formalisms.lfg.xle.scope import Scope
from subg.formalisms.lfg.xle.sections import Statement, is_literal, unquote
from subg.formalisms.lfg.xle.sharing import PlacingSchemata, SharingSchemata
from subg.formats.syntax import Origin, Syntax, parts
from subg.support.errors import GrammarError, LimitError
from subg.support.files import Source
from subg.support.limits import applying, in_force

Index = dict[str, list[int]]
"""For each headword, the file, start and end of each of its sound entries, in a row."""


class _Reading(NamedTuple):
    edit: str
    category: str
    entry: Entry[Schema] | None


class Lexicon(Mapping[str, Sequence[Entry[Schema]]]):
    def __init__(
        self, schemata: Schemata, texts: Sequence[tuple[Source, str]], in_outline: bool = False
    ) -> None:
        """`texts` are the grammar's files, each with its text less comments."""
        self.schemata = schemata
        self.index: Index = {}
        self._texts = texts
        self._in_outline = in_outline
        self._limits = in_force()
        self._entries: dict[str, list[Entry[Schema]]] = {}

    @cached_property
    def _reader(self) -> Schemata:
        return (SharingSchemata if self._in_outline else PlacingSchemata)(self.schemata)

    def __getstate__(self) -> dict[str, object]:
        """The reader knows pieces by their addresses."""
        return {name: value for name, value in vars(self).items() if name != "_reader"}

    def check(
        self, statements: Iterable[Statement], survey: Survey, warnings: list[GrammarError]
    ) -> set[str]:
        """Fill the index, and return the categories. As in XLE, a broken entry spoils only itself."""
        files = {source: number for number, (source, _) in enumerate(self._texts)}
        categories: set[str] = set()
        sound: dict[str, bool] = {}
        sharing = SharingSchemata(self.schemata)
        surveyor = EntrySurveyor(survey, sharing.shared)
        for statement in statements:
            headword, body = statement.split_headword()
            if body.text not in sound or not is_literal(headword):
                try:
                    readings = self._read(body, headword, sharing)
                except GrammarError as error:
                    warnings.append(
                        GrammarError(
                            f"{error.message}, so {headword!r} is left out", error.location, error.hint
                        )
                    )
                    continue
                sound[body.text] = any(edit or name == "ETC" for edit, name, _ in readings)
                for entry in (reading.entry for reading in readings if reading.entry):
                    surveyor.add(entry.category, entry.constraint)
                    categories.add(entry.category)
            places, file = self.index.setdefault(headword, []), files[body.origin.source]
            if places and places[-3] == file and not sound[body.text]:
                line = body.origin.source.locate(places[-2]).line
                warnings.append(
                    statement.error(
                        f"this entry replaces the one on line {line}", "to keep both, join them with ;"
                    )
                )
            places += file, body.origin.offset, body.origin.offset + len(body.text)
        return categories

    def outline(self) -> Lexicon:
        """An equal lexicon, whose entries share what their templates have in common."""
        with applying(self._limits):  # A lexicon keeps the limits that it was made under.
            outline = Lexicon(self.schemata, self._texts, in_outline=True)
        outline.index = self.index
        return outline

    def __contains__(self, headword: object) -> bool:
        return headword in self.index

    def __iter__(self) -> Iterator[str]:
        return iter(self.index)

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, headword: str) -> Sequence[Entry[Schema]]:
        if headword not in self._entries:
            places = self.index[headword]
            entries = list(self.get(UNKNOWN, ())) if headword != UNKNOWN else []
            for file, start, end in zip(places[::3], places[1::3], places[2::3], strict=True):
                source, text = self._texts[file]
                body = Statement(Origin(source, start), text[start:end])
                entries = _edited(entries, self._read(body, headword, self._reader))
            self._entries[headword] = entries
        return self._entries[headword]

    def _read(self, body: Statement, headword: str, reader: Schemata) -> list[_Reading]:
        try:
            with applying(self._limits):
                readings = parts(body.parse("readings"))
                return [self._reading(each, Scope(body.origin), headword, reader) for each in readings]
        except LimitError as error:
            raise body.placed(error) from None

    def _reading(self, syntax: Syntax, scope: Scope, headword: str, reader: Schemata) -> _Reading:
        mark, token, morphcode, schemata = parts(syntax)
        edit, category = str(parts(mark)[0]) if mark else "", scope.spell(str(token))
        if category[0] in "+-" and not edit:
            edit, category = category[0], category[1:]
        category = unquote(category)
        if morphcode is None and (edit in ("-", "=") or category in ("ETC", "ONLY")):
            return _Reading(edit, category, None)
        if morphcode not in ("*", "XLE"):
            raise scope.error("expected a morphcode after the category", morphcode or token, "write * or XLE")
        schema = reader.read(schemata, scope, headword) if parts(schemata) else ALWAYS
        return _Reading(
            edit,
            category,
            None if edit in ("-", "=") else Entry(category, schema, morphcode == "XLE", origin=scope.origin),
        )


def _edited(earlier: list[Entry[Schema]], readings: Sequence[_Reading]) -> list[Entry[Schema]]:
    """`+` adds a reading, `!` replaces a category, `-` removes it and `=` keeps it.

    Categories that are not mentioned stay after ETC, and go after ONLY. An entry with no edits replaces all.
    """
    flags = {category for edit, category, entry in readings if not edit and not entry}
    is_edit = "ETC" in flags or any(reading.edit for reading in readings)
    kept = {category for edit, category, _ in readings if edit in ("+", "=")}
    dropped = {category for edit, category, entry in readings if edit in ("!", "-") or (entry and not edit)}
    keeps_rest = is_edit and "ONLY" not in flags
    entries = [
        each for each in earlier if each.category not in dropped and (keeps_rest or each.category in kept)
    ]
    return entries + [reading.entry for reading in readings if reading.entry]
