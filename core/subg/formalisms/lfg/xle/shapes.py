"""What kind of statement a text begins like. Comments have become spaces by now."""

from __future__ import annotations

import re

SECTION_LISTS = {
    "RULES": "RULES",
    "TEMPLATES": "TEMPLATES",
    "LEXICON": "LEXENTRIES",
    "FEATURES": "FEATURES",
    "MORPHOLOGY": "MORPHOLOGY",
}
ONE_WORD_ITEMS = {"ROOTCAT", "REPARSECAT", "BASECONFIGFILE", "EPSILON", "CHARACTERENCODING"}
USED_ITEMS = {
    *SECTION_LISTS.values(),
    *ONE_WORD_ITEMS,
    *("FILES", "OPTIMALITYORDER", "OPTIMALITYRANKING"),
    *("GOVERNABLERELATIONS", "SEMANTICFUNCTIONS", "NONDISTRIBUTIVES"),
}
UNSUPPORTED_ITEMS = {"NONCONSTRUCTIVES": "going on without it: only starred steps of a path build nothing"}
# These concern generation, bookkeeping and speed, so no parse depends on them.
_ITEMS_WITHOUT_EFFECT = {
    *("GENOPTIMALITYORDER", "GENOPTIMALITYRANKING", "GRAMMARVERSION", "OTHERFILES", "PERFORMANCEVARSFILE"),
    *("PARAMETERS", "EXTERNALATTRIBUTES", "ENCRYPTFILES"),
}
ITEMS = {*USED_ITEMS, *UNSUPPORTED_ITEMS, *_ITEMS_WITHOUT_EFFECT}
KEYWORD = "|".join(sorted(ITEMS))

HEADWORD = r"(?:`.|[^\s`])++"
CATEGORY = r"(?:`.|[^\s`(){}\[\]|;:=*@^!<>])++(?:\[[^\[\]]*\])?"

RULE = re.compile(r"(?:`.|[^\s`\[])+?(\[[^\]]*\])?\s*(-->|→)")
DEFINITION = re.compile(r"(?![@^!↑↓])(?:`.|[^\s`(=])++\s*+(\([^)]*\))?\s*+=")
ENTRY = re.compile(
    rf"{HEADWORD}\s+(?:[!=]?{CATEGORY}(?:\s*\*|\s+XLE\b)|(?:[-=]{CATEGORY}|ETC|ONLY)\s*(?:;|\Z))"
)
# A keyword may also be a headword, or have a rule.
ITEM = re.compile(rf"(?:{KEYWORD})(?![^\s.])(?!\s*(?:-->|→|=)|\s+{CATEGORY}\s+(?:\*[\s.;]|\*\Z|XLE\b))")


def kinds_of(text: str) -> tuple[str, ...]:
    """The sections that a statement of a file without headers belongs to. `X = ...` may be of two."""
    if RULE.match(text):
        return ("RULES",)
    if DEFINITION.match(text):
        return "RULES", "TEMPLATES"
    return ("CONFIG",) if ITEM.match(text) else ("LEXICON",)
