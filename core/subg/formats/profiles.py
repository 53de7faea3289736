"""Treebanks as [incr tsdb()] keeps them: a *profile* is a folder of tables, which its file `relations` describes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from subg.support.errors import DataError, Location, warn
from subg.support.extra import require
from subg.support.files import read_source

SCHEMA = "relations"

_TABLE = re.compile(r"(\w\S*):")
_FIELD = re.compile(r"(\S+)\s+:\w+.*")
_INTEGER = re.compile(r"-?[0-9]{1,30}")
_ESCAPED = re.compile(r"\\(.)", re.DOTALL)


class Node(NamedTuple):
    """A rule with the places of its daughters, or a lexical entry with its text. `start` and `end` count tokens."""

    name: str
    start: int
    end: int
    daughters: tuple[int, ...] = ()
    text: str = ""


Derivation = tuple[Node, ...]
"""Each node comes after its daughters. Names are in small letters, and the root condition is left out."""


class Item(NamedTuple):
    """A sentence, and what its annotator last said of it."""

    number: int
    sentence: str
    location: Location
    preferred: tuple[Derivation, ...]
    others: tuple[Derivation, ...]
    is_rejected: bool


def is_profile(path: Path) -> bool:
    return bool(_file(path, SCHEMA))


def is_table(path: Path) -> bool:
    names = SCHEMA, "item", "parse", "result", "tree", "preference", "decision"
    return path.name.removesuffix(".gz") in names and is_profile(path.parent)


def read_profile(folder: Path, with_others: bool = False) -> list[Item]:
    """The results that were not preferred are read only `with_others`, and only beside a preferred one."""
    tables = _Tables(folder)
    verdicts = _verdicts(tables)
    if not any(each.results for each in verdicts.values()):
        hint = "a treebank's table preference names the right result of each item"
        raise DataError(f"the profile {folder} has no preferred trees", hint=hint)
    parses: dict[int, int] = {}
    for row in tables.rows("parse", "parse-id", "i-id"):
        # An item has a parse for each run. The last one that was judged counts.
        if (parse := row.number("parse-id")) in verdicts:
            parses[row.number("i-id")] = parse
    results: dict[int, dict[int, _Row]] = {}
    for row in tables.rows("result", "parse-id", "result-id", "derivation"):
        parse, result = row.number("parse-id"), row.number("result-id")
        if parse in verdicts and (with_others or result in verdicts[parse].results):
            results.setdefault(parse, {})[result] = row

    items: dict[int, Item] = {}
    problems: list[DataError] = []
    for row in tables.rows("item", "i-id", "i-input"):
        if (number := row.number("i-id")) in items:
            raise DataError(f"there are two items numbered {number}", row.locate("i-id"))
        verdict = verdicts[parses[number]] if number in parses else _Verdict({}, False)
        try:
            trees = _trees(verdict, results.get(parses[number], {})) if verdict.results else ((), ())
        except DataError as error:
            problems.append(error)
            trees = (), ()
        items[number] = Item(number, row.text("i-input"), row.locate("i-id"), *trees, verdict.is_rejected)
    if not any(each.preferred for each in items.values()):
        raise problems[0] if problems else DataError(f"no preferred tree of {folder} belongs to an item")
    if problems:
        count = "this item counts" if len(problems) == 1 else f"{len(problems):,} such items count"
        warn(DataError(f"{problems[0].message}; {count} as having no label", problems[0].location))
    return list(items.values())


def _file(folder: Path, name: str) -> Path | None:
    """Of a plain and a gzipped file the newer counts, as it does for PyDelphin. An empty one gives way."""
    found = [each for each in (folder / name, folder / f"{name}.gz") if each.is_file()]
    return max(found, key=lambda each: (each.stat().st_size > 0, each.stat().st_mtime), default=None)


class _Row(NamedTuple):
    file: str
    line: int
    fields: list[str]
    columns: dict[str, int]

    def locate(self, name: str) -> Location:
        before, own = self.fields[: self.columns[name]], self.fields[self.columns[name]]
        column = 1 + len(before) + sum(map(len, before))
        return Location(self.file, self.line, column, len(own), "@".join(self.fields))

    def number(self, name: str, default: int | None = None) -> int:
        text = self.fields[self.columns[name]].strip()
        if not text and default is not None:
            return default
        if not _INTEGER.fullmatch(text):
            raise DataError(f"{name} must be a whole number", self.locate(name))
        return int(text)

    def text(self, name: str) -> str:
        tsdb = require("delphin.tsdb")
        try:
            return str(tsdb.unescape(self.fields[self.columns[name]]))
        except tsdb.TSDBError:
            hint = r"write \\ for a backslash, \s for @ and \n for a line break"
            raise DataError(f"{name} has a stray backslash", self.locate(name), hint) from None


class _Tables:
    """PyDelphin's reader of tables names no line, and takes plain UTF-8 alone."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._fields: dict[str, list[str]] = {}
        source = read_source(_file(folder, SCHEMA) or folder / SCHEMA)
        fields: list[str] | None = None
        for offset, whole in source.lines():
            if not (line := whole.partition("#")[0].strip()):
                continue
            if (table := _TABLE.fullmatch(line)) and table[1] not in self._fields:
                fields = self._fields[table[1]] = []
            elif (field := _FIELD.fullmatch(line)) and fields is not None:
                fields.append(field[1])
            else:
                message = "expected a new table, as in `item:`, or a field of one, as in `i-id :integer`"
                raise DataError(message, source.locate(offset, len(whole)))

    def rows(self, table: str, *needed: str, is_optional: bool = False) -> Iterator[_Row]:
        if not (path := _file(self._folder, table)):
            if is_optional:
                return
            raise DataError(f"the profile {self._folder} has no table {table}")
        source, fields = read_source(path), self._fields.get(table, [])
        source.warn_of_guess()
        columns = {name: place for place, name in enumerate(fields)}
        if source.text.strip() and (missing := [each for each in needed if each not in columns]):
            raise DataError(f"{self._folder / SCHEMA} gives the table {table} no field {missing[0]}")
        for number, (offset, line) in enumerate(source.lines(), 1):
            if not line.strip():
                continue
            if len(values := line.split("@")) != len(fields):
                message = f"a row of {table} must have {len(fields)} fields, and this one has {len(values)}"
                raise DataError(message, source.locate(offset, len(line)), f"{SCHEMA} lists them")
            yield _Row(source.name, number, values, columns)


