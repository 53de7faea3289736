"""A compiled grammar, and its copy in the cache."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from subg.formalisms.hpsg.tables import Tables
from subg.formalisms.hpsg.tdl.files import stamp_of
from subg.support import cache
from subg.support.errors import DataError, GrammarError, Location
from subg.support.files import Source, read_bytes, read_source
from subg.support.native import Ints, pack, unpack, writable
from subg.support.resources import short_name

ENTRY, GENERIC_ENTRY, RULE, LEXICAL_RULE = "lex-entry", "generic-lex-entry", "rule", "lex-rule"
TOKEN_MAPPING, LEXICAL_FILTERING = "token-mapping-rule", "lexical-filtering-rule"
STATUSES = ("", ENTRY, GENERIC_ENTRY, RULE, LEXICAL_RULE, TOKEN_MAPPING, LEXICAL_FILTERING)
"""Instances of any other status serve generation or transfer, and are left out."""
ON = ("true", "yes", "on", "enabled", "1")

_PARTS = ("tdl", "kernels", "closure.p*", "heap.p*", "order.p*", "tables.p*")
_CODE = (*(f"formalisms/hpsg/{each}" for each in _PARTS), "support/files.p*")


class Instance(NamedTuple):
    name: str
    status: str
    type: str
    """That of its root. For an entry, this is its lexical type."""
    file: int
    offset: int


@dataclass(repr=False)
class Compiled:
    tables: Tables
    programs: Ints
    """The statements that build the instances, which takes far less room than their structures."""
    rows: Ints
    """For each instance: its status, type, file and offset, and where its statements begin."""
    names: list[str]
    stems: list[str]
    """Each entry's words in small letters, with a space between them. Other instances have none."""
    strings: list[str]
    affixes: list[tuple[int, bool, list[tuple[str, str]]]]
    """For an instance: whether it prefixes, and its pairs."""
    letters: dict[str, str]
    irregular: list[tuple[str, int, str]]
    """A form, the instance that makes it, and its stem."""
    histories: list[str]
    """The features under which some rule keeps a daughter, or the daughter's value at the same place."""
    settings: dict[str, list[str]]
    """Where they name files, with absolute paths."""
    places: dict[str, list[Any]]
    """The fields of each setting's `Location`."""
    type_places: dict[str, tuple[int, int]]
    """The file and the offset of each type that the grammar defines."""
    stamps: dict[str, str]
    """By the paths of the files, in the order in which they are numbered."""
    remarks: list[tuple[str, str, list[Any] | None, str]]
    """The kind, message, place and hint of each. Those of the kind "warning" are shown on loading."""

    def instance(self, number: int) -> Instance:
        status, type, file, offset = self.rows[5 * number : 5 * number + 4]
        return Instance(self.names[number], STATUSES[status], self.tables.types[type], file, offset)

    def locate(self, number: int) -> Location:
        """The name of an instance, where it is defined."""
        instance = self.instance(number)
        return self.source(instance.file).locate(instance.offset, len(instance.name))

    @property
    def fingerprint(self) -> str:
        return cache.digest(*self.stamps.values())

    def program(self, number: int) -> Sequence[int]:
        end = self.rows[5 * number + 9] if number + 1 < len(self.names) else len(self.programs)
        statements: Sequence[int] = self.programs[self.rows[5 * number + 4] : end]
        return statements

    def having(self, status: str) -> list[int]:
        """The instances of a status."""
        return self._by_status.get(STATUSES.index(status), [])

    @cached_property
    def _by_status(self) -> dict[int, list[int]]:
        found: dict[int, list[int]] = {}
        for number, status in enumerate(self.rows[::5]):
            found.setdefault(status, []).append(number)
        return found

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.tables.types)}

    def setting(self, key: str, default: str = "") -> str:
        return " ".join(self.settings.get(key, ())) or default

    def feature_path(self, key: str, default: str = "") -> list[str]:
        return self.setting(key, default).upper().replace(".", " ").split()

    def is_on(self, key: str) -> bool:
        return self.setting(key).lower() in ON

    def place(self, key: str) -> Location | None:
        """Where a setting's value begins."""
        return _location(self.places.get(key))

    def error(self, key: str, message: str, hint: str = "") -> GrammarError:
        return GrammarError(message, self.place(key), hint)

    def findings(self, kind: str) -> list[GrammarError]:
        return [
            GrammarError(message, _location(place), hint)
            for own, message, place, hint in self.remarks
            if own == kind
        ]

    def source(self, file: int) -> Source:
        """As it is now, for messages alone."""
        if file not in self._sources:
            path = _shown(list(self.stamps)[file])
            self._sources[file] = read_source(path) if os.path.isfile(path) else Source(path, "")
        return self._sources[file]

    @cached_property
    def _sources(self) -> dict[int, Source]:
        return {}

    def __reduce__(self) -> tuple[Any, ...]:
        return _decode, (self.encode(),)

    def encode(self) -> bytes:
        arrays = {**self.tables.arrays, "programs": self.programs, "rows": self.rows}
        header = {
            "tables": {name: each for name, each in vars(self.tables).items() if name != "arrays"},
            "fields": {
                name: getattr(self, name)
                for name in self.__dataclass_fields__
                if name not in (*arrays, "tables")
            },
        }
        return pack(header, arrays)


def spaced(words: Iterable[str]) -> str:
    """As in `Compiled.stems`. A space within one word is kept apart from those between words."""
    return " ".join(each.replace(" ", "\N{NO-BREAK SPACE}") for each in words).lower()


def remark(kind: str, problem: GrammarError) -> tuple[str, str, list[Any] | None, str]:
    return kind, problem.message, fields_of(problem.location) if problem.location else None, problem.hint


def fields_of(place: Location) -> list[Any]:
    """With an absolute path, since the next run may be in another folder."""
    return [os.path.abspath(place.file), *astuple(place)[1:]]


def _location(fields: list[Any] | None) -> Location | None:
    return Location(_shown(fields[0]), *fields[1:]) if fields else None


def _shown(path: str) -> str:
    return path.removeprefix(os.getcwd() + os.sep) if short_name(path) == path else path


def _decode(data: bytes | memoryview) -> Compiled:
    header, arrays = unpack(data)
    # The pool is the bulk, and is copied anyway.
    arrays |= {name: writable(each) for name, each in arrays.items() if name not in ("pool", "programs")}
    programs, rows = arrays.pop("programs"), arrays.pop("rows")
    return Compiled(Tables(**header["tables"], arrays=arrays), programs, rows, **header["fields"])


def _key(config: Path) -> str:
    return cache.digest("tdl", os.path.abspath(config))


def current_stamp(path: str) -> str:
    """Nothing, for a file that is not there."""
    try:
        return stamp_of(read_bytes(path))
    except DataError:
        return ""


def recall(config: Path) -> Compiled | None:
    if (data := cache.recall_bytes(_key(config), cache.code_stamp(*_CODE))) is None:
        return None
    compiled = _decode(data)
    if all(current_stamp(path) == stamp for path, stamp in compiled.stamps.items()):
        return compiled
    cache.tell_of_miss()
    return None


def remember(config: Path, compiled: Compiled) -> None:
    cache.remember_bytes(_key(config), compiled.encode(), cache.code_stamp(*_CODE))
