"""A type hierarchy with its appropriateness conditions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType

from subg.formalisms.hpsg.ale.descriptions import descriptions
from subg.formalisms.hpsg.ale.lexical import ANY_ATOM, ATOM
from subg.formalisms.hpsg.ale.signatures import Declarations, read_declarations
from subg.formalisms.hpsg.checks import Finding, doubts
from subg.formalisms.hpsg.order import Order, top_down
from subg.formalisms.hpsg.structures import TypedStructure
from subg.formalisms.hpsg.unification import satisfy
from subg.support.errors import DataError, GrammarError, Location, did_you_mean
from subg.support.files import Source, StrPath, read_source
from subg.support.resources import own_or_bundled

_BOTTOM = "bot"


def load_signature(path: StrPath, *, strict: bool = True) -> Signature:
    """Read a signature in ALE's or TRALE's notation. Unless `strict`, one with `errors` is returned too."""
    signature = Signature(read_declarations(own_or_bundled(path)))
    if strict:
        signature._require_sound()
    return signature


class Signature:
    """Names are spelt as in Prolog, in quotes where they need them."""

    def __init__(self, declared: Declarations) -> None:
        self._declared = declared
        self._faults: list[Finding] = []
        self._places = dict(declared.types)
        self._own: dict[str, list[tuple[str, str, Location]]] = {}
        for (owner, attribute, value), location in declared.restrictions.items():
            self._own.setdefault(owner, []).append((attribute, value, location))
            if not value.startswith(ATOM):
                self._places.setdefault(value, location)

        subtypes = {subtype for _, subtype in declared.subtypes}
        tops = [name for name in declared.types if name not in subtypes]
        self.root = tops[0] if len(tops) == 1 and _BOTTOM not in self._places else _BOTTOM
        """The most general type."""
        self.types = tuple(dict.fromkeys([self.root, *self._places]))
        self.attributes = tuple(dict.fromkeys(attribute for _, attribute, _ in declared.restrictions))
        self._ranks = {attribute: rank for rank, attribute in enumerate(self.attributes)}

        self._children: dict[str, list[str]] = {name: [] for name in self.types}
        self._parents: dict[str, list[str]] = {name: [] for name in self.types}
        self._link()
        self._order = Order(self._children, self.root)
        self._introducers: dict[str, list[str]] = {attribute: [] for attribute in self.attributes}
        self._appropriate: dict[str, dict[str, str]] = {}
        for name in self._order.top_down:
            self._appropriate[name] = self._inherit(name, self._parents[name])

    def __repr__(self) -> str:
        return f"<Signature of {len(self.types)} types and {len(self.attributes)} attributes>"

    @property
    def errors(self) -> list[GrammarError]:
        """Cycles and appropriateness conflicts."""
        return [each.problem for each in self._faults]

    @property
    def warnings(self) -> list[GrammarError]:
        """Pairs with no unique meet, and other things that subg can work with but that may be slips."""
        return [each.problem for each in self._doubts]

    def subtypes(self, type: str) -> tuple[str, ...]:
        """The direct ones. A type that has none is maximal."""
        if self._known(type) in self._order.conjuncts:
            return tuple(self._order.most_general(self._order.below[type]))
        return tuple(self._children.get(type, ()))

    def appropriate(self, type: str) -> Mapping[str, str]:
        """Each attribute of the type, inherited or its own, with the most general value that it may have."""
        if self._known(type) in self._order.conjuncts and type not in self._appropriate:
            self._appropriate[type] = self._inherit(type, self._order.conjuncts[type])
        return MappingProxyType(self._appropriate.get(type, {}))

    def subsumes(self, general: str, specific: str) -> bool:
        return self._order.subsumes(self._known(general), self._known(specific))

    def meet(self, first: str, second: str) -> str | None:
        """The most general common subtype, if there is any. Where there are several, it is named `a, b`."""
        return self._order.meet(self._known(first), self._known(second))

    def parse(self, description: str) -> TypedStructure:
        """The most general well-typed structure that satisfies a description."""
        found = descriptions(Source("description", description))
        if len(found) != 1:
            raise DataError(f"expected one description, and found {len(found)}")
        return satisfy(self, found[0])

    def read(self, path: StrPath) -> list[TypedStructure]:
        """The structures of a file of descriptions, each of which ends with a period."""
        return [satisfy(self, each) for each in descriptions(read_source(own_or_bundled(path)))]

    @cached_property
    def _doubts(self) -> list[Finding]:
        return list(doubts(self))

    def _require_sound(self) -> None:
        if self._faults:
            raise self._faults[0].problem

    def _known(self, type: str) -> str:
        if type not in self._order.below and not type.startswith(ATOM):
            raise DataError(f"no type named {type}", hint=did_you_mean(type, self.types))
        return type

    def _is_maximal(self, type: str) -> bool:
        return type != ANY_ATOM and not self.subtypes(type)

    def _clauses(self) -> Iterator[str]:
        """The signature in ALE's notation. The attributes come last, one a clause, to keep their order."""
        for name, children in self._children.items():
            if children or name == self.root:
                yield f"{name} sub [{', '.join(children)}]."
        for owner, attribute, value in self._declared.restrictions:
            yield f"{owner} intro [{attribute}:{f'({value})' if value.startswith(ATOM) else value}]."

    def _link(self) -> None:
        """The link that closes each cycle is left out, so that the other checks can go on."""
        links = self._declared.subtypes
        for supertype, subtype in links:
            self._children[supertype].append(subtype)
        cycles = top_down(self._children)[1]
        closing = {(cycle[-2], cycle[-1]) for cycle in cycles}
        # Every type is under the root, even if nothing says so.
        cycles += [[self.root, *link] for link in links if link[1] == self.root and link not in closing]
        for cycle in cycles:
            self._children[cycle[-2]].remove(cycle[-1])
            problem = GrammarError(
                f"the types form a cycle: {' > '.join(cycle)}", links[cycle[-2], cycle[-1]]
            )
            self._faults.append(Finding("cycle", cycle[:-1], problem))
        for name, children in self._children.items():
            for child in children:
                self._parents[child].append(name)
        for name in self.types[1:]:
            if not self._parents[name]:
                self._parents[name].append(self.root)
                self._children[self.root].append(name)

    def _inherit(self, name: str, parents: list[str]) -> dict[str, str]:
        place = self._places.get(name)
        inherited = [(*pair, place) for parent in parents for pair in self._appropriate[parent].items()]
        values: dict[str, str] = {}
        for number, (attribute, value, location) in enumerate([*inherited, *self._own.get(name, ())]):
            if attribute not in values and number >= len(inherited):
                self._introducers[attribute].append(name)
            if meet := self._order.meet(values.setdefault(attribute, value), value):
                values[attribute] = meet
            else:
                message = (
                    f"the {attribute} of {name} must be both {values[attribute]} and {value}, "
                    "which have no common subtype"
                )
                self._faults.append(Finding("conflict", [name], GrammarError(message, location)))
        return {attribute: values[attribute] for attribute in sorted(values, key=self._ranks.__getitem__)}
