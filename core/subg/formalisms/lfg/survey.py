"""What the schemata of a whole grammar mention."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from subg.chart.definition import Rule
from subg.chart.usage import constraints_of
from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import last_attributes, mentions

Names = dict[s.Anchor, set[s.Designator]]


class Anchors(NamedTuple):
    """How some schemata use local names and the like, which others of the same entry or daughter may use too."""

    names: Names
    """What each is equated with."""
    starts: set[tuple[s.Anchor, str]]
    tested: set[s.Anchor]


@dataclass
class Survey:
    attributes: set[str] = field(default_factory=set)
    """Every attribute that a path names. The solver keeps its own ones only if they are here."""
    climbed: set[str] = field(default_factory=set)
    """Attributes that some inside-out path climbs."""
    filled: set[str] = field(default_factory=set)
    """Attributes whose values are given members."""
    instantiated: set[str] = field(default_factory=set)
    """Symbols that are instantiated somewhere."""
    tested: set[str] = field(default_factory=set)
    """Attributes of which it can matter whether the value exists, and not just which atom it is."""
    aliases: set[tuple[str, str]] = field(default_factory=set)
    """Attributes whose values some schema equates."""
    descends: bool = False
    """Whether an outside-in path can choose a member, or let each member choose."""
    uses_tree: bool = False
    computes: bool = False
    """Whether some attribute is computed."""
    governs_elsewhere: bool = False
    """Whether a function can be governed by something other than the PRED beside it."""

    # The rest only guides what edges show at first, so no result depends on it.
    pairs: set[tuple[str, str]] = field(default_factory=set)
    """Attributes that follow one another in some bounded path."""
    sought: set[str] = field(default_factory=set)
    """Attributes that are read wherever an inside-out path ends."""
    lexical: set[tuple[str, str]] = field(default_factory=set)
    """Each category of the lexicon, with each attribute that its entries mention."""
    longest: int = 2
    """The length of the longest plain path."""

    def alike(self, attributes: Iterable[str]) -> list[str]:
        """With those whose values may be the same."""
        found = list(attributes)
        for name in found:
            found += sorted({other for one, other in self.aliases if one == name} - set(found))
        return found

    @cached_property
    def has_idle_searches(self) -> bool:
        """Whether inside-out paths exist, and no schema could notice that one has named a projection."""
        projections = self.alike(sorted(filter(s.is_projection, self.attributes)))
        return bool(self.climbed) and s.ANY not in self.tested and self.tested.isdisjoint(projections)

    def add_rules(self, rules: Sequence[Rule[s.Schema]]) -> None:
        for schema in {id(each): each for rule in rules for each in constraints_of(rule)}.values():
            self.connect([self.scan(schema)])

    def scan(self, schema: s.Schema) -> Anchors:
        """Note what some schemata say by themselves. The rest depends on those that stand beside them."""
        names: Names = {}
        starts: set[tuple[s.Anchor, str]] = set()
        tests: list[s.Part] = []
        for part in s.parts_of(schema):
            match part:
                case s.Check(s.Equal(s.Path() | s.Anchor(), s.Symbol())):
                    pass
                case s.Check(inner):
                    tests.append(inner)
                case s.Form(_, thematic, others):
                    tests += filter(None, (*thematic, *others))
                case s.Path(base, attributes):
                    self._follow(base, attributes)
                    if isinstance(base, s.Anchor) and base != s.DOWN:
                        starts.add((base, attributes[0]))
                case s.Member(_, s.Path(_, attributes)):
                    self.filled.add(attributes[-1])
                case s.Symbol(name, True):
                    self.instantiated.add(name)
                case s.Computed():
                    self.computes = True
                case s.Uncertain():
                    self._add_route(part)
                case s.Equal(left, right):
                    self._add_equation(left, right, names)
                    self._add_equation(right, left, names)
                case s.Precedes(first, second):
                    self._follow(first, (s.PRED, s.POSITION))
                    self._follow(second, (s.PRED, s.POSITION))
                case s.Agree() | s.Subsumes():
                    self.governs_elsewhere = True
                case s.NODE | s.MOTHER_NODE:
                    self.uses_tree = True
        tested = [part for each in tests for part in s.parts_of(each)]
        self._test(tested)
        return Anchors(names, starts, {part for part in tested if isinstance(part, s.Anchor)})

    def connect(self, scanned: Sequence[Anchors]) -> None:
        """Note what follows from all the schemata of one entry or daughter together."""
        names: Names = {}
        for anchor, meanings in (pair for each in scanned for pair in each.names.items()):
            names.setdefault(anchor, set()).update(meanings)
        for meanings in names.values():
            group = {attribute for each in meanings for attribute in last_attributes(each)}
            self.aliases.update((a, b) for a in group for b in group if a != b)
        for each in scanned if names else ():
            for anchor in each.tested:
                self._test(names.get(anchor, ()))
            for anchor, attribute in each.starts:
                for meaning in names.get(anchor, ()):
                    self._follow(meaning, (attribute,))

    def _test(self, parts: Iterable[s.Part]) -> None:
        self.tested.update(name for part in parts if isinstance(part, s.Path) for name in part.attributes)

    def _follow(self, base: s.Designator, attributes: tuple[str, ...]) -> None:
        if isinstance(base, s.Uncertain) and base.route.climbs:
            self.sought.add(attributes[0])
        self.pairs.update((last, attributes[0]) for last in last_attributes(base))
        self.pairs.update(pairwise(attributes))
        self.attributes.update(attributes)
        self.longest = max(self.longest, len(attributes))

    def _add_equation(self, one: s.Designator, other: s.Designator, names: Names) -> None:
        if isinstance(one, s.Form):
            for argument in (*one.thematic, *one.nonthematic):
                if isinstance(argument, s.Path) and other != s.Path(
                    argument.base, (*argument.attributes[:-1], s.PRED)
                ):
                    self.governs_elsewhere = True
        elif isinstance(one, s.Anchor) and one != s.UP:
            names.setdefault(one, set()).add(other)
        else:
            self.aliases.update(
                (a, b) for a in last_attributes(one) for b in last_attributes(other) if a != b
            )

    def _add_route(self, designator: s.Uncertain) -> None:
        route = designator.route
        steps = route.automaton.labels()
        self.attributes.update(step.attribute for step in steps if step.attribute not in (s.MEMBER, s.ANY))
        self.climbed.update(step.attribute for step in steps if step.upward)
        self.descends |= not route.climbs
        self.tested.update(step.attribute for step in steps)
        self.tested.update(last_attributes(designator.base))
        if not route.searches:
            arcs = route.automaton.arcs
            for step, _ in arcs[0]:
                self._follow(designator.base, (step.attribute,))
            for step, target in (arc for leaving in arcs for arc in leaving):
                self.pairs.update((step.attribute, then.attribute) for then, _ in arcs[target])


class EntrySurveyor:
    """Adds entries to a survey, and scans a part that they share only once.

    Scanning a conjunction or disjunction is scanning each of its parts, so the survey is the plain one.
    """

    def __init__(self, survey: Survey, shared: Container[int]) -> None:
        """`shared` has the addresses of those parts, which must outlive this."""
        self.survey = survey
        self.shared = shared
        self._scanned: dict[int, tuple[Anchors, set[str]]] = {}

    def add(self, category: str, schema: s.Schema) -> None:
        own, found, stack = [], [], [schema]
        while stack:
            if id(part := stack.pop()) in self.shared:
                if id(part) not in self._scanned:
                    self._scanned[id(part)] = self._scan(part)
                found.append(self._scanned[id(part)])
            elif isinstance(part, s.And | s.Or):
                stack += part.parts
            else:
                own.append(part)
        found.append(self._scan(s.And(tuple(own))))
        self.survey.connect([anchors for anchors, _ in found])
        self.survey.lexical.update((category, name) for name in set[str]().union(*(up for _, up in found)))

    def _scan(self, schema: s.Schema) -> tuple[Anchors, set[str]]:
        return self.survey.scan(schema), mentions(schema).up
