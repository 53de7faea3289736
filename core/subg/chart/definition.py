"""What a grammar file defines, whichever notation it is in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from subg.formalisms.productions.terms import Pattern
from subg.support.errors import GrammarError
from subg.support.files import Source

C = TypeVar("C")
"""A constraint on feature structures: a `Schema` in an LFG, and a `Pattern` in NLTK's notation."""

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


@dataclass(kw_only=True, repr=False)
class Productions(Definition[Pattern]):
    """Each rule is a plain sequence. Its patterns number their variables alike."""

    start: Pattern
    weighted: bool = False


def terminal(word: str) -> str:
    """The category under which a rule names a word. No other category begins with a quote."""
    return f"'{word}'"
