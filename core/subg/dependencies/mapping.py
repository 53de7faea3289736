"""Which daughter heads a phrase, and what relation each other daughter bears to it."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from subg.formats.rules import Rule
from subg.structures.tree import bare

UNSPECIFIED = "dep"
UPOS = (
    *("ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"),
    *("PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"),
)

NAMES = ("function", "category", "tag", "word")
FLAGS = ("predicate", "punctuation")

# Unicode calls these punctuation, but they are read aloud.
_SPOKEN = "%&#@§‰"


class Kind(NamedTuple):
    """All that a mapping can ask about a word."""

    tag: str
    word: str
    """In small letters, and empty unless some rule names it."""
    predicate: bool
    punctuation: bool


class Role(NamedTuple):
    """All that a mapping says of a daughter. Daughters that it treats alike have equal roles."""

    rank: int
    last: bool
    leans: str
    as_dependent: int
    """A bit for each relation rule whose dependent it could be."""
    as_governor: int


class DependencyMapping:
    """Three lists of rules. In each, the first rule that fits decides."""

    def __init__(self, heads: Sequence[Rule], relations: Sequence[Rule], upos: Sequence[Rule]) -> None:
        self._heads, self._relations, self._upos = heads, relations, upos
        tests = [*heads, *relations, *upos, *(rule.get("governor", {}) for rule in relations)]
        self._words = {word for each in tests for word in each.get("word", ())}
        self._sides = [
            sum(1 << at for at, rule in enumerate(relations) if rule.get("side", side) == side)
            for side in ("right", "left")
        ]
        self._roles: dict[tuple[str, str, Kind], Role] = {}

    def __repr__(self) -> str:
        return repr((self._heads, self._relations, self._upos))

    def kind(self, tag: str, text: str, predicate: str) -> Kind:
        word = text.lower()
        return Kind(tag, word if word in self._words else "", bool(predicate), is_punctuation(text))

    def role(self, function: str, category: str, kind: Kind) -> Role:
        """That of a daughter whose head word is of this kind."""
        if (role := self._roles.get(key := (function, category, kind))) is None:
            facts = {"function": function, "category": category, **kind._asdict()}
            head = next((rule for rule in self._heads if _fits(rule, facts)), {})
            rules = list(enumerate(self._relations))
            role = self._roles[key] = Role(
                head.get("rank", 0),
                head.get("last", False),
                head.get("leans", ""),
                sum(1 << at for at, rule in rules if _fits(rule, facts)),
                sum(1 << at for at, rule in rules if _fits(rule.get("governor", {}), facts)),
            )
        return role

    def relation(self, as_dependent: int, as_governor: int, is_left: bool) -> str:
        fitting = as_dependent & as_governor & self._sides[is_left]
        first = (fitting & -fitting).bit_length() - 1
        return str(self._relations[first]["relation"]) if fitting else UNSPECIFIED

    def upos(self, kind: Kind, relation: str) -> str:
        facts = {**kind._asdict(), "bears": relation}
        found = (str(rule["upos"]) for rule in self._upos if _fits(rule, facts))
        return next(found, kind.tag if kind.tag in UPOS else "X")


def is_punctuation(text: str) -> bool:
    return all(each == "`" or (unicodedata.category(each)[0] == "P" and each not in _SPOKEN) for each in text)


def _fits(rule: Rule, facts: Mapping[str, Any]) -> bool:
    return all(_passes(name, rule[name], fact) for name, fact in facts.items() if name in rule)


def _passes(name: str, wanted: Any, fact: Any) -> bool:
    if name in FLAGS or name == "word":
        return bool(fact in wanted if name == "word" else fact == wanted)
    return (
        fact in wanted
        or bare(fact) in wanted
        or any(each[1:] and each.endswith("*") and fact.startswith(each[:-1]) for each in wanted)
    )
