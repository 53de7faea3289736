"""NLTK's tuples and sets of atoms, spelt as the strings that a parse has for them."""

from __future__ import annotations

from collections.abc import Sequence

from subg.structures.graphs import Atom


def spell_sequence(items: Sequence[Atom], *, ordered: bool, joined: bool) -> str:
    """A joined one is a concatenation or union that still waits for its variables."""
    if not ordered:
        items = sorted({_rank(each): each for each in items}.values(), key=_rank)
    inside = (" + " if joined else ", ").join(map(str, items))
    return f"({inside})" if ordered else f"{{{inside or '/'}}}"


def _rank(item: Atom) -> str:
    """The key by which a parse sorts a set. The mark keeps `3` from `'3'`."""
    return repr(item if isinstance(item, str) else f"\0{item}")
