"""The CONFIG section, and the files and sections that it switches on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from subg.formalisms.lfg.settings import Optimality
from subg.formalisms.lfg.xle.sections import MIXED, Section, sections_of, unquote
from subg.grammar.sources import GrammarSource
from subg.support.errors import GrammarError, Location, did_you_mean
from subg.support.files import Source, decode, find_beside, read_bytes

_LISTS = {
    "RULES": "RULES",
    "TEMPLATES": "TEMPLATES",
    "LEXICON": "LEXENTRIES",
    "FEATURES": "FEATURES",
    "MORPHOLOGY": "MORPHOLOGY",
}
_USED = {
    *_LISTS.values(),
    *("ROOTCAT", "REPARSECAT", "FILES", "BASECONFIGFILE", "EPSILON", "CHARACTERENCODING", "OPTIMALITYORDER"),
    *("GOVERNABLERELATIONS", "SEMANTICFUNCTIONS", "NONDISTRIBUTIVES"),
}
# These concern generation, bookkeeping and speed, so no parse depends on them.
_WITHOUT_EFFECT = {
    *("GENOPTIMALITYORDER", "GRAMMARVERSION", "OTHERFILES", "PERFORMANCEVARSFILE", "PARAMETERS"),
    *("EXTERNALATTRIBUTES", "ENCRYPTFILES"),
}
DEFAULT_GOVERNABLE = "SUBJ OBJ OBJ2 OBJ-?+ OBL OBL-?+ COMP XCOMP XCOMP-PRED PREDLINK"

_KEYWORD = "|".join(sorted(_USED | _WITHOUT_EFFECT))
_ITEM = re.compile(rf"([^\s.]+)(.*?)(?:\.(?=\s|\Z|(?:{_KEYWORD})\s)|\Z)", re.DOTALL)
_WORD = re.compile(r"[()]|(?:`.|[^\s()])+")
_ENCODING = re.compile(rb"CHARACTERENCODING\s+([\w-]+)")


class Word(NamedTuple):
    text: str
    location: Location


class Configuration:
    """A grammar's files, read as its first CONFIG section says. With none, every section is on."""

    def __init__(self, given: GrammarSource, warnings: list[GrammarError]) -> None:
        self.warnings = warnings
        self.items: dict[str, list[Word]] = {}
        self.sources: list[Source] = []
        self._sections: list[Section] = []
        self._encoding: str | None = None
        self._given = given

        chain, configs = [given.path or Path(given.content.source.name)], []
        for file in chain:
            config = next((each for each in self._read(file) if each.kind == "CONFIG"), None)
            configs.append(dict(self._items(config)) if config else {})
            for word in configs[-1].get("BASECONFIGFILE", [])[:1]:
                base = beside(word)
                if not base.is_file():
                    raise GrammarError(f"cannot find the base configuration {word.text}", word.location)
                if any(each.exists() and base.samefile(each) for each in chain):
                    raise GrammarError("this configuration inherits from itself", word.location)
                chain.append(base)
        # What a base file defines comes first, so that the files which build on it can replace it.
        self._sections.sort(key=lambda section: -self.sources.index(section.source))
        self.is_explicit = any(configs)
        for items in reversed(configs):
            for keyword, words in items.items():
                self.items[keyword] = _edited(self.items.get(keyword, []), words)

        seen = {file.resolve() for file in chain}
        for word in self.items.get("FILES", []):
            if not (file := beside(word)).is_file():
                hint = "add the file, or take it off the list; going on without it"
                warnings.append(GrammarError(f"cannot find {word.text}", word.location, hint))
            elif file.resolve() not in seen:
                seen.add(file.resolve())
                self._read(file)

    def _read(self, path: Path) -> list[Section]:
        data = read_bytes(path) if self.sources else self._given.content.data
        if declared := _ENCODING.search(data):
            self._encoding = self._encoding or declared[1].decode()
        self.sources.append(decode(str(path), data, self._encoding))
        self.warnings += self.sources[-1].encoding_warnings(comment='"[^"]*"')
        sections = sections_of(self.sources[-1], self.warnings)
        self._sections += sections
        return sections

    def _items(self, section: Section) -> Iterator[tuple[str, list[Word]]]:
        for item in _ITEM.finditer(section.text, section.start, section.end):
            words = [
                Word(word[0], section.source.locate(word.start(), len(word[0])))
                for word in _WORD.finditer(section.text, *item.span(2))
            ]
            if item[1] not in _USED | _WITHOUT_EFFECT:
                location = section.source.locate(item.start(), len(item[1]))
                raise GrammarError(f"no CONFIG item named {item[1]}", location, did_you_mean(item[1], _USED))
            for word in words:
                if word.text in _USED and not word.location.text[: word.location.column - 1].strip():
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
        if _LISTS[kind] not in self.items:
            return mixed + (
                candidates if kind in ("RULES", "LEXICON", "TEMPLATES") or not self.is_explicit else []
            )
        words = [word for word in self.items[_LISTS[kind]] if word.text not in "()"]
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

    def attributes(self, keyword: str, default: str = "") -> re.Pattern[str]:
        """A list of attributes, in which `?` is any character and `+` and `*` repeat."""
        for word in self.items.get(keyword, []):
            if re.search(r"(?<!`)[][{}()|]", word.text):
                raise GrammarError(
                    f"subg does not support brackets in {keyword}", word.location, "list each attribute"
                )
        names = [word.text for word in self.items[keyword]] if keyword in self.items else default.split()
        patterns = ("".join(map(_piece_pattern, re.findall(r"(`.|.)([+*]?)", name))) for name in names)
        return re.compile("|".join(patterns) or "(?!)")

    def optimality(self) -> Optimality:
        """Marks left of NOGOOD are always off. Those left of a STOPPOINT are off until a pass has failed."""
        ranks: list[dict[str, int]] = []
        stops: list[frozenset[str]] = []
        nogood: frozenset[str] = frozenset()
        grouping = False
        for text, _ in self.items.get("OPTIMALITYORDER", []):
            seen = nogood.union(*ranks)
            if text == "NOGOOD":
                nogood, ranks, stops = seen, [], []
            elif text == "STOPPOINT":
                stops.append(seen)
            elif text == "NEUTRAL":
                break
            elif text in "()":
                grouping = text == "("
                ranks += [{}] if grouping else []
            else:
                ranks += [] if grouping and ranks else [{}]
                ranks[-1][unquote(text.lstrip("+*"))] = -1 if text.startswith("+") else 1
        starred = (
            unquote(text[1:]) for text, _ in self.items.get("OPTIMALITYORDER", []) if text.startswith("*")
        )
        return Optimality(tuple(ranks), tuple(dict.fromkeys([*reversed(stops), nogood])), frozenset(starred))


def beside(word: Word) -> Path:
    """The file that a word names, from the folder of the file that it stands in."""
    return find_beside(word.location.file, unquote(word.text))


def _piece_pattern(piece: tuple[str, str]) -> str:
    return ("." if piece[0] == "?" else re.escape(piece[0][-1])) + piece[1]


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
