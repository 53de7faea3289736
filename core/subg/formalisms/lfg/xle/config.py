"""The CONFIG section, and the files and sections that it switches on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from subg.formalisms.lfg.xle import shapes
from subg.formalisms.lfg.xle.sections import MIXED, Section, sections_of, unquote
from subg.formalisms.lfg.xle.short import checked_items
from subg.formats import xlerc
from subg.grammar.sources import GrammarSource
from subg.support.errors import GrammarError, Location, did_you_mean
from subg.support.files import Source, decode, find_beside, read_bytes

_ITEM = re.compile(rf"([^\s.]+)(.*?)(?:\.(?=\s|\Z|(?:{shapes.KEYWORD})\s)|\Z)", re.DOTALL)
_WORD = re.compile(r"[()]|(?:`.|[^\s()])+")
_ENCODING = re.compile(rb"CHARACTERENCODING\s+([\w-]+)")


class Word(NamedTuple):
    text: str
    location: Location


class Configuration:
    """A grammar's files, read as its first CONFIG section says, or the items of a file without headers."""

    def __init__(self, given: GrammarSource, warnings: list[GrammarError]) -> None:
        self.warnings = warnings
        self.items: dict[str, list[Word]] = {}
        self.sources: list[Source] = []
        self.is_explicit = False
        """Whether there is a CONFIG section, which switches XLE's defaults on."""
        self.unread: list[str] = []
        """Why something that the grammar needs may be missing."""
        self._sections: list[Section] = []
        self._encoding: str | None = None
        self._given = given

        chain, configs = [given.path or Path(given.content.source.name)], []
        for file in chain:
            sections, loose = self._read(file)
            first = [each for each in sections if each.kind == "CONFIG"][:1]
            configs.append(self._stated(first or loose))
            self.is_explicit |= bool(first and configs[-1])
            for word in configs[-1].get("BASECONFIGFILE", [])[:1]:
                base = beside(word)
                xlerc.check_preprocessed(base, word.location)
                if not base.is_file():
                    raise GrammarError(f"cannot find the base configuration {word.text}", word.location)
                if any(each.exists() and base.samefile(each) for each in chain):
                    raise GrammarError("this configuration inherits from itself", word.location)
                chain.append(base)
        # What a base file defines comes first, so that the files which build on it can replace it.
        self._sections.sort(key=lambda section: -self.sources.index(section.source))
        for items in reversed(configs):
            for keyword, words in items.items():
                self.items[keyword] = _edited(self.items.get(keyword, []), words)

        seen = {file.resolve() for file in chain}
        for word in self.items.get("FILES", []):
            xlerc.check_preprocessed(file := beside(word), word.location)
            if not file.is_file():
                self.unread.append(f"{word.text}, which FILES lists, was not found")
                hint = "add the file, or take it off the list; going on without it"
                warnings.append(GrammarError(f"cannot find {word.text}", word.location, hint))
            elif file.resolve() not in seen:
                seen.add(file.resolve())
                for item in self._read(file)[1]:
                    message = "a CONFIG item has no effect in a file that FILES lists"
                    warnings.append(
                        GrammarError(message, item.source.locate(item.start), "move it to the main file")
                    )

    def _read(self, path: Path) -> tuple[list[Section], list[Section]]:
        """The file's sections, and the CONFIG items that stand in none."""
        data = read_bytes(path) if self.sources else self._given.content.data
        if declared := _ENCODING.search(data):
            self._encoding = self._encoding or declared[1].decode()
        self.sources.append(decode(str(path), data, self._encoding))
        self.warnings += self.sources[-1].encoding_warnings(comment='"[^"]*"')
        earlier = len(self.warnings)
        sections = sections_of(self.sources[-1], self.warnings)
        self.unread += [
            f"the text at {each.location} is outside any section" for each in self.warnings[earlier:]
        ]
        self._sections += sections
        is_short = bool(sections) and sections[0].kind == MIXED
        return sections, checked_items(sections[0], self.warnings) if is_short else []

    def _stated(self, sections: list[Section]) -> dict[str, list[Word]]:
        found: dict[str, list[Word]] = {}
        for keyword, words in (item for section in sections for item in self._items(section)):
            if words and found.get(keyword) and keyword in shapes.USED_ITEMS:
                message = f"this {keyword} replaces the one on line {found[keyword][0].location.line}"
                self.warnings.append(GrammarError(message, words[0].location, "keep one of them"))
            if words and (hint := shapes.UNSUPPORTED_ITEMS.get(keyword)):
                self.warnings.append(
                    GrammarError(f"subg does not support {keyword}", words[0].location, hint)
                )
            found[keyword] = words
        return found

    def _items(self, section: Section) -> Iterator[tuple[str, list[Word]]]:
        for item in _ITEM.finditer(section.text, section.start, section.end):
            words = [
                Word(word[0], section.source.locate(word.start(), len(word[0])))
                for word in _WORD.finditer(section.text, *item.span(2))
            ]
            if item[1] not in shapes.ITEMS:
                location = section.source.locate(item.start(), len(item[1]))
                raise GrammarError(
                    f"no CONFIG item named {item[1]}", location, did_you_mean(item[1], shapes.USED_ITEMS)
                )
            for word in words:
                begins_line = not word.location.text[: word.location.column - 1].strip()
                if word.text in shapes.USED_ITEMS and (begins_line or item[1] in shapes.ONE_WORD_ITEMS):
                    raise GrammarError(
                        f"{item[1]} does not end with a period", word.location, "add one before this"
                    )
            yield item[1], words

    def word(self, keyword: str) -> Word | None:
        words = self.items.get(keyword)
        return words[0]._replace(text=unquote(words[0].text)) if words else None

    def sections(self, kind: str) -> list[Section]:
        """The sections of a kind that are on, from the lowest priority to the highest."""
        candidates = [section for section in self._sections if section.kind == kind]
        mixed = [
            section
            for section in self._sections
            if section.kind == MIXED and kind in ("RULES", "TEMPLATES", "LEXICON")
        ]
        if shapes.SECTION_LISTS[kind] not in self.items:
            return mixed + (
                candidates if kind in ("RULES", "LEXICON", "TEMPLATES") or not self.is_explicit else []
            )
        words = [word for word in self.items[shapes.SECTION_LISTS[kind]] if word.text not in "()"]
        found: list[Section] = []
        for first, second in zip(words[::2], words[1::2], strict=False):
            wanted = first.text, second.text
            named = [
                section
                for section in candidates
                if all(one in ("all", other) for one, other in zip(wanted, section.name.split(), strict=True))
            ]
            if not named:
                hint = did_you_mean(" ".join(wanted), {section.name for section in candidates})
                self.warnings.append(
                    GrammarError(f"there is no section {' '.join(wanted)} {kind}", first.location, hint)
                )
            found = [section for section in found if section not in named] + named
        return mixed + found


def beside(word: Word) -> Path:
    """The file that a word names, from the folder of the file that it stands in."""
    return find_beside(word.location.file, unquote(word.text))


def _edited(inherited: list[Word], words: list[Word]) -> list[Word]:
    """If every item has a `+` or `-`, they edit the inherited list. Otherwise they replace it."""

    def items(words: list[Word]) -> list[list[Word]]:
        found: list[list[Word]] = []
        for word in words:
            is_open = found and (
                found[-1][-1].text in "+-"
                or ("(" in [each.text for each in found[-1]] and found[-1][-1].text != ")")
            )
            if is_open:
                found[-1].append(word)
            else:
                found.append([word])
        return found

    edits = items(words)
    if not inherited or not edits or not all(edit[0].text[0] in "+-" for edit in edits):
        return words
    result = items(inherited)
    for first, *rest in edits:
        item = [first._replace(text=first.text[1:])] * (len(first.text) > 1) + rest
        result = [each for each in result if [word.text for word in each] != [word.text for word in item]]
        result += [item] if first.text[0] == "+" else []
    return [word for item in result for word in item]
