"""What a formalism reports: the faults of one tree, and likely mistakes in a grammar."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from subg.chart.skeletons import Step
from subg.support.errors import GrammarError, Location
from subg.support.resources import short_name


class Witness(NamedTuple):
    """Something that the grammar says, and where."""

    text: str
    places: Sequence[Location]

    def __str__(self) -> str:
        lines = [f"{short_name(place.file)}:{place.line}" for place in self.places]
        return self.text + "".join(
            f"  {word} {line}" for word, line in zip(("at", "through"), lines, strict=False)
        )


class Fault(NamedTuple):
    message: str
    witnesses: Sequence[Witness]
    gravity: int = 1

    def lines(self) -> list[str]:
        return [self.message, *(f"  {witness}" for witness in self.witnesses)]


class Trace(NamedTuple):
    faults: list[Fault]
    sources: Callable[[Sequence[str]], list[tuple[str, Witness]]]
    """For a path from the root: each value that was asserted at its end, and by what."""

    @property
    def gravity(self) -> int:
        return sum(fault.gravity for fault in self.faults)


Picks = dict[tuple[int, ...], int]
"""The branch to take of each disjunction, which is known by its step and its place in the step's constraint."""

Tracer = Callable[[Sequence[Step], Picks], tuple[Trace, Picks]]
"""Solves one tree, noting what fails instead of stopping. It also says how many branches each disjunction has."""


def no_faults(steps: Sequence[Step], picks: Picks) -> tuple[Trace, Picks]:
    return Trace([], lambda _: []), {}


class Finding(NamedTuple):
    """A likely mistake in a grammar."""

    kind: str
    problem: GrammarError
    is_note: bool = False
    """Notes are often as the author meant them."""

    def __str__(self) -> str:
        return f"{'note' if self.is_note else 'warning'}: {self.problem}"
