"""A type hierarchy with its appropriateness conditions, as tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from subg.formalisms.hpsg.declarations import ANY_ATOM, ATOM, Declarations
from subg.formalisms.hpsg.order import Order, top_down
from subg.support.errors import DataError, GrammarError, Location, did_you_mean

_BOTTOM = "bot"


class Finding(NamedTuple):
    kind: str
    types: list[str]
    problem: GrammarError


class Hierarchy:
    """What the checks and the unifier work on. It knows no structures."""

    is_tdl = False
    deleted: frozenset[str] = frozenset()
    """The attributes that a phrase loses when it is built."""

    def __init__(self, declared: Declarations) -> None:
        self.declared = declared
        self.faults: list[Finding] = []
        """Cycles and appropriateness conflicts. The tables are filled in spite of them."""
        self.places = dict(declared.types)
        """Where each type is first named."""
        self.own: dict[str, list[tuple[str, str, Location]]] = {}
        """The attributes and values that a type declares itself."""
        for (owner, attribute, value), location in declared.restrictions.items():
            self.own.setdefault(owner, []).append((attribute, value, location))
            if not value.startswith(ATOM):
                self.places.setdefault(value, location)

        subtypes = {subtype for _, subtype in declared.subtypes}
        tops = [name for name in declared.types if name not in subtypes]
        self.root = tops[0] if len(tops) == 1 and _BOTTOM not in self.places else _BOTTOM
        """The most general type."""
        self.types = tuple(dict.fromkeys([self.root, *self.places]))
        self.attributes = tuple(dict.fromkeys(attribute for _, attribute, _ in declared.restrictions))
        self.ranks = {attribute: rank for rank, attribute in enumerate(self.attributes)}

        self.children: dict[str, list[str]] = {name: [] for name in self.types}
        self.parents: dict[str, list[str]] = {name: [] for name in self.types}
        self._link()
        self.order = Order(self.children, self.root)
        self.introducers: dict[str, list[str]] = {attribute: [] for attribute in self.attributes}
        """The most general types that have each attribute."""
        self._appropriate: dict[str, dict[str, str]] = {}
        for name in self.order.top_down:
            self._appropriate[name] = self._inherit(name, self.parents[name])

    def content(self) -> tuple[object, ...]:
        """The same for hierarchies that say the same, wherever they say it."""
        faults = [each.problem.message for each in self.faults]
        return self.root, self.children, self.attributes, self.declared.restrictions.keys(), faults

    def require_sound(self) -> None:
        if self.faults:
            raise self.faults[0].problem

    def known(self, type: str) -> str:
        """The name itself, if it is that of a type. The other methods take that for granted."""
        if type not in self.order.below and not type.startswith(ATOM):
            raise DataError(f"no type named {type}", hint=did_you_mean(type, self.types))
        return type

    def place(self, type: str) -> Location | None:
        return self.places.get(type)

    def restrictions(self, type: str) -> list[tuple[str, str]]:
        """The attributes and values that it does not just inherit."""
        return [(attribute, value) for attribute, value, _ in self.own.get(type, ())]

    def subtypes(self, type: str) -> tuple[str, ...]:
        if type in self.order.conjuncts:
            return tuple(self.order.most_general(self.order.below[type]))
        return tuple(self.children.get(type, ()))

    def is_maximal(self, type: str) -> bool:
        return type != ANY_ATOM and not self.subtypes(type)

    def appropriate(self, type: str) -> Mapping[str, str]:
        if type in self.order.conjuncts and type not in self._appropriate:
            self._appropriate[type] = self._inherit(type, self.order.conjuncts[type])
        return self._appropriate.get(type, {})

    def _link(self) -> None:
        """The link that closes each cycle is left out, so that the other checks can go on."""
        links = self.declared.subtypes
        for supertype, subtype in links:
            self.children[supertype].append(subtype)
        cycles = top_down(self.children)[1]
        closing = {(cycle[-2], cycle[-1]) for cycle in cycles}
        # Every type is under the root, even if nothing says so.
        cycles += [[self.root, *link] for link in links if link[1] == self.root and link not in closing]
        for cycle in cycles:
            self.children[cycle[-2]].remove(cycle[-1])
            problem = GrammarError(
                f"the types form a cycle: {' > '.join(cycle)}", links[cycle[-2], cycle[-1]]
            )
            self.faults.append(Finding("cycle", cycle[:-1], problem))
        for name, children in self.children.items():
            for child in children:
                self.parents[child].append(name)
        for name in self.types[1:]:
            if not self.parents[name]:
                self.parents[name].append(self.root)
                self.children[self.root].append(name)

    def _inherit(self, name: str, parents: list[str]) -> dict[str, str]:
        place = self.places.get(name)
        inherited = [(*pair, place) for parent in parents for pair in self._appropriate[parent].items()]
        values: dict[str, str] = {}
        for number, (attribute, value, location) in enumerate([*inherited, *self.own.get(name, ())]):
            if attribute not in values and number >= len(inherited):
                self.introducers[attribute].append(name)
            if meet := self.order.meet(values.setdefault(attribute, value), value):
                values[attribute] = meet
            else:
                message = (
                    f"the {attribute} of {name} must be both {values[attribute]} and {value}, "
                    "which have no common subtype"
                )
                self.faults.append(Finding("conflict", [name], GrammarError(message, location)))
        return {attribute: values[attribute] for attribute in sorted(values, key=self.ranks.__getitem__)}
