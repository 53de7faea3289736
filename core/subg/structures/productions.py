"""The productions that a tree uses."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, repr=False)
class Category:
    """Not a string, so that it differs from a word of the same spelling."""

    name: str

    def __repr__(self) -> str:
        return self.name


@dataclass(frozen=True, slots=True, repr=False)
class Production:
    lhs: Category
    rhs: tuple[Category | str, ...]

    def __repr__(self) -> str:
        return " ".join([repr(self.lhs), "->", *map(repr, self.rhs)])
