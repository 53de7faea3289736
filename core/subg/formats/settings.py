"""Settings files: TOML, with the place of each key kept for messages."""

from __future__ import annotations

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from subg.support.errors import DataError, Location
from subg.support.files import Source, StrPath, read_source

Key = tuple[str, ...]
"""The names of the tables that hold a value, and then its own."""

_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_NAME = r"""[\w-]+|"[^"]*"|'[^']*'"""
_LINE = re.compile(rf"\s*(?P<header>\[+)?\s*(?P<key>(?:(?:{_NAME})\s*\.\s*)*(?:{_NAME}))\s*(?(header)\]|=)")


@dataclass(frozen=True)
class Settings:
    source: Source
    values: dict[str, Any]

    def locate(self, key: Key) -> Location:
        """Where the key is written, or else the nearest table that holds it. tomllib keeps no places."""
        table: Key = ()
        depth, found = 0, self.source.locate(0)
        for offset, line in self.source.lines():
            if not (match := _LINE.match(line)):
                continue
            names = tuple(name.strip("\"'") for name in re.findall(_NAME, match["key"]))
            table, whole = (names, names) if match["header"] else (table, table + names)
            shared = min(len(whole), len(key))
            if whole[:shared] == key[:shared] and shared > depth:
                depth, found = shared, self.source.locate(offset + match.start("key"), len(match["key"]))
        return found


def read_settings(path: StrPath) -> Settings:
    source = read_source(path)
    source.warn_of_guess(comment="#.*")
    try:
        return Settings(source, tomllib.loads(source.text))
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
