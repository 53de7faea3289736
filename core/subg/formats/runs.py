"""A saved run of a test suite."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

from subg.formats.stored import open_stored, write_stored
from subg.pictures.text import clean
from subg.support.files import StrPath

_KIND, _VERSION = "run", 1
_STATUSES = ("ok", "no-parse", "unknown-word", "fragments", "limit")


@dataclasses.dataclass(frozen=True)
class Outcome:
    """What one line of a suite expected, and what it got."""

    sentence: str
    line: int
    expected: str
    passed: bool
    status: str
    count: int
    suboptimal: int
    infinite: bool
    tree: str | None
    """The best parse, in Penn bracketing."""
    features: str | None
    """Its feature structure, as JSON text: a reader of JSON would limit its depth."""
    ungrammatical: bool = False
    """Whether every parse has a mark that says so. The earliest runs do not have it."""


def save_run(path: StrPath, outcomes: Iterable[Outcome], grammar: str, suite: str, model: str | None) -> None:
    # The name of a file may hold bytes that UTF-8 cannot write.
    names = {"grammar": clean(grammar), "suite": clean(suite), "model": model and clean(model)}
    fields = [each.name for each in dataclasses.fields(Outcome)]
    sentences = [{name: getattr(outcome, name) for name in fields} for outcome in outcomes]
    write_stored(path, _KIND, _VERSION, {**names, "sentences": sentences})


def load_run(path: StrPath) -> list[Outcome]:
    with open_stored(path, _KIND, _VERSION) as document:
        return [_outcome(record) for record in _field(document, "sentences", list)]


def _outcome(record: Any) -> Outcome:
    if not isinstance(record, dict):
        raise TypeError("a sentence is not an object")
    if record["status"] not in _STATUSES:
        raise ValueError(f"there is no status {record['status']!r}")
    return Outcome(
        **{name: _field(record, name, str) for name in ("sentence", "expected", "status")},
        **{name: _field(record, name, int) for name in ("line", "count", "suboptimal")},
        **{name: _field(record, name, bool) for name in ("passed", "infinite")},
        **{name: _field(record, name, str, type(None)) for name in ("tree", "features")},
        ungrammatical="ungrammatical" in record and _field(record, "ungrammatical", bool),
    )


def _field(record: dict[str, Any], name: str, *types: type) -> Any:
    value = record[name]
    if type(value) not in types or (type(value) is int and value < 0):
        raise ValueError(f"{name!r} cannot be {value!r:.40}")
    return value
