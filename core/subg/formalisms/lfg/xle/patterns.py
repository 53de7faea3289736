"""The lists of attributes in a configuration, whose items are patterns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from subg.formalisms.lfg.xle.config import Configuration, Word
from subg.support.errors import GrammarError, Location
from subg.support.limits import in_force, refusal

_DEFAULT_GOVERNABLE = "SUBJ OBJ OBJ2 OBJ-.+ OBL OBL-.+ COMP XCOMP XCOMP-PRED PREDLINK"
USUALLY_GOVERNABLE = re.compile(_DEFAULT_GOVERNABLE.replace(" ", "|"))

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def governable_attributes(config: Configuration) -> re.Pattern[str]:
    """As in XLE, a CONFIG section has none unless it lists them."""
    is_stated = config.is_explicit or "GOVERNABLERELATIONS" in config.items
    return listed_attributes(config, "GOVERNABLERELATIONS") if is_stated else USUALLY_GOVERNABLE


def listed_attributes(config: Configuration, keyword: str) -> re.Pattern[str]:
    """`?` is any character, `+` and `*` repeat one, `{a|b}` is a choice, and `{a}` and `(a)` are optional."""
    pieces: list[str] = []
    opened: list[tuple[str, Location]] = []
    has_bar: list[bool] = []
    previous, is_apart = " ", False
    for char, place in _characters(config.items.get(keyword, [])):
        if char in " ,":
            is_apart = True
            continue
        if is_apart and not opened and pieces:
            pieces.append("|")
            previous = " "
        elif is_apart and previous not in " ([{|" and char not in ")]}|":
            raise GrammarError(
                f"a space cannot stand inside a pattern of {keyword}", place, "is a | missing?"
            )
        if char in _CLOSERS:
            if len(opened) >= in_force().nesting:
                raise refusal(in_force(), "nesting", "the depth of brackets", place)
            opened.append((char, place))
            has_bar.append(False)
            pieces.append("(?:")
        elif char == "|" and opened:
            has_bar[-1] = True
            pieces.append("|")
        elif opened and char == _CLOSERS[opened[-1][0]]:
            opened.pop()
            is_choice = has_bar.pop()
            pieces.append(")?" if char == ")" or (char == "}" and not is_choice) else ")")
        elif char in "+*" and previous not in " ()[]{}|+*":
            pieces.append(char)
        elif char in ")]}|~\\&;" or (char in "+*" and previous != " "):
            raise GrammarError(
                f"subg does not support this {char} in {keyword}", place, "list each attribute"
            )
        else:
            pieces.append("." if char == "?" else re.escape(char[-1]))
        previous, is_apart = char, False
    if opened:
        raise GrammarError("this bracket is never closed", opened[-1][1])
    return re.compile("".join(pieces) or "(?!)")


def _characters(words: Sequence[Word]) -> Iterator[tuple[str, Location]]:
    """With a space between words that do not touch. A backquote stays with its character."""
    end = None
    for text, place in words:
        if end != (place.file, place.line, place.column):
            yield " ", place
        for char in re.finditer("`.|.", text):
            yield char[0], replace(place, column=place.column + char.start(), length=1)
        end = place.file, place.line, place.column + place.length
