"""What each alternative adds to a parse's f-structure, for those who need all the f-structures, packed.

An alternative has *places*, numbered from 0. It shares some with its children, and some, its *slots*, with
the alternative above. In a parse each attribute of each structure is stated by just one alternative.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple, Protocol, runtime_checkable

from subg.forest.conditions import Variable
from subg.support.errors import DataError


class Sort(Enum):
    """What a place holds, if it is no atom."""

    NOTHING = auto()
    STRUCTURE = auto()
    FORM = auto()
    OPEN = auto()
    """Only a slot can be open. The alternatives above decide what it holds."""


Content = str | Sort


class Cases(NamedTuple):
    """A content that depends on a variable, given by its place among the alternative's."""

    variable: int
    contents: Mapping[int, Content]
    """For each value that the variable can have."""


class Argument(NamedTuple):
    place: int | None
    """None if the argument is suppressed."""
    function: str
    """The path that the grammar names it by, if it does."""


class Form(NamedTuple):
    """A semantic form, which lies at `place` and has its name at `name`."""

    place: int
    name: int
    thematic: tuple[Argument, ...]
    nonthematic: tuple[Argument, ...]


class Part(NamedTuple):
    contents: Sequence[Content | Cases] = ()
    slots: Sequence[int] = ()
    below: Sequence[Sequence[int]] = ()
    """The places of each child's slots."""
    own: int | None = None
    """The f-structure of the phrase."""
    arcs: Sequence[tuple[int, str, int]] = ()
    """A structure, an attribute and a value. There is no arc in a parse where the value is `NOTHING`."""
    members: Sequence[tuple[int, int]] = ()
    """A set and a member."""
    forms: Sequence[Form] = ()


@runtime_checkable
class Describing(Protocol):
    """A solver that can also say what one alternative adds."""

    def part(self, note: Any) -> tuple[Part, Sequence[Variable]]:
        """The part of the alternative with this note, and its variables."""


def describing(solver: object) -> Describing:
    if not isinstance(solver, Describing):
        raise DataError(
            "cannot write these feature structures in XLE's Prolog format",
            hint="it is for the parses of LFG grammars, and of grammars that have no features",
        )
    return solver
