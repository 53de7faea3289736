"""Settings files: TOML, with the place of each key kept for messages."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from subg.support.errors import DataError, Location
from subg.support.files import Source, StrPath, read_source
from subg.support.limits import enforce, in_force

Key = tuple[str, ...]
"""The names of the tables that hold a value, and then its own."""

_ALWAYS_ALLOWED = 10
_MOST_BITS = 1000
_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_NAME = r"""[\w-]+|"[^"]*"|'[^']*'"""
_LINE = re.compile(rf"\s*(?P<header>\[+)?\s*(?P<key>(?:(?:{_NAME})\s*\.\s*)*(?:{_NAME}))\s*(?(header)\]|=)")
_TOKEN = re.compile(r"""#.*|"(?:[^"\\]|\\.)*"|'[^']*'|\S""")


@dataclass(frozen=True)
class Settings:
    source: Source
    values: dict[str, Any]

    def locate(self, key: Key) -> Location:
        """Where the key is written, or else the nearest table that holds it. tomllib keeps no places."""
        depth, found = 0, self.source.locate(0)
        for whole, offset, match in self._keys():
            shared = min(len(whole), len(key))
            if whole[:shared] == key[:shared] and shared > depth:
                depth, found = shared, self.source.locate(offset + match.start("key"), len(match["key"]))
        return found

    def locate_item(self, key: Key, number: int) -> Location:
        """Where an item of a list begins, counting from 0; or else where its key is."""
        starts: list[int] = []
        for whole, offset, match in self._keys():
            if whole == key and match["header"]:
                starts.append(offset + match.start("header"))
            elif whole == key:
                starts += _item_starts(self.source.text, offset + match.end())
        return self.source.locate(starts[number]) if number < len(starts) else self.locate(key)

    def _keys(self) -> Iterator[tuple[Key, int, re.Match[str]]]:
        """Each key or header that begins a line, with the offset of that line."""
        table: Key = ()
        for offset, line in self.source.lines():
            if match := _LINE.match(line):
                names = tuple(name.strip("\"'") for name in re.findall(_NAME, match["key"]))
                table, whole = (names, names) if match["header"] else (table, table + names)
                yield whole, offset, match


def _item_starts(text: str, offset: int) -> Iterator[int]:
    depth, is_due = 0, True
    for token in _TOKEN.finditer(text, offset):
        if token[0].startswith("#"):
            continue
        if depth == 1:
            if is_due and token[0] != "]":
                yield token.start()
            is_due = token[0] == ","
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if depth <= 0:
            return


def read_settings(path: StrPath) -> Settings:
    source = read_source(path)
    source.warn_of_guess(comment="#.*")
    try:
        values = tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        place = _PLACE.search(str(error))
        offset = len(source.text.rstrip())
        if place and place[1]:
            offset = list(source.lines())[int(place[1]) - 1][0] + int(place[2]) - 1
        cause = _PLACE.sub("", str(error))
        hint = 'text goes in straight quotes, as in "toy"' if cause == "Invalid value" else ""
        raise DataError(
            f"this is not TOML: {cause[:1].lower()}{cause[1:]}", source.locate(offset), hint
        ) from None
    except RecursionError:
        raise DataError(f"{path} is nested too deeply") from None
    except ValueError:
        raise DataError(f"{path} has a number that is too long") from None
    _check_sizes(values, path)
    return Settings(source, values)


def _check_sizes(values: dict[str, Any], path: StrPath) -> None:
    """Messages quote values, and Python cannot print one that is too deep or too long."""
    level: list[Any] = [values]
    depth = 0
    while level := [
        inner
        for each in level
        if isinstance(each, dict | list)
        for inner in (each.values() if isinstance(each, dict) else each)
    ]:
        # A low limit that is meant for a grammar must not refuse ordinary settings.
        if (depth := depth + 1) > _ALWAYS_ALLOWED:
            enforce(in_force(), "nesting", depth, str(path))
        if any(isinstance(each, int) and each.bit_length() > _MOST_BITS for each in level):
            raise DataError(f"{path} has a number that is too long")
