"""The fragments that parsing puts in a forest, which feature templates turn into properties.

Trees are stored one daughter at a time. A `Word` is a leaf. A `Daughter` adds a word or phrase to the
daughters before it, if there are any. A `Phrase` closes the sequence. These three are the *tree fragments*;
each stands first in its alternative. `start` and `end` count tokens.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

HEAD = "^"
"""The function of a daughter that shares its mother's f-structure."""
CONJUNCT = "$"
"""The function of a daughter that is a member of its mother's f-structure."""


@dataclass(frozen=True, slots=True)
class Word:
    """A word under its category. A word that a rule spells out among other daughters has no category."""

    category: str
    text: str
    start: int
    end: int
    predicate: str = ""
    """The name in the word's PRED, if it gives its own f-structure one."""


@dataclass(frozen=True, slots=True)
class Daughter:
    category: str
    start: int
    end: int
    function: str = ""
    """`HEAD`, `CONJUNCT`, an attribute path such as `OBJ`, or nothing when the grammar does not say."""


@dataclass(frozen=True, slots=True)
class Phrase:
    category: str
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Fact:
    """Some feature structure has this atomic value or predicate, however often the grammar said so."""

    attribute: str
    value: str


@dataclass(frozen=True, slots=True)
class Function:
    """Some f-structure has another f-structure, or a set, under this attribute."""

    attribute: str


@dataclass(frozen=True, slots=True)
class Instance:
    """A production whose categories show their atomic values, as in `NP[NUM=sg]`. It is made on request."""

    mother: str
    daughters: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Mark:
    """An optimality mark."""

    name: str


@dataclass(frozen=True, slots=True)
class Weight:
    """The logarithm of the weight that the grammar itself gives a rule or entry."""

    score: float


@dataclass(frozen=True, slots=True)
class Tag:
    """A tagger's verdict on a word or a phrase. It weighs a parse with a model as well as without one."""

    category: str
    start: int
    end: int
    score: float
    """A tag's log probability or a phrase's log odds, times the tagger's scale."""


def own_score(fragment: object) -> float:
    return fragment.score if isinstance(fragment, Weight | Tag) else 0.0


@dataclass(frozen=True, slots=True)
class Valued:
    """Properties with their values, where they depend on more than one fragment shows."""

    values: tuple[tuple[str, float], ...]
    is_given: bool = True
    """False if templates made them, so that other templates replace them."""


TreeFragment = Word | Daughter | Phrase

Summarizer = Callable[[TreeFragment, tuple[Any, ...]], tuple[Hashable, Hashable | None] | None]
"""From a tree fragment and its children's summaries: a summary and a fragment to add, or None to drop it."""
