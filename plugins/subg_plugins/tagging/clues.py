"""What the tagger sees of each token. A clue is a short string that has a vector of weights.

Stored weights go by these strings, so a change here needs a new version of the file format.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

WORD, TAGS = "word ", "tags "
"""How the two clues begin that only a common word has."""

_CLOSES = {"``": 0, "“": 0, "''": 1, "”": 1}
"""The quotes that show which end they are at."""
# A treebank may have just one spelling of a mark, and the others must share its weights.
_SPELLINGS = {
    **dict.fromkeys(("-lrb-", "-lsb-", "-lcb-", "[", "{"), "("),
    **dict.fromkeys(("-rrb-", "-rsb-", "-rcb-", "]", "}"), ")"),
    **dict.fromkeys(_CLOSES, '"'),
    "‘": "`",
    "…": "...",
    "–": "-",
    "—": "--",
}
_ADDRESS = re.compile(r".@|@.|://|^www\.|\w\.(com|org|net|edu|gov)\b|^[a-z]{4,}\d\d+$")
_LONG_NUMBER = re.compile(r"\+?(\d[()-]*){7}")
_DIGITS = re.compile(r"\d+")
_REPEATS = re.compile(r"(.)\1+")
_UNKNOWN = "?"


def form_of(token: str) -> str:
    """In small letters. Numbers and addresses are masked, so that no weight can give one away."""
    text = token.lower().replace("’", "'")
    if _ADDRESS.search(text):
        return "<address>"
    if _LONG_NUMBER.match(text):
        return "<number>"
    return _DIGITS.sub(lambda digits: "0" * min(len(digits[0]), 4), _SPELLINGS.get(text, text))


def _shape(token: str, form: str) -> str:
    text = token if token.lower() == form else form
    kinds = ("X" if each.isupper() else "x" if each.isalpha() else each for each in text)
    return _REPEATS.sub(r"\1\1", "".join(kinds))[:8]


def _spelling(form: str, words: Mapping[str, str]) -> list[str]:
    """An affix is never the whole word, since it would then name a rare one."""
    found = [f"suffix {form[-size:]}" for size in range(1, min(len(form), 5))]
    found += [f"prefix {form[:size]}" for size in range(1, min(len(form), 4))]
    if "-" in form.strip("-"):
        found.append(f"hyphen {words.get(form.rpartition('-')[2], _UNKNOWN)}")
    # The tags of a related word say much about a rare one: `abounded` is like `abound`.
    for size in range(1, min(len(form) - 2, 5)):
        if tags := words.get(form[:-size]) or (size > 1 and words.get(form[:-size] + "e")):
            found.append(f"stem {tags} {form[-size:]}")
    found += [f"grown {end} {words[form + end]}" for end in ("s", "d", "ed", "ly") if form + end in words]
    return found


def capitalised(tokens: Sequence[str]) -> list[bool]:
    """Whether each has a capital that its place does not explain."""
    is_heading = not any(token.islower() for token in tokens)
    pairs = zip(["", *tokens], tokens, strict=False)
    return [token.istitle() and before[-1:].isalnum() and not is_heading for before, token in pairs]


def clues_of(tokens: Sequence[str], words: Mapping[str, str]) -> list[list[str]]:
    """For each token, and for the edges around them. `words` gives the usual tags of each common form."""
    found, quotes = [["start"]], 0
    for token in tokens:
        form = form_of(token)
        shape = _shape(token, form)
        clues = [f"shape {shape}", f"case {shape[:2]}", *_spelling(form, words)]
        if form in words:
            clues += [f"{WORD}{form}", f"{TAGS}{words[form]}"]
        if form == '"':
            clues.append(f"quote {_CLOSES.get(token, quotes % 2)}")
            quotes += 1
        found.append(clues)
    return [*found, ["end"]]
