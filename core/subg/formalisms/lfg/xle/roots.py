"""The root of a grammar that names none."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import takewhile

from subg.chart.definition import Rule
from subg.formalisms.lfg.schemata import Schema
from subg.formalisms.lfg.xle.definitions import Definitions
from subg.formalisms.lfg.xle.scope import split_category
from subg.formalisms.lfg.xle.sections import Statement, unquote
from subg.formats.syntax import kind, parts
from subg.support.errors import GrammarError


def first_category(
    statements: Sequence[Statement],
    rules: Sequence[Rule[Schema]],
    categories: Collection[str],
    macros: Definitions,
    templates: Definitions,
) -> str:
    """That of the first rule, unless something before it looks like a rule with `=` for its arrow."""
    root = rules[0].category
    earlier = list(takewhile(lambda each: not each.is_rule, statements))
    first = statements[len(earlier)]
    name = unquote(re.split(r"\s|\[|-->|→", first.text, maxsplit=1)[0])
    if name not in (root, split_category(root)[0]):
        raise first.error(
            "the first rule gives the root, but this one has an open parameter", "add a ROOTCAT"
        )
    for statement in earlier:
        name, _, body = (each.strip() for each in statement.text.partition("="))
        if name not in macros or templates.is_used(name) or name in categories:
            continue
        # What is too broken to be read may still begin as a rule's daughters do.
        daughters = _daughters(name, macros) or set(
            re.findall(r"\A[=\s{(\[]*([\w'-]+)(?!\s*[\w'-]*[=$])", body)
        )
        hint = "a rule has -->; if = is meant, move this below the first rule"
        if not macros.is_used(name) and any(each in categories for each in daughters):
            raise statement.error(f"{name} is defined with =, so it is no rule, and no rule uses it", hint)
        if root in daughters:
            macros.warnings.append(statement.error(f"{name} is defined with =, so the root is {root}", hint))
    return root


def _daughters(name: str, macros: Definitions) -> set[str]:
    try:
        stack = [macros.parsed(name, using=False).body]
    except GrammarError:
        return set()
    found = set()
    while stack:
        if kind(syntax := stack.pop()) == "SYMBOL":
            found.add(unquote(str(syntax)))
        elif kind(syntax) != "call":
            stack += parts(syntax)[:1] if kind(syntax) == "annotated" else parts(syntax)
    return found
