"""How LFG comes in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import re

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.hookspecs import Register, hookimpl

# A header, or a rule. Other notations have the short arrow too, but end no rule with a period.
_SIGN = re.compile(r"^[^\n#]*\b(?:CONFIG|RULES) *\( *\d|^[^\n#>]*?-->|→[^→]*\.[ \t]*$", re.MULTILINE)


def read(source: GrammarSource) -> Grammar:
    """Lexical-functional grammars in XLE's notation."""
    from subg.formalisms.lfg.parser import LfgParser
    from subg.formalisms.lfg.xle.reader import read_xle

    return Grammar(LfgParser(read_xle(source), source.plugins))


def _recognises(text: str) -> bool:
    return bool(_SIGN.search(text))


vars(read).update(suffixes=(".lfg",), recognises=_recognises)


@hookimpl
def register_formats(register: Register) -> None:
    register("xle", read)
