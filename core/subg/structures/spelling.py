"""How treebanks spell words and labels."""

from __future__ import annotations

import re
from functools import lru_cache

ROOT = "ROOT"
"""The label that a tree gets if its outermost bracket has none."""

_ESCAPES = {"(": "-LRB-", ")": "-RRB-"}
_ESCAPED = re.compile("|".join(_ESCAPES.values()))
_CHARACTERS = {name: character for character, name in _ESCAPES.items()}


def escape(text: str) -> str:
    return text.replace("(", _ESCAPES["("]).replace(")", _ESCAPES[")"])


def unescape(text: str) -> str:
    return _ESCAPED.sub(lambda match: _CHARACTERS[match[0]], text) if "RB-" in text else text


@lru_cache(maxsize=4096)
def read_label(text: str) -> str:
    """The tag of a bracket is itself `-LRB-` or `-RRB-`, and stays so."""
    return text if text in _CHARACTERS else unescape(text) or ROOT
