"""Checking a file without headers.

There the shape of a statement gives its kind, so a mistyped rule could pass for a broken entry.
That would be left out, and the next rule would give the root.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from subg.formalisms.lfg.xle import shapes, slips
from subg.formalisms.lfg.xle.sections import Section, Statement
from subg.formats.syntax import kind, parts
from subg.support.errors import GrammarError, did_you_mean

_NAME = re.compile(r"[\w'-]+")
_CATEGORY_OF_A_READING = re.compile(rf"\s[+!]?({shapes.CATEGORY})(?:\s*\*|\s+XLE\b)")
_WORD_AND_CATEGORY = re.compile(rf"(?![(@{{~^]\S){shapes.HEADWORD}\s+{shapes.CATEGORY}(?![^\s(@:])")
_SHAPES = "a rule is like S --> NP VP. and an entry like dog N * (^ NUM)=sg."


def checked_items(section: Section, warnings: list[GrammarError]) -> list[Section]:
    """The CONFIG items of the file, each as a section. A statement of no clear kind is an error."""
    statements = [(each, shapes.kinds_of(each.text)[0]) for each in section.statements(warnings)]
    in_rules = {name for each, sort in statements if sort == "RULES" for name in _NAME.findall(each.text)}
    heads = {name[0] for each, _ in statements if each.is_rule and (name := _NAME.match(each.text))}
    defined = _Defined([each for each, sort in statements if sort == "RULES"], section.text)
    is_root_settled = not any(each.is_rule for each, _ in statements) or any(
        sort == "CONFIG" and each.text.startswith("ROOTCAT") for each, sort in statements
    )
    items = []
    for statement, sort in statements:
        origin, text = statement
        is_entry = sort == "LEXICON" and shapes.ENTRY.match(text)
        period = slips.missing_period(text, origin, defined.__contains__ if sort == "RULES" else _never)
        comment = slips.foreign_comment(text, origin) if period or not is_entry else None
        # Once the root is settled, an arrow inside a headword can do no harm.
        arrow = (
            None
            if is_root_settled and is_entry and not _may_be_a_rule(text)
            else slips.wrong_arrow(text, origin)
        )
        if error := comment or arrow or period:
            raise error
        if sort == "CONFIG":
            items.append(section._replace(kind="CONFIG", start=origin.offset, end=origin.offset + len(text)))
        elif sort == "LEXICON" and not is_entry:
            _check_odd_entry(statement, in_rules, is_root_settled)
        elif sort == "LEXICON" and not is_root_settled and _names_a_daughter(text, heads, in_rules):
            _check_early_entry(statement)
        is_root_settled = is_root_settled or statement.is_rule
    return items


def _may_be_a_rule(text: str) -> bool:
    """For what is shaped like an entry: whether it begins with a capital, or has an arrow beside its headword."""
    word, *rest = text.split(maxsplit=2)
    return word[0].isupper() or not word[0].isalnum() or not word[-1].isalnum() or ">" in rest[0]


def _names_a_daughter(text: str, heads: set[str], in_rules: set[str]) -> bool:
    after = re.match(r"\s*([\w'-]+)", text.partition("*")[2])
    return not heads.isdisjoint(_NAME.findall(text)) or bool(after and after[1] in in_rules)


def _never(_: str) -> bool:
    return False


class _Defined:
    """The names that can be daughters. A large lexicon is searched only if a name is in doubt."""

    def __init__(self, definitions: Sequence[Statement], text: str) -> None:
        self._names = {"e", "?", *(name[0] for each in definitions if (name := _NAME.match(each.text)))}
        self._text = text

    def __contains__(self, name: str) -> bool:
        if self._text and name not in self._names:
            self._names.update(_CATEGORY_OF_A_READING.findall(self._text))
            self._text = ""
        return name.removesuffix("_BASE") in self._names or name.isupper()


def _check_odd_entry(statement: Statement, in_rules: Collection[str], is_root_settled: bool) -> None:
    """One that merely lacks its morphcode passes, and the lexicon reports it."""
    word = statement.text.split(maxsplit=1)[0]
    if hint := did_you_mean(word, shapes.USED_ITEMS, likeness=0.85):
        raise statement.error(f"no CONFIG item named {word}", hint)
    if _WORD_AND_CATEGORY.match(statement.text):
        if is_root_settled and not (word[0].isupper() and word in in_rules):
            return
        hint = f"is --> missing after {word}, or the morphcode * after a category?"
    elif re.match(r"[\w-]+\([\w ,-]*\)", statement.text):
        hint = "is = missing after the parameters of a template?"
    elif re.match(r"\w\S*\s+\*", statement.text):
        hint = "is the category missing, or is the period before it meant as a semicolon?"
    elif statement.text[0] in "(@{}|)~^!↑↓" or word in in_rules or word == statement.text.strip():
        hint = "is the period before it too early? A period ends a whole rule or entry"
    else:
        hint = _SHAPES
    raise statement.error("this is neither a rule, a template nor an entry", hint)


def _check_early_entry(statement: Statement) -> None:
    """`S NP* VP.` begins as an entry does, but then has a category where a schema should be.

    Only what comes before the first rule, and mentions the category of a rule, could be such a thing.
    """
    word, body = statement.split_headword()
    for reading in parts(body.parse("readings")):
        schemata = parts(reading)[-1]
        for schema in parts(schemata) if schemata else ():
            if kind(schema) == "SYMBOL" and schema not in ("TRUE", "FALSE"):
                hint = f"is --> missing after {word}, or a period or an @ before this?"
                raise body.origin.error(f"{schema} is not a schema", schema, hint)
