"""What is known and what is demanded of one value. Cells form a lattice, and unification is its join."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

# Any other value is an atom. These begin with a character that no atom can.
ABSENT = ""
SOMETHING = "\0something"
COMPOUND = "\0compound"
"""A structure or a semantic form: either may have a projection."""
STRUCTURE = "\0structure"
SET = "\0set"
FORM = "\0form"

_NONE: frozenset[str] = frozenset()
_REFINEMENTS = {(COMPOUND, STRUCTURE), (COMPOUND, SET), (COMPOUND, FORM), (STRUCTURE, SET)}


class Cell(NamedTuple):
    value: str = ABSENT
    unique: bool = False
    """Semantic forms and instantiated symbols do not unify with a second occurrence."""
    needed: str = ABSENT
    """What a constraint still waits for: an atom, a STRUCTURE, or SOMETHING."""
    banned: frozenset[str] = _NONE
    """Atoms that the value must not become. SOMETHING bans every value."""

    @property
    def is_atom(self) -> bool:
        return self.value >= "\1"


class Varying(NamedTuple):
    """A cell for each value of a context variable."""

    variable: int
    cells: tuple[Cell, ...]


EMPTY = Cell()
PRESENT = Cell(SOMETHING)
NO_ATOM = Cell(COMPOUND)
COMPLEX = Cell(STRUCTURE)
NEEDED = Cell(needed=SOMETHING)
STRUCTURE_NEEDED = Cell(needed=STRUCTURE)
FORBIDDEN = Cell(banned=frozenset({SOMETHING}))


@lru_cache(maxsize=1 << 16)
def join(first: Cell, second: Cell) -> Cell | None:
    """The cell that says what both do, or None if they clash. Demands that are met are dropped."""
    value = _join_values(first.value, second.value)
    needed = _join_values(first.needed, second.needed)
    if value is None or needed is None or (first.unique and second.unique):
        return None
    banned = first.banned | second.banned
    expected = _join_values(value, needed)
    if expected is None or (expected != ABSENT and (expected in banned or SOMETHING in banned)):
        return None
    if expected == value:
        needed = ABSENT
    if expected not in (ABSENT, SOMETHING):
        banned = _NONE
    elif SOMETHING in banned:
        banned = FORBIDDEN.banned
    return Cell(value, first.unique or second.unique, needed, banned)


def _join_values(first: str, second: str) -> str | None:
    for weak, strong in ((first, second), (second, first)):
        if (
            weak in (ABSENT, strong)
            or (weak == SOMETHING and strong != ABSENT)
            or (weak, strong) in _REFINEMENTS
        ):
            return strong
    return None
