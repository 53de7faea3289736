"""Cutting XLE files into sections and statements, so that each can be parsed, or fail, on its own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from subg.chart.definition import ANY_TOKEN, UNKNOWN
from subg.formalisms.lfg.xle import shapes, slips
from subg.formats.syntax import Notation, Origin, Syntax
from subg.support.errors import CURLY_CAUSE, GrammarError, LimitError
from subg.support.files import Source

NOTATION = Notation(
    Path(__file__).with_name("xle.lark"),
    ["rule", "macro", "template", "readings", "declaration", "frame"],
    {"SYMBOL": "a name", "ARROW": "'-->'"},
    explain=slips.explained,
)

KINDS = ("CONFIG", "RULES", "TEMPLATES", "LEXICON", "FEATURES", "MORPHOLOGY")
MIXED = "MIXED"
"""The one section of a file that has no headers."""

_COMMENT = re.compile(r'`.|"[^"]*("?)')
# A quote that stands alone is a headword. One that opens some text would swallow the statement after it.
_CURLY_COMMENT = re.compile(r"[“„](?<![^\s.;].)[^\s“”]")
_BOUNDARY = re.compile(rf"(?:(?P<kind>{'|'.join(KINDS)})\s*\(\s*\d+(?:\.\d+)?\s*\)|-(?<!--)---++(?!\S))")
_NAMES = re.compile(r"(\S+)\s+(\S+)\s+\Z")
# A quote opens a semantic form unless it follows a letter, as in V'.
_BODY = re.compile(r"(?:[^.`']++|`.|(?<=\d)\.(?=\d+[\s)\]}|;.])|(?<![\w'\]])'[^'\n]*'|['`])*+")
# The names of files have periods in them.
_ITEM_BODY = re.compile(r"(?:[^.]++|\.(?=\S))*+")
_HEADWORD = re.compile(shapes.HEADWORD)
_GAP = re.compile(r"(?:\s|`$)*+", re.MULTILINE)
_UNKNOWN = re.compile(r"-([lm]?)unknown(?!\S)", re.IGNORECASE)


class Statement(NamedTuple):
    origin: Origin
    text: str

    def parse(self, start: str) -> Syntax:
        return NOTATION.parse(self.text, start, self.origin)

    def error(self, message: str, hint: str = "") -> GrammarError:
        length = len(self.text.split(maxsplit=1)[0]) if self.text.strip() else 1
        return GrammarError(message, self.origin.source.locate(self.origin.offset, length), hint)

    def placed(self, error: LimitError) -> LimitError:
        """The same refusal, pointing here unless it knows a nearer place."""
        return LimitError(error.message, error.location or self.error("").location, error.hint)

    @property
    def is_rule(self) -> bool:
        return bool(shapes.RULE.match(self.text))

    @property
    def is_definition(self) -> bool:
        return bool(shapes.DEFINITION.match(self.text))

    def split_headword(self) -> tuple[str, Statement]:
        match = _HEADWORD.match(self.text)
        end = match.end() if match else 0
        headword = UNKNOWN if _unknown_kind(self) else unquote(self.text[:end])
        return headword, Statement(Origin(self.origin.source, self.origin.offset + end), self.text[end:])


class Section(NamedTuple):
    kind: str
    name: str
    source: Source
    text: str
    """The whole file, with spaces for comments."""
    start: int
    end: int

    def statements(self, warnings: list[GrammarError]) -> Iterator[Statement]:
        """Each stretch up to a period. A headword may itself be a period."""
        position = self.start
        while (start := _skip(_GAP, self.text, position, self.end)) < self.end:
            body = start
            if self.kind == "LEXICON" or (self.kind == MIXED and self.text[start] in ".'"):
                body = _skip(_HEADWORD, self.text, start, self.end)
            stop = _skip(_BODY, self.text, body, self.end)
            if self.kind == MIXED and (item := shapes.ITEM.match(self.text, start)) and "FILE" in item[0]:
                stop = _skip(_ITEM_BODY, self.text, start, self.end)
            statement = Statement(Origin(self.source, start), self.text[start:stop])
            if stop == self.end:
                message = "this does not end with a period"
                if self.kind not in ("LEXICON", "TEMPLATES"):
                    is_entry = shapes.ENTRY.match(statement.text)
                    comment = not is_entry and slips.foreign_comment(statement.text, statement.origin)
                    raise comment or statement.error(message, "add a period at its end")
                # A broken entry or template spoils only itself, even if it is the last.
                warnings.append(statement.error(f"{message}, so it is left out"))
                return
            if stop > start:
                yield statement
            position = stop + 1


def statement_at(source: Source, offset: int) -> str:
    """The rule that begins there, on one line and without its comments."""
    text = _without_comments(source)
    return " ".join(text[offset : _skip(_BODY, text, offset, len(text)) + 1].split())


def _skip(pattern: re.Pattern[str], text: str, start: int, end: int) -> int:
    match = pattern.match(text, start, end)
    return match.end() if match else start


def unquote(text: str) -> str:
    return re.sub(r"`(.)", r"\1", text) if "`" in text else text


def sections_of(source: Source, warnings: list[GrammarError]) -> list[Section]:
    text = _without_comments(source)
    sections: list[Section] = []
    opened: tuple[str, str, int] | None = None
    position = 0

    def reach(end: int) -> None:
        if opened:
            sections.append(Section(opened[0], opened[1], source, text, opened[2], end))
        elif (start := _skip(_GAP, text, position, end)) < end:
            warnings.append(
                Statement(Origin(source, start), text[start:end]).error("text outside any section is ignored")
            )

    boundaries = [
        each for each in _BOUNDARY.finditer(text) if not each.start() or text[each.start() - 1] in " \t\n."
    ]
    if not any(boundary["kind"] for boundary in boundaries):
        return [
            Section(
                MIXED,
                "",
                source,
                re.sub(r"(?<!\S)----+(?!\S)", lambda m: " " * len(m[0]), text),
                0,
                len(text),
            )
        ]
    for boundary in boundaries:
        if not boundary["kind"]:
            reach(boundary.start())
            opened = None
        elif names := _NAMES.search(text, max(position, boundary.start() - 200), boundary.start()):
            reach(names.start())
            opened = boundary["kind"], f"{names[1]} {names[2]}", boundary.end()
        else:
            hint = f"as in DEMO ENGLISH {boundary[0]}"
            raise GrammarError(
                "a section header needs two names", source.locate(boundary.start(), len(boundary[0])), hint
            )
        position = boundary.end()
    reach(len(text))
    return sections


@lru_cache(maxsize=1)
def _without_comments(source: Source) -> str:
    def blank(match: re.Match[str]) -> str:
        if match[0].startswith("`"):
            return match[0]
        if not match[1]:
            if curly := re.compile(r'"[^"\n]*(”)').search(source.text):
                raise GrammarError(CURLY_CAUSE, source.locate(curly.start(1)), "use a straight one")
            raise GrammarError(
                "this comment is never closed", source.locate(match.start()), "or an earlier one is not"
            )
        return "\n".join(" " * len(line) for line in match[0].split("\n"))

    text = _COMMENT.sub(blank, source.text)
    if curly := not text.isascii() and _CURLY_COMMENT.search(text):
        raise GrammarError(
            CURLY_CAUSE, source.locate(curly.start()), 'a comment goes in straight ones: "..."'
        )
    return text


def statements_of(sections: list[Section], wanted: str, warnings: list[GrammarError]) -> list[Statement]:
    """In a file without headers, the shape of a statement tells its kind."""
    found = [
        each
        for section in sections
        for each in section.statements(warnings)
        if section.kind != MIXED or wanted in shapes.kinds_of(each.text)
    ]
    return _with_one_unknown(found, warnings) if wanted == "LEXICON" else found


def is_literal(headword: str) -> bool:
    """Whether `%stem` is sure to be the headword itself."""
    return headword not in (UNKNOWN, ANY_TOKEN)


def _unknown_kind(entry: Statement) -> str:
    """`m` for -Munknown, `l` for -unknown and -Lunknown, and nothing for any other headword."""
    match = _UNKNOWN.match(entry.text)
    return (
        "" if not match else "m" if match[1] in ("m", "M") else "l" if match[1] or match[0] == UNKNOWN else ""
    )


def _with_one_unknown(entries: list[Statement], warnings: list[GrammarError]) -> list[Statement]:
    """-Munknown serves tokens that have no analysis, as the `*` readings of -unknown do. It is read as that."""
    special = [each for each in entries if each.text[0] == "-" and _unknown_kind(each)]
    has_other = any(_unknown_kind(each) == "l" for each in special)
    refused = [
        each
        for each in special
        if _unknown_kind(each) == "m" and (has_other or re.search(r"\sXLE\b", each.text))
    ]
    message = "subg supports -Munknown only with the morphcode * and in place of -unknown, so it is left out"
    warnings += [each.error(message, "give its readings to -unknown, with *") for each in refused]
    return [each for each in entries if each not in refused] if refused else entries
