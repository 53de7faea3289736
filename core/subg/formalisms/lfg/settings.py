"""The parts of an LFG that are neither rules nor entries."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from subg.formalisms.lfg.survey import Survey
from subg.support.errors import Location

# A rank outweighs any number of marks below it that a sentence could have.
_RANK_BASE = 2**32


@dataclass(frozen=True)
class Optimality:
    ranks: tuple[Mapping[str, int], ...] = ()
    """From the weightiest down: marks of equal rank, as 1 where dispreferred and -1 where preferred."""
    passes: tuple[frozenset[str], ...] = (frozenset(),)
    """The marks that are switched off in each attempt at a sentence."""
    ungrammatical: frozenset[str] = frozenset()
    """The marks with a star. A parse that has one is ranked as usual, but flagged."""

    def costs(self) -> dict[str, int]:
        """Integers whose sums order parses as the ranking does."""
        return {
            mark: sign * _RANK_BASE**height
            for height, rank in enumerate(reversed(self.ranks))
            for mark, sign in rank.items()
        }


class Transducer(NamedTuple):
    """A file that a MORPHOLOGY section names."""

    path: Path
    location: Location


Cascade = tuple[Transducer, ...]
"""Transducers that each read the output of the one before."""


@dataclass(frozen=True)
class Morphology:
    tokenizers: Cascade = ()
    first_of: tuple[Cascade, ...] = ()
    """Analysers of which the first that knows a token is used."""
    all_of: tuple[Cascade, ...] = ()
    """Analysers that are always used."""
    multiword_tags: tuple[tuple[str, ...] | None, tuple[str, ...] | None] = None, None
    """For the multiwords of the analyzer and of the lexicon: the tags to add, or None if they are not built."""
    joiners: tuple[Cascade, ...] = ()
    """The MULTIWORD subsection."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    governable: re.Pattern[str]
    semantic: re.Pattern[str]
    nondistributive: re.Pattern[str]
    optimality: Optimality = Optimality()
    fragment_root: str | None = None
    morphology: Morphology = Morphology()
    survey: Survey = field(default_factory=Survey)
