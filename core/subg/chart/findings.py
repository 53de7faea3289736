"""What a traced solution of one tree has found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from subg.support.errors import Location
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
