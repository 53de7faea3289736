"""What a grammar of productions defines."""

from __future__ import annotations

from dataclasses import dataclass

from subg.chart.definition import Definition, Rule
from subg.formalisms.productions.terms import Pattern


@dataclass(kw_only=True, repr=False)
class Productions(Definition[Pattern]):
    """Each rule is a plain sequence. Its patterns number their variables alike."""

    start: Pattern
    weighted: bool = False
    slashed: bool = False
    """Whether any category has a slash, so that having none is a value too."""
    identity: str = ""
    """If it was read from text alone, a digest that decides it wholly. Only then is anything of it cached."""


def daughters_of(rule: Rule[Pattern]) -> list[tuple[str, Pattern]]:
    return [(arc.category, arc.constraint) for arcs in rule.arcs for arc in arcs]


def mother_of(rule: Rule[Pattern]) -> Pattern:
    return rule.endings[len(rule.arcs) - 1][0]
