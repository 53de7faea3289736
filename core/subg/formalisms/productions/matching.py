"""Matching productions against daughters, on interned values and with every result kept."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from subg.formalisms.productions.relevance import Relevance
from subg.formalisms.productions.terms import Pattern, Value, variables_of
from subg.formalisms.productions.unification import Live, Stored, StoredNode, build, freeze, thaw, unify
from subg.structures.terms import Atom, Var
from subg.support.limits import Limits, enforce

Daughters = Sequence[tuple[str, Pattern]]


class Category:
    """A finished category with its relevant features."""

    __slots__ = ("features", "links", "name", "nodes", "rejects")

    def __init__(
        self, name: str, features: dict[str, Stored], nodes: tuple[StoredNode, ...], rejects: int
    ) -> None:
        self.name = name
        self.features = features
        self.nodes = nodes
        self.links = [(feature, value) for feature, value in features.items() if type(value) is int]
        self.rejects = rejects
        """The bits of the atomic values that it clashes with."""


class _Shape(NamedTuple):
    """A pattern, split into the atoms that bits can check and the rest."""

    atoms: dict[str, Atom]
    others: list[tuple[str, Value]]
    requires: int
    rejects: int
    """For `atoms` alone."""


class Template:
    """A production. It is prepared only when a sentence first uses it."""

    def __init__(
        self, matcher: Matcher, category: str, mother: Pattern, daughters: Daughters, source: Any
    ) -> None:
        self.category = category
        self.categories = [name for name, _ in daughters]
        self.source = source
        self._matcher = matcher
        self._written = [*daughters, (category, mother)]
        self.progress: dict[Hashable, Progress] = {}
        self.is_plain = not any(pattern.features for _, pattern in self._written)
        """Without features there is nothing to prepare, or to unify."""

    @cached_property
    def patterns(self) -> list[Pattern]:
        """The daughters, and last the mother."""
        return [self._matcher.relevance.prune(category, pattern) for category, pattern in self._written]

    @cached_property
    def shapes(self) -> list[_Shape]:
        return [self._matcher.shape(pattern) for pattern in self.patterns]

    @cached_property
    def carried(self) -> list[tuple[Var, ...]]:
        """For each dot, the variables that occur both before and after it."""
        each = [
            {v.name for _, value in pattern.walk() for v in variables_of(value)} for pattern in self.patterns
        ]
        both = (set().union(*each[:dot]) & set().union(*each[dot:]) for dot in range(len(each)))
        return [tuple(map(Var, sorted(names))) for names in both]


class Progress:
    """A production with some daughters matched, and the values that they gave its variables."""

    __slots__ = ("dot", "mother", "next_category", "nodes", "requires", "results", "template", "values")

    def __init__(
        self, template: Template, dot: int, values: Sequence[Stored | None], nodes: Sequence[StoredNode]
    ) -> None:
        self.template = template
        self.dot = dot
        self.values = values
        self.nodes = nodes
        self.next_category = template.categories[dot] if dot < len(template.categories) else None
        self.requires = -1
        """The bits of the atomic values that the next daughter must allow; -1 until they are worked out."""
        self.results: dict[Category, Progress | None] = {}
        self.mother: Category | None = None

    def bindings(self) -> dict[Var, Live]:
        if not self.values:
            return {}
        cells = thaw(self.nodes) if self.nodes else ()
        pairs = zip(self.template.carried[self.dot], self.values, strict=True)
        return {
            name: cells[value] if isinstance(value, int) else value
            for name, value in pairs
            if value is not None
        }


class Matcher:
    def __init__(self, productions: Sequence[tuple[str, Pattern, Daughters]], limits: Limits) -> None:
        self.limits = limits
        self.relevance = Relevance(productions)
        self._categories: dict[Hashable, Category] = {}
        # One bit for each atomic value that some daughter pattern has at the top or one level down.
        self._bits: dict[tuple[Hashable, Atom], int] = {}
        self._all_bits: dict[Hashable, int] = {}
        for _, _, daughters in productions:
            for pair in (pair for _, pattern in daughters for pair in pattern.atoms()):
                if pair not in self._bits:
                    bit = self._bits[pair] = 1 << len(self._bits)
                    self._all_bits[pair[0]] = self._all_bits.get(pair[0], 0) | bit

    def shape(self, pattern: Pattern) -> _Shape:
        atoms = {feature: value for feature, value in pattern.features.items() if isinstance(value, str)}
        others = sorted(pair for pair in pattern.features.items() if pair[0] not in atoms)
        return _Shape(dict(atoms), others, self._required(pattern.atoms()), self._rejected(atoms.items()))

    def _required(self, atoms: Iterable[tuple[Hashable, Any]]) -> int:
        return sum(filter(None, map(self._bits.get, atoms)))

    def _rejected(self, atoms: Iterable[tuple[Hashable, Any]]) -> int:
        return sum([self._all_bits.get(pair[0], 0) - self._bits.get(pair, 0) for pair in atoms])

    def begin(self, category: str, mother: Pattern, daughters: Daughters, source: Any) -> Progress:
        return Progress(Template(self, category, mother, daughters, source), 0, (), ())

    def advance(self, waiting: Sequence[Progress], daughter: Category) -> tuple[Progress, ...]:
        """Those that the daughter fits, one step on."""
        survivors = []
        rejects = daughter.rejects
        for progress in waiting:
            if progress.requires < 0:
                progress.requires = self._requirements(progress)
            if not progress.requires & rejects:
                if daughter not in progress.results:
                    progress.results[daughter] = self._match(progress, daughter)
                if result := progress.results[daughter]:
                    survivors.append(result)
        return tuple(survivors)

    def _requirements(self, progress: Progress) -> int:
        if progress.template.is_plain:
            return 0
        shape = progress.template.shapes[progress.dot]
        if not progress.values:
            return shape.requires
        values = dict(zip(progress.template.carried[progress.dot], progress.values, strict=True))
        bound = {feature: values.get(value) for feature, value in shape.others if isinstance(value, Var)}
        return shape.requires | self._required(_stored_atoms(bound, progress.nodes))

    def _match(self, progress: Progress, daughter: Category) -> Progress | None:
        """The bits have already compared the atoms of the pattern with those of the daughter."""
        template, dot = progress.template, progress.dot + 1
        if template.is_plain:
            return template.progress.get(dot) or template.progress.setdefault(
                dot, Progress(template, dot, (), ())
            )
        atoms, others, _, _ = template.shapes[progress.dot]
        bindings = progress.bindings()
        cells = thaw(daughter.nodes) if daughter.nodes else ()
        features = daughter.features
        for feature, number in daughter.links:
            if feature in atoms and not unify(cells[number], atoms[feature]):
                return None
        for feature, wanted in others:
            stored = features.get(feature)
            value = cells[stored] if isinstance(stored, int) else stored
            if type(wanted) is not Var:
                built = build(wanted, bindings)
                if value is not None and not unify(built, value):
                    return None
            elif (
                value is not None
                and (old := bindings.setdefault(wanted, value)) is not value
                and not unify(old, value)
            ):
                return None
        values, nodes = freeze([bindings.get(variable) for variable in template.carried[dot]])
        # Keys are long, and a tuple does not keep its hash.
        return template.progress.setdefault((dot, values, nodes), Progress(template, dot, values, nodes))

    def mother(self, progress: Progress) -> Category:
        if progress.mother is None and progress.template.is_plain:
            name = progress.template.category
            progress.mother = self._categories.setdefault((name, frozenset(), ()), Category(name, {}, (), 0))
        if progress.mother is None:
            atoms, others, _, rejects = progress.template.shapes[-1]
            bindings = progress.bindings()
            values, nodes = freeze([build(value, bindings) for _, value in others])
            enforce(self.limits, "structure", len(nodes), "a feature structure")
            filled = {pair[0]: value for pair, value in zip(others, values, strict=True) if value is not None}
            name, features = progress.template.category, {**atoms, **filled}
            if (found := self._categories.get(key := (name, frozenset(features.items()), nodes))) is None:
                rejects |= self._rejected(_stored_atoms(filled, nodes))
                found = self._categories[key] = Category(name, features, nodes, rejects)
            progress.mother = found
        return progress.mother


def _stored_atoms(
    features: Mapping[str, Stored | None], nodes: Sequence[StoredNode]
) -> list[tuple[Hashable, Any]]:
    found: list[tuple[Hashable, Any]] = []
    for feature, value in features.items():
        if not isinstance(value, int):
            found += [(feature, value)] if value is not None else []
        elif type(node := nodes[value]) is tuple:
            found += [((feature, inner), atom) for inner, atom in node if type(atom) is not int]  # type: ignore[misc]
    return found
