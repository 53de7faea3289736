"""NLTK's tuples and sets, as a finished structure holds them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from subg.structures.copying import Linked
from subg.structures.inline import spell_structure


class TupleOrSet(Linked, str):
    """A string such as `(a, b)` or `{a, b}`, which also has the items that it spells."""

    items: tuple[Any, ...]
    """Atoms, feature structures, and further tuples or sets."""
    ordered: bool
    """True for a tuple, and false for a set."""


def spelt_as(text: str, items: Sequence[Any], *, ordered: bool) -> TupleOrSet:
    value = TupleOrSet(text)
    value.items, value.ordered = tuple(items), ordered
    return value


def tuple_or_set(items: Sequence[Any], *, ordered: bool, joined: bool) -> TupleOrSet:
    """A joined one is a concatenation or union that still waits for its variables."""
    if not ordered:
        items = sorted({_rank(each): each for each in items}.values(), key=_rank)
    inside = (" + " if joined else ", ").join(map(_text, items))
    return spelt_as(f"({inside})" if ordered else f"{{{inside or '/'}}}", items, ordered=ordered)


def _text(item: Any) -> str:
    return str(item) if isinstance(item, str | int) else spell_structure(item)


def _rank(item: Any) -> str:
    """The key by which a parse sorts a set. The mark keeps `3` from `'3'`."""
    if isinstance(item, TupleOrSet) or not isinstance(item, str | int):
        return _text(item)
    return repr(item if isinstance(item, str) else f"\0{item}")
