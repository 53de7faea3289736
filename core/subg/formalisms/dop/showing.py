"""An induced grammar's symbols and rules in the treebank's own categories."""

from __future__ import annotations

from subg.formalisms.dop.plain_rules import PlainRule
from subg.formalisms.dop.tables import ALIAS, LEXICAL, SEQUENCE, UNARY, Tables

MORE = "..."
"""It stands for the other daughters of a rule that was binarised."""


def shown_rules(tables: Tables) -> list[PlainRule]:
    """Each production that builds a phrase or a part of one, without marks, and once."""
    symbols = tables.symbols
    productions = [row for row in tables.productions.tolist() if row[2] != LEXICAL]
    parts: dict[int, list[int]] = {}
    for mother, first, _ in productions:
        if symbols[first].kind == SEQUENCE:
            parts.setdefault(mother, []).append(first)
    names = {
        number: each.category or each.name for number, each in enumerate(symbols) if each.kind != SEQUENCE
    }
    named = list(names)
    for mother in named:
        for part in parts.get(mother, ()):
            if part not in names:
                names[part] = names[mother]
                named.append(part)
    rules = dict.fromkeys(
        (
            names[mother],
            MORE if symbols[first].kind == SEQUENCE else names[first],
            *([] if second == UNARY else [names[second]]),
            *([MORE] if symbols[mother].kind == SEQUENCE else []),
        )
        for mother, first, second in productions
        if symbols[mother].kind != ALIAS and mother in names
    )
    return [PlainRule(mother, daughters) for mother, *daughters in rules]
