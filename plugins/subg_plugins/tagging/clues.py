"""What the tagger sees of each token. A clue is a short string that has a weight for each tag.

Stored weights go by these strings, so a change here needs a new version of the file format.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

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
_EDGE = "<>"
_UNKNOWN = "?"
_REACH = 3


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
    found = [f"suffix {form[-size:]}" for size in range(1, min(len(form), 6))]
    found += [f"prefix {form[:size]}" for size in range(1, min(len(form), 5))]
    if "-" in form.strip("-"):
        found.append(f"hyphen {words.get(form.rpartition('-')[2], _UNKNOWN)}")
    # The tags of a related word say much about a rare one: `abounded` is like `abound`.
    for size in range(1, min(len(form) - 2, 5)):
        if tags := words.get(form[:-size]) or (size > 1 and words.get(form[:-size] + "e")):
            found.append(f"stem {tags} {form[-size:]}")
    found += [f"grown {end} {words[form + end]}" for end in ("s", "d", "ed", "ly") if form + end in words]
    return found


def clues_of(tokens: Sequence[str], words: Mapping[str, str]) -> list[list[str]]:
    """For each token. `words` gives the usual tags of each common form."""
    edge = [_EDGE] * _REACH
    own = list(map(form_of, tokens))
    forms = [*edge, *own, *edge]
    shapes = [*edge, *map(_shape, tokens, own), *edge]
    usual = [*edge, *(words.get(form, _UNKNOWN) for form in own), *edge]
    is_heading = not any(token.islower() and len(token) > 3 for token in tokens)
    found, quotes = [], 0
    for at, form in enumerate(own, _REACH):
        shape, tags, before, after = shapes[at], usual[at], forms[at - 1], forms[at + 1]
        case = shape[:2]
        is_first = not shapes[at - 1][:1].isalnum() and before not in (",", "-")
        clues = [
            "any",
            f"word {form}",
            f"cased {case} {is_first:d} {form}",
            f"shape {shape}",
            f"tags {tags}",
            f"case {case} {is_first:d} {is_heading:d} {tags}",
            f"ending {case} {tags == _UNKNOWN:d} {form[-2:] if len(form) > 2 else ''}",
            f"shapes {shapes[at - 1][:2]} {case} {shapes[at + 1][:2]}",
            f"word-1 {before}",
            f"word+1 {after}",
            f"word-2 {forms[at - 2]}",
            f"word+2 {forms[at + 2]}",
            f"suffix-1 {before[1:][-2:]}",
            f"suffix+1 {after[1:][-2:]}",
            f"tags-1 {usual[at - 1]}",
            f"tags+1 {usual[at + 1]}",
            f"tags-2 {usual[at - 2]}",
            f"tags+2 {usual[at + 2]}",
            f"tags+1+2 {usual[at + 1]} {usual[at + 2]}",
            f"tags,tags+1 {tags} {usual[at + 1]}",
            f"tags,tags-1 {tags} {usual[at - 1]}",
            f"tags,word+1 {tags} {after}",
            f"word,tags+1 {form} {usual[at + 1]}",
            f"word,tags+2 {form} {usual[at + 2]}",
            f"word,tags-1 {form} {usual[at - 1]}",
            *(f"tags,word-{back} {tags} {forms[at - back]}" for back in range(1, _REACH + 1)),
            *_spelling(form, words),
        ]
        # Two capitalised words in a row may be someone's name.
        if case[:1] != "X" or shapes[at - 1][:1] != "X":
            clues.append(f"pair-1 {before} {form}")
        if case[:1] != "X" or shapes[at + 1][:1] != "X":
            clues.append(f"pair+1 {form} {after}")
        if form == '"':
            clues.append(f"quote {_CLOSES.get(tokens[at - _REACH], quotes % 2)}")
            quotes += 1
        if not form[:1].isalnum():
            clues += [f"mark {len(form) > 1:d}", f"last {form} {at - _REACH == len(own) - 1:d}"]
        found.append(clues)
    return found
