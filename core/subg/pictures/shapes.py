"""What a picture needs to know of a tree or a feature structure."""

from __future__ import annotations

from collections.abc import ItemsView, Iterator, KeysView, Sequence
from typing import Protocol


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


def spell(value: str | int) -> str:
    return "+" if value is True else "-" if value is False else str(value)
