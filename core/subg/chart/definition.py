"""What a grammar file defines, whichever notation it is in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from subg.support.errors import GrammarError
from subg.support.files import Source

C = TypeVar("C")
"""A constraint on feature structures. Only the formalism looks inside one."""

UNKNOWN = "-unknown"
ANY_TOKEN = "-token"


class Arc(NamedTuple, Generic[C]):
    """One daughter that a rule may take next."""

    category: str
    constraint: C
    target: int


@dataclass(frozen=True, eq=False)
class Rule(Generic[C]):
    """A category, and an automaton over its daughters. Each path from state 0 is a distinct derivation."""

    category: str
    arcs: Sequence[Sequence[Arc[C]]]
    endings: Mapping[int, Sequence[C]]
    """The ways to stop in each final state, as constraints on the mother."""
    score: float = 0.0
    origin: tuple[Source, int] | None = None
    """The file, and the offset in it."""


@dataclass(frozen=True, eq=False)
class Entry(Generic[C]):
    """One reading of a headword."""

    category: str
    constraint: C
    analysed: bool = False
    """Whether it matches a stem or tag from the morphology, and not the token itself."""
    score: float = 0.0
    origin: tuple[Source, int] | None = None


@dataclass(kw_only=True, repr=False)
class Definition(Generic[C]):
    root: str
    rules: Sequence[Rule[C]]
    lexicon: Mapping[str, Sequence[Entry[C]]]
    categories: frozenset[str]
    """Every category that a rule or an entry builds."""
    fingerprint: str
    files: Sequence[Path]
    warnings: list[GrammarError] = field(default_factory=list)
    terminals: Mapping[str, Entry[C]] = field(default_factory=dict)
    """The words that rules spell out among their daughters. Each has its `terminal` for a category."""

    def entries(self) -> list[Entry[C]]:
        """Each once, though several headwords may share it."""
        return list(dict.fromkeys(entry for listed in self.lexicon.values() for entry in listed))


Owner = Rule[Any] | Entry[Any]


def terminal(word: str) -> str:
    """The category under which a rule names a word. No other category begins with a quote."""
    return f"'{word}'"


def terminals_of(rules: Sequence[Rule[C]], constraint: C) -> dict[str, Entry[C]]:
    # The Penn tag '' looks like a terminal, but no word is empty.
    named = dict.fromkeys(arc.category for rule in rules for arcs in rule.arcs for arc in arcs)
    return {
        word: Entry(name, constraint) for name in named if (word := name[1:-1]) and name == terminal(word)
    }


def sequence(category: str, daughters: Sequence[tuple[str, C]], mother: C, **others: Any) -> Rule[C]:
    """The rule that takes just these daughters, each with its constraint."""
    arcs = [[Arc(name, constraint, target)] for target, (name, constraint) in enumerate(daughters, 1)]
    return Rule(category, [*arcs, []], {len(daughters): [mother]}, **others)
