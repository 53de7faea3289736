"""Constants, variables, and the values that are computed from them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple


class Constant(str):
    """A number, a truth value or None. Its spelling keeps `3` from `'3'`, and `1` from true."""

    value: int | bool | None

    def __new__(cls, value: int | bool | None) -> Constant:
        constant = super().__new__(cls, f"\0{value}")
        constant.value = value
        return constant


class Var(NamedTuple):
    name: str


class Term(ABC):
    """A value that is computed from variables. Once it has none, it is an atom, equal to its likes."""

    @property
    @abstractmethod
    def variables(self) -> tuple[Var, ...]: ...

    @abstractmethod
    def evaluate(self, bindings: Mapping[Var, Atom]) -> Term:
        """The term with these variables filled in."""

    @property
    @abstractmethod
    def key(self) -> str:
        """The same for terms that are equal."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Term) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)


Atom = str | Term


def show(value: Atom | Var) -> str:
    return (
        str(value.value)
        if isinstance(value, Constant)
        else value.name
        if isinstance(value, Var)
        else str(value)
    )
