"""What the strings in a feature structure stand for: variables, terms with variables, and plain atoms."""

from __future__ import annotations

import re
from typing import TypeGuard

from subg.structures.graphs import Atom, identical
from subg.structures.logic_notation import BINDER, same_term

ANONYMOUS = "?"
"""A variable that is a different one wherever it stands."""

_VARIABLE = re.compile(r"\?[^\s(),]*")
_VARIABLE_IN_TERM = re.compile(r"(?<![^\s(,{.-])(\?\w+)")


def is_variable(value: object) -> TypeGuard[str]:
    """`?f(?a)` begins like one, but is a term."""
    return isinstance(value, str) and bool(_VARIABLE.fullmatch(value))


def split_term(atom: Atom) -> tuple[list[str], list[str]]:
    """The text around the variables in a term, and those variables. A plain atom has none."""
    pieces = _VARIABLE_IN_TERM.split(atom) if isinstance(atom, str) else []
    return pieces[::2], pieces[1::2]


def same_atom(first: Atom, second: Atom) -> bool:
    if identical(first, second):
        return True
    if isinstance(first, str) and isinstance(second, str) and BINDER.search(first) and BINDER.search(second):
        return same_term(first, second)
    return False
