"""Regular languages of annotated daughters, and the rules that they become."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.chart.definition import Arc, Rule
from subg.formalisms.lfg import schemata as s
from subg.support.errors import GrammarError
from subg.support.limits import enforce, in_force

EMPTY = ""
"""The category of `e`, which adds schemata and no node."""


@dataclass(frozen=True, eq=False)
class _Annotation:
    """Schemata at one place in a rule. It is hashed by identity, because hashing a schema is slow."""

    schema: s.Schema


class Occurrence(NamedTuple):
    """A daughter at one place in a rule. Two ways through a rule differ if their occurrences do."""

    category: str | None
    """None for any category but those excluded."""
    places: tuple[int, ...] = ()
    annotations: tuple[_Annotation, ...] = ()
    excluded: frozenset[str] = frozenset()

    def allows(self, category: str | None) -> bool:
        return self.category == category or (
            self.category is None and category not in (EMPTY, *self.excluded)
        )


Language = Automaton[Occurrence]


def anything() -> Language:
    return automata.repeat(automata.single(Occurrence(None)), 0, None)


def annotate(language: Language, schema: s.Schema) -> Language:
    added = () if schema == s.ALWAYS else (_Annotation(schema),)
    return automata.relabel(
        language,
        lambda each: [] if schema == s.NEVER else [each._replace(annotations=each.annotations + added)],
    )


def intersect(first: Language, second: Language) -> Language:
    """Daughters that match in category get the schemata of both sides."""

    @cache
    def matches(one: Occurrence, state: int) -> list[tuple[Occurrence, int]]:
        return [(both, to) for other, to in second.arcs[state] if (both := _both(one, other))]

    def moves(at: tuple[int, int]) -> Iterable[tuple[Occurrence, tuple[int, int]]]:
        found = [(one, (to, at[1])) for one, to in first.arcs[at[0]] if one.category == EMPTY]
        found += [(other, (at[0], to)) for other, to in second.arcs[at[1]] if other.category == EMPTY]
        return found + [
            (both, (to, further)) for one, to in first.arcs[at[0]] for both, further in matches(one, at[1])
        ]

    return automata.explore((0, 0), moves, lambda at: at[0] in first.finals and at[1] in second.finals)


def _both(one: Occurrence, other: Occurrence) -> Occurrence | None:
    category = other.category if one.category is None else one.category
    if category == EMPTY or not (one.allows(category) and other.allows(category)):
        return None
    # A side without schemata only filters the other, so its own ways to match are no new derivations.
    placed = [each for each in (one, other) if each.annotations] or [one, other]
    return Occurrence(
        category,
        tuple(place for each in placed for place in each.places),
        one.annotations + other.annotations,
        one.excluded | other.excluded,
    )


def complement(language: Language) -> Language:
    """The sequences of categories that the language lacks. Schemata play no part."""
    labels = language.labels()
    named = sorted({name for label in labels for name in (label.category, *label.excluded) if name})
    alphabet = [*map(Occurrence, named), Occurrence(None, excluded=frozenset(named))]

    def closed(states: Iterable[int]) -> frozenset[int]:
        found = list(dict.fromkeys(states))
        for state in found:
            found += {to for label, to in language.arcs[state] if label.category == EMPTY} - set(found)
        return frozenset(found)

    def moves(states: frozenset[int]) -> Iterable[tuple[Occurrence, frozenset[int]]]:
        arcs = [arc for state in states for arc in language.arcs[state]]
        return ((each, closed(to for label, to in arcs if label.allows(each.category))) for each in alphabet)

    return automata.explore(closed([0]), moves, language.finals.isdisjoint)


def in_order(first: Language, second: Language) -> Language:
    """Nothing of the second comes before anything of the first."""
    return complement(automata.sequence([anything(), second, anything(), first, anything()]))


def make_rule(category: str, language: Language, categories: Collection[str]) -> Rule[s.Schema]:
    """`categories` are those that `?` stands for.

    The schemata of each `e` move to the next daughter or the ending, so no edge is ever empty.
    """
    firsts: dict[tuple[tuple[int, ...], s.Schema], tuple[_Annotation, ...]] = {}

    def concrete(each: Occurrence) -> list[Occurrence]:
        # As in XLE, daughters without written schemata are the same wherever they stand.
        places = each.places if each.annotations else ()
        # A complement has no place of its own, so two with equal schemata are one occurrence.
        annotations = firsts.setdefault((places, _conjoined(each.annotations)), each.annotations)
        names = [each.category] if each.category is not None else sorted(filter(each.allows, categories))
        return [Occurrence(name, places, annotations) for name in names]

    language = automata.minimize(automata.relabel(language, concrete))
    tied = cache(_tied)
    schemata = {
        each: _apart(each.annotations, number) if each.category == EMPTY else tied(each.annotations)
        for number, each in enumerate(language.labels())
    }
    states = [-1]  # The start has a state to itself, since a rule must take at least one daughter.
    arcs: list[list[Arc[s.Schema]]] = []
    endings: dict[int, list[s.Schema]] = {}
    for number, first in enumerate(states):
        arcs.append([])
        runs: list[tuple[tuple[s.Schema, ...], tuple[int, ...]]] = [((), (max(first, 0),))]
        for before, trail in runs:
            if trail[-1] in language.finals and first >= 0:
                endings.setdefault(number, []).append(s.conjoin(before))
            for each, target in language.arcs[trail[-1]]:
                if each.category != EMPTY:
                    states += [] if target in states else [target]
                    schema = s.conjoin([*before, schemata[each]])
                    arcs[-1].append(Arc(each.category or "", schema, states.index(target)))
                elif target in trail:
                    raise GrammarError(f"the empty category can repeat for ever in {category}")
                else:
                    runs.append(((*before, schemata[each]), (*trail, target)))
            enforce(in_force(), "states", len(runs), "the number of ways to put empty categories in a row")
    return Rule(category, arcs, endings)


def _conjoined(annotations: tuple[_Annotation, ...]) -> s.Schema:
    return s.conjoin(each.schema for each in annotations)


def _tied(annotations: tuple[_Annotation, ...]) -> s.Schema:
    """A daughter whose schemata do not mention it is a head."""
    schema = _conjoined(annotations)
    return schema if s.DOWN in s.parts_of(schema) else s.conjoin([s.Equal(s.UP, s.DOWN), schema])


def _apart(annotations: tuple[_Annotation, ...], number: int) -> s.Schema:
    """The names of an `e` must not be taken for those of the daughter that carries its schemata."""

    def renamed(part: s.Part) -> s.Part | None:
        own = isinstance(part, s.Anchor) and (part in (s.DOWN, s.NODE) or part.name.startswith("%"))
        return s.Anchor(f"%{number}{part.name}") if own and isinstance(part, s.Anchor) else None

    return s.rewrite(_conjoined(annotations), renamed)
