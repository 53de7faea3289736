"""The hierarchy of a compiled grammar. Its tables are read from the kernel's when they are first needed."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from subg.formalisms.hpsg.heap import quoted
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.kernels.memory import HEAP, resolve
from subg.formalisms.hpsg.order import Order
from subg.formalisms.hpsg.tdl.compiled import Compiled
from subg.formalisms.hpsg.tdl.programs import role_type
from subg.support.errors import DataError, Location, did_you_mean

QUOTE = '"'
"""What the name of every string's type begins with."""


class _Order(Order):
    """Each string lies under the type `string`."""

    def subsumes(self, general: str, specific: str) -> bool:
        if general.startswith(QUOTE):
            return general == specific
        return not self.below["string" if specific.startswith(QUOTE) else specific] & ~self.below[general]


class GrammarHierarchy(Hierarchy):
    """It has the greatest lower bounds among its types. A grammar that compiles has no faults."""

    is_tdl = True

    def __init__(self, grammar: Compiled) -> None:
        self.grammar = grammar
        self.faults = []
        self.types = tuple(grammar.tables.types)
        self.root = self.types[0]
        self.attributes = tuple(grammar.tables.features)
        self.ranks = {attribute: rank for rank, attribute in enumerate(self.attributes)}
        self.deleted = frozenset(each.upper() for each in grammar.settings.get("deleted-daughters", ()))
        self._appropriate = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return GrammarHierarchy, (self.grammar,)

    @property
    def config(self) -> str:
        return next(iter(self.grammar.stamps))

    @cached_property
    def parents(self) -> dict[str, list[str]]:  # type: ignore[override]
        numbers = zip(self.types, self.grammar.tables.parents, strict=True)
        return {name: [self.types[each] for each in parents] for name, parents in numbers}

    @cached_property
    def children(self) -> dict[str, list[str]]:  # type: ignore[override]
        children: dict[str, list[str]] = {name: [] for name in self.types}
        for name in dict.fromkeys([*self.grammar.type_places, *self.types]):
            for parent in self.parents[name]:
                children[parent].append(name)
        return children

    @cached_property
    def order(self) -> Order:  # type: ignore[override]
        return _Order(self.children, self.root)

    def content(self) -> tuple[object, ...]:
        return (self._digest,)

    @cached_property
    def _digest(self) -> bytes:
        tables = self.grammar.tables
        names = json.dumps([tables.types, tables.features, tables.parents, self.grammar.strings])
        return hashlib.sha256(names.encode() + bytes(tables.arrays["pool"])).digest()

    def known(self, type: str) -> str:
        if len(type) > 1 and type[0] == type[-1] == QUOTE:
            return type
        if type.lower() not in self.grammar.type_numbers:
            raise DataError(f"no type named {type}", hint=did_you_mean(type, self.types))
        return type.lower()

    def role(self, role: str) -> str:
        return role_type(role, self.grammar.setting, self.grammar.type_numbers)

    def place(self, type: str) -> Location | None:
        if type not in self.grammar.type_places:
            return None
        file, offset = self.grammar.type_places[type]
        return self.grammar.source(file).locate(offset, len(type))

    def subtypes(self, type: str) -> tuple[str, ...]:
        return tuple(self.children.get(type, ()))

    def is_maximal(self, type: str) -> bool:
        return type != "string" and not self.subtypes(type)

    def appropriate(self, type: str) -> Mapping[str, str]:
        """The types at the top of its full constraint."""
        if type.startswith(QUOTE):
            return {}
        if type not in self._appropriate:
            tables, number = self.grammar.tables, self.grammar.type_numbers[type]
            pool, node = tables.arrays["pool"], tables.arrays["constraints"][number] + 1 - HEAP
            self._appropriate[type] = {
                self.attributes[feature]: self._name(pool[resolve(pool, slot)] >> 2)
                for slot, feature in enumerate(tables.appropriate(number), node + 1)
            }
        return self._appropriate[type]

    def restrictions(self, type: str) -> list[tuple[str, str]]:
        inherited = {pair for each in self.parents[type] for pair in self.appropriate(each).items()}
        return [pair for pair in self.appropriate(type).items() if pair not in inherited]

    def _name(self, type: int) -> str:
        size = len(self.types)
        return self.types[type] if type < size else quoted(self.grammar.strings[type - size])
