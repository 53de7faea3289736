"""What the schemata of a grammar reach for, which is the first guess at what edges must keep visible."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.mentions import ANYTHING, last_attributes, mentions


@dataclass
class Survey:
    pairs: set[tuple[str, str]] = field(default_factory=set)
    """Attributes that follow one another in some path."""
    aliases: set[tuple[str, str]] = field(default_factory=set)
    """Attributes whose values some schema equates."""
    upward: set[str] = field(default_factory=set)
    """Attributes that some inside-out path climbs."""
    attributes: set[str] = field(default_factory=set)
    """Every attribute that a path names. The solver keeps its own ones only if they are here."""
    entered: set[str] = field(default_factory=set)
    """Attributes with some use other than adding a member to the value, or asking whether there is a value."""
    lexical: set[tuple[str, str]] = field(default_factory=set)
    """Each category of the lexicon, with each attribute that its entries mention."""
    uses_tree: bool = False
    governs_elsewhere: bool = False
    """Whether a function can be governed by something other than the PRED beside it."""

    def add_entry(self, category: str, schema: s.Schema) -> None:
        self.add(schema)
        self.lexical.update((category, attribute) for attribute in mentions(schema).up)

    def add(self, schema: s.Schema) -> None:
        names: dict[s.Anchor, set[str]] = {}
        starts: list[tuple[s.Anchor, str]] = []
        uses: Counter[str] = Counter()
        for part in s.parts_of(schema):
            match part:
                case s.Member(_, s.Path(_, attributes)) | s.Exists(s.Path(_, attributes)):
                    uses[attributes[-1]] -= 1
                case s.Computed():
                    uses[ANYTHING] += 1
                case s.Path(base, attributes):
                    uses.update(attributes)
                    self._follow(last_attributes(base), attributes)
                    if isinstance(base, s.Anchor):
                        starts.append((base, attributes[0]))
                case s.Uncertain():
                    uses.update(step.attribute for step in part.route.automaton.labels())
                    self._add_route(part)
                case s.Form():
                    self._follow(
                        {last for each in part.thematic if each for last in last_attributes(each)}, (s.PRED,)
                    )
                case s.Equal(left, right):
                    self._add_equation(left, right, names)
                    self._add_equation(right, left, names)
                case s.Check(s.Member(_, container)):
                    self._follow(last_attributes(container), (s.MEMBER,))
                case s.Precedes(first, second):
                    self._follow(last_attributes(first) | last_attributes(second), (s.PRED, s.POSITION))
                case s.Agree() | s.Subsumes():
                    self.governs_elsewhere = True
                case s.NODE | s.MOTHER_NODE:
                    self.uses_tree = True
        self.entered.update(+uses)
        self.aliases.update((a, b) for group in names.values() for a in group for b in group if a != b)
        for anchor, first_attribute in starts:
            if anchor != s.DOWN:
                self._follow(names.get(anchor, set()), (first_attribute,))

    def _follow(self, before: set[str], attributes: tuple[str, ...]) -> None:
        self.pairs.update((last, attributes[0]) for last in before)
        self.pairs.update(pairwise(attributes))
        self.attributes.update(attributes)

    def _add_equation(self, one: s.Designator, other: s.Designator, names: dict[s.Anchor, set[str]]) -> None:
        if isinstance(one, s.Anchor) and one != s.UP:
            names.setdefault(one, set()).update(last_attributes(other))
        elif isinstance(one, s.Form):
            for argument in (*one.thematic, *one.nonthematic):
                if isinstance(argument, s.Path) and other != s.Path(
                    argument.base, (*argument.attributes[:-1], s.PRED)
                ):
                    self.governs_elsewhere = True
        else:
            self.aliases.update(
                (a, b) for a in last_attributes(one) for b in last_attributes(other) if a != b
            )

    def _add_route(self, designator: s.Uncertain) -> None:
        arcs = designator.route.automaton.arcs
        for state, leaving in enumerate(arcs):
            for step, target in leaving:
                if step.upward:
                    self.upward.add(step.attribute)
                    continue
                self._follow(last_attributes(designator.base) if state == 0 else set(), (step.attribute,))
                self.pairs.update(
                    (step.attribute, then.attribute) for then, _ in arcs[target] if not then.upward
                )
                for part in s.parts_of(step.off_path or s.ALWAYS):
                    if isinstance(part, s.Path) and part.base == s.OFF_PATH_VALUE:
                        self.pairs.add((step.attribute, part.attributes[0]))
