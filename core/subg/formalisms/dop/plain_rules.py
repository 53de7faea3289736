"""A definition from context-free rules, which lets the workbench check and explain a grammar of trees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from subg.chart.definition import Arc, Entry, Productions, Rule, terminal
from subg.formalisms.productions.terms import NO_FEATURES, Pattern
from subg.support.files import Source


class PlainRule(NamedTuple):
    mother: str
    daughters: Sequence[str]
    """A word is given as its `terminal`."""
    score: float = 0.0
    origin: tuple[Source, int] | None = None


def plain_definition(
    root: str, plain: Iterable[PlainRule], categories: frozenset[str], fingerprint: str, path: Path
) -> Productions:
    rules: list[Rule[Pattern]] = []
    lexicon: dict[str, list[Entry[Pattern]]] = {}
    for mother, daughters, score, origin in plain:
        # The Penn tag '' looks like a terminal, but no word is empty.
        if len(daughters) == 1 and (word := daughters[0][1:-1]) and daughters[0] == terminal(word):
            lexicon.setdefault(word, []).append(Entry(mother, NO_FEATURES, score=score, origin=origin))
        else:
            arcs = [[Arc(name, NO_FEATURES, target)] for target, name in enumerate(daughters, 1)]
            rules.append(Rule(mother, [*arcs, []], {len(daughters): [NO_FEATURES]}, score, origin))
    return Productions(
        root=root,
        start=NO_FEATURES,
        rules=rules,
        lexicon=lexicon,
        categories=categories,
        fingerprint=fingerprint,
        files=[path],
        weighted=True,
    )
