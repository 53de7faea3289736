"""What a picture needs to know of a tree or a feature structure."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, KeysView, Sequence
from typing import NamedTuple, Protocol, TypeGuard


class Matrix(Protocol):
    """It is false if it has neither attributes nor members."""

    @property
    def members(self) -> Sequence[Entry]: ...

    def keys(self) -> KeysView[str]: ...

    def items(self) -> ItemsView[str, Entry]: ...

    def __iter__(self) -> Iterator[str]: ...

    def __bool__(self) -> bool: ...

    def tags(self) -> dict[int, int]:
        """A number for each shared matrix in this one, by its `id`."""


Entry = str | int | Matrix


class Branching(Protocol):
    @property
    def label(self) -> str: ...

    @property
    def parameters(self) -> str: ...

    @property
    def children(self) -> Sequence[Branching | str]: ...

    @property
    def features(self) -> Matrix | None: ...


class Table(NamedTuple):
    """Each row has a key, a name that may be empty, and items."""

    rows: list[tuple[str, str, list[str]]]


Part = Branching | Matrix | Table
"""Of the picture of a parse."""


def is_tree(part: Part) -> TypeGuard[Branching]:
    return hasattr(part, "children")


def heading(matrix: Matrix) -> str:
    """The type that is drawn above its attributes, if any."""
    return getattr(matrix, "heading", "")


def is_list(matrix: Matrix) -> bool:
    """Whether its members are in order."""
    return getattr(matrix, "is_list", False)


def slashes(tree: Branching) -> str:
    """What follows the label of a slash category, as in `VP/NP`."""
    text, seen = "", set()
    value = dict(tree.features.items()).get("*slash*") if tree.features else None
    while value is not None and not isinstance(value, str | int) and id(value) not in seen:
        seen.add(id(value))
        arcs = dict(value.items())
        text += f"/{name if isinstance(name := arcs.get('*type*'), str) else '[]'}"
        value = arcs.get("*slash*")
    return text


def spell(value: str | int) -> str:
    return "+" if value is True else "-" if value is False else str(value)
