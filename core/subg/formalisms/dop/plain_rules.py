"""A definition from context-free rules, which lets the workbench check and explain a grammar of trees."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from subg.chart.definition import Definition, Entry, Rule, sequence, terminal, terminals_of
from subg.support.files import Source


class PlainRule(NamedTuple):
    mother: str
    daughters: Sequence[str]
    """A word is given as its `terminal`."""
    score: float = 0.0
    origin: tuple[Source, int] | None = None


def plain_definition(
    root: str, plain: Iterable[PlainRule], categories: frozenset[str], fingerprint: str
) -> Definition[None]:
    rules: list[Rule[None]] = []
    lexicon: dict[str, list[Entry[None]]] = {}
    for mother, daughters, score, origin in plain:
        # The Penn tag '' looks like a terminal, but no word is empty.
        if len(daughters) == 1 and (word := daughters[0][1:-1]) and daughters[0] == terminal(word):
            lexicon.setdefault(word, []).append(Entry(mother, None, score=score, origin=origin))
        else:
            rules.append(
                sequence(mother, [(each, None) for each in daughters], None, score=score, origin=origin)
            )
    return Definition(
        root=root,
        rules=rules,
        lexicon=lexicon,
        terminals=terminals_of(rules, None),
        categories=categories,
        fingerprint=fingerprint,
        files=[],
    )
