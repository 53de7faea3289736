"""A grammar's rules and entries as users see them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from subg.chart.interface import Parser
from subg.chart.usage import place_of
from subg.support.errors import Location


class _Spelt:
    text: str

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.text}>"


@dataclass(frozen=True, repr=False)
class Rule(_Spelt):
    """`str` gives it in the grammar's notation."""

    category: str
    daughters: tuple[str, ...]
    """Their categories, with a word in quotes. Where the rule leaves a choice, these are all that it names."""
    weight: float
    location: Location | None
    text: str


@dataclass(frozen=True, repr=False)
class Entry(_Spelt):
    """One reading of a word. `str` gives it in the grammar's notation."""

    word: str
    category: str
    weight: float
    location: Location | None
    text: str


def rules_of(parser: Parser, category: str | None) -> list[Rule]:
    found = []
    for rule in (each for each in parser.listed_rules() if category in (None, each.category)):
        names = [arc.category for arcs in rule.arcs for arc in arcs]
        is_sequence = all(arc.target == state + 1 for state, arcs in enumerate(rule.arcs) for arc in arcs)
        daughters = names if is_sequence and len(names) < len(rule.arcs) else dict.fromkeys(names)
        found.append(
            Rule(rule.category, tuple(daughters), _weight(rule.score), place_of(rule), parser.spell(rule))
        )
    return found


def entries_of(parser: Parser, word: str | None) -> list[Entry]:
    lexicon = parser.definition.lexicon
    return [
        Entry(headword, each.category, _weight(each.score), place_of(each), parser.spell(each, headword))
        for headword in (lexicon if word is None else [word])
        for each in lexicon.get(headword, ())
    ]


def _weight(score: float) -> float:
    """Rounded, since the logarithm that is kept does not always lead back to the number that was written."""
    return float(f"{math.exp(score):.12g}")
