"""Telling the letters of a network from its tags and token boundaries."""

from __future__ import annotations

import unicodedata

from subg_plugins.transducers.flags import flag_of
from subg_plugins.transducers.network import IDENTITY, UNKNOWN

BOUNDARIES = ("TB", "@", "\n")


def is_long(symbol: str) -> bool:
    """Whether it is written with several characters, not counting accents and other modifiers."""
    is_special = symbol in (IDENTITY, UNKNOWN) or flag_of(symbol) is not None
    return not is_special and not all(map(_is_modifier, symbol[1:]))


def is_marked(symbol: str) -> bool:
    """Whether its very spelling shows it to be a tag, as that of `+Pl`, `<n>` or `Neg+` does."""
    is_word = all(each.isalnum() or each in "'’:- " or _is_modifier(each) for each in symbol)
    return is_long(symbol) and not is_word and any(each.isalnum() for each in symbol)


def _is_modifier(character: str) -> bool:
    return unicodedata.category(character) in ("Mn", "Mc", "Me", "Lm")
