"""Compiled rules as a flat table of plain data. Reading one can build only the classes that are listed here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

from subg.chart.automata import Automaton
from subg.chart.definition import Arc, Rule
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.survey import Survey
from subg.formalisms.lfg.xle.schemata import Places
from subg.formats.syntax import Origin
from subg.support.errors import GrammarError, Location
from subg.support.files import Source

Table = list[Any]
"""A row is a scalar, or a list: the number of a kind, and then the earlier rows that are its parts."""

_SCALARS = (str, int, float, bool, type(None))
_CONTAINERS = (tuple, list, set, frozenset)
_RECORDS = (*s.Part.__args__, s.Route, s.Step, Automaton, Rule, Arc, Origin, Location, Survey, GrammarError)
_KINDS: tuple[type, ...] = (*_CONTAINERS, dict, Places, int, *_RECORDS)
_NUMBERS = {kind: number for number, kind in enumerate(_KINDS)}
_FIELDS = {kind: [each.name for each in fields(kind)] for kind in _RECORDS if is_dataclass(kind)}
# These are known by their identity, or can change, so two that look alike must stay two.
_DISTINCT = {list, set, dict, s.Route, Automaton, Rule, Survey}


class Unlisted(Exception):
    """A value is of a kind that no table can hold."""


def _given(sources: Sequence[Source]) -> list[object]:
    """What has a number without having a row."""
    return [s.ALWAYS, s.NEVER, *sources]


def to_table(value: object, sources: Sequence[Source]) -> Table:
    """The value is the last row."""
    given = _given(sources)
    table: Table = []
    # Each object is kept, so that no other gets its address.
    numbers = {id(each): (number, each) for number, each in enumerate(given)}
    alike: dict[object, int] = {}
    stack: list[tuple[object, Sequence[object] | None]] = [(value, None)]
    while stack:
        item, parts = stack.pop()
        if id(item) in numbers:
            continue
        kind = type(item)
        if parts is None and not _is_scalar(item):
            parts = _parts(item)
            stack += [(item, parts), *((part, None) for part in parts if id(part) not in numbers)]
            continue
        row = item if parts is None else (_NUMBERS[kind], *(numbers[id(part)][0] for part in parts))
        key, fresh = id(item) if kind in _DISTINCT else (kind, row), len(given) + len(table)
        if (number := alike.setdefault(key, fresh)) == fresh:
            table.append(list(row) if isinstance(row, tuple) else row)
        numbers[id(item)] = number, item
    return table


def _is_scalar(item: object) -> bool:
    """Python refuses to read a very long number in decimal, and a mask can be of any length."""
    return item.bit_length() < 64 if type(item) is int else type(item) in _SCALARS


def _parts(item: Any) -> Sequence[object]:
    if type(item) not in _NUMBERS:
        raise Unlisted
    if (names := _FIELDS.get(type(item))) is not None:
        return [getattr(item, name) for name in names]
    if isinstance(item, int):
        return [hex(item)]
    if isinstance(item, GrammarError):
        return item.message, item.location, item.hint
    if isinstance(item, Places):
        return list(item())
    if isinstance(item, dict):
        return [part for pair in item.items() for part in pair]
    return sorted(item, key=repr) if isinstance(item, set | frozenset) else list(item)


def from_table(table: Table, sources: Sequence[Source]) -> Any:
    values = _given(sources)
    makers, value_of = list(map(_maker, _KINDS)), values.__getitem__
    for row in table:
        values.append(makers[row[0]](map(value_of, row[1:])) if type(row) is list else row)
    return values[-1]


def _maker(kind: type) -> Callable[[Iterable[Any]], object]:
    if kind in _CONTAINERS:
        return kind
    if kind is dict:
        return lambda parts: dict(zip(*[iter(parts)] * 2, strict=True))
    if kind is int:
        return lambda parts: int(next(iter(parts)), 16)
    if kind is Places:
        return lambda parts: partial(tuple, tuple(parts))
    if issubclass(kind, s.Written):
        return lambda parts: kind(**dict(zip(_FIELDS[kind], parts, strict=True)))
    return lambda parts: kind(*parts)
