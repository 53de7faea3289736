"""What stands in for a word that is too rare to learn about: its lexical type, or its class."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

import subg

_ENTRY_NUMBER = re.compile(r"_?\d+$")
_STEM = 4


def lexical_type(category: str, word: str) -> str:
    """A derivation names a word's entry, such as `dog_n_1`, and its type is `n`. Other categories are types."""
    name, _, rest = category.partition("_")
    # A short name such as the N of N_pl may begin a word by chance.
    if rest and (name == word or (len(name) > 2 and word.lower().startswith(name))):
        return _ENTRY_NUMBER.sub("", rest) or rest
    return category


def shape(word: str) -> str:
    if any(map(str.isdigit, word)):
        return "year" if len(word) == 4 and word.isdigit() else "number"
    if word[:1].isupper():
        return "capital"
    return f"-{word[-2:]}" if len(word) > _STEM else "short"


def stem(word: str) -> str:
    """The first letters, which the forms of a word share in many languages. Numbers and names have none."""
    return word[:_STEM] if word[:1].isalpha() and not word[0].isupper() else shape(word)


def classifier(classes: str) -> Callable[[str], str]:
    """`classes` is shape, stem, or a file with a class and then its words on each line."""
    if classes in ("shape", "stem"):
        return shape if classes == "shape" else stem
    if not Path(classes).is_file():
        raise ValueError(
            f"classes must be shape, stem or a file of classes, and there is no file {classes!r}"
        )
    listed: dict[str, str] = {}
    for number, line in enumerate(subg.read_text(Path(classes)).splitlines(), 1):
        if (words := line.split()) and not words[0].startswith("#"):
            if len(words) < 2:
                raise subg.DataError(f"{classes}:{number}: expected a class and its words")
            listed.update({word: words[0] for word in words[1:] if word not in listed})
    return lambda word: listed.get(word) or listed.get(word.lower()) or shape(word)