class _Verdict(NamedTuple):
    results: dict[int, _Row]
    """The preferred ones, each with the row that says so."""
    is_rejected: bool


def _verdicts(tables: _Tables) -> dict[int, _Verdict]:
    """For each parse that was judged. Every new look at it adds a version, and only the latest counts."""
    active: dict[tuple[int, int], int] = {}
    preferred: dict[tuple[int, int], dict[int, _Row]] = {}
    for row in tables.rows("tree", "parse-id", "t-version", "t-active", is_optional=True):
        active[row.number("parse-id"), row.number("t-version", -1)] = row.number("t-active", -1)
    for row in tables.rows("preference", "parse-id", "t-version", "result-id", is_optional=True):
        key = row.number("parse-id"), row.number("t-version", -1)
        preferred.setdefault(key, {})[row.number("result-id")] = row
    found = {}
    for key in dict(sorted([*active, *preferred])).items():
        if active.get(key) == 0:
            found[key[0]] = _Verdict({}, True)
        elif key in preferred:
            found[key[0]] = _Verdict(preferred[key], False)
    return found


def _trees(
    verdict: _Verdict, results: dict[int, _Row]
) -> tuple[tuple[Derivation, ...], tuple[Derivation, ...]]:
    for number, row in verdict.results.items():
        if number not in results:
            raise DataError("the table result lacks this preferred result", row.locate("result-id"))
    others = (row for number, row in results.items() if number not in verdict.results)
    return tuple(_derivation(results[number]) for number in verdict.results), tuple(map(_derivation, others))


def _derivation(row: _Row) -> Derivation:
    udf, text = require("delphin.derivation"), row.text("derivation").strip()
    try:
        top = udf.from_string(text)
        return _flattened(top.daughters[0] if top.is_root() else top, udf.UDFTerminal)
    except (
        udf.DerivationSyntaxError,
        ValueError,
        IndexError,
        TypeError,
    ):  # PyDelphin lets all these through.
        raise DataError("this is no well-formed derivation", row.locate("derivation")) from None


def _flattened(top: Any, terminal: type[Any]) -> Derivation:
    order = [top]
    for node in order:
        order += [each for each in node.daughters if not isinstance(each, terminal)]
    places: dict[int, int] = {}
    nodes: list[Node] = []
    for node in reversed(order):
        forms = [_ESCAPED.sub(r"\1", each.form) for each in node.daughters if isinstance(each, terminal)]
        daughters = tuple(places[id(each)] for each in node.daughters if not isinstance(each, terminal))
        if node.is_root() or bool(forms) == bool(daughters):
            raise ValueError("a node has either words or daughters")
        places[id(node)] = len(nodes)
        nodes.append(Node(node.entity.strip('"').lower(), node.start, node.end, daughters, " ".join(forms)))
    return tuple(nodes)
