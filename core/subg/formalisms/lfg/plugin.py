"""How LFG comes in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import re

import subg

# A header, or a rule. Other notations have the short arrow too, but end no rule with a period.
_SIGN = re.compile(r"^[^\n#]*\b(?:CONFIG|RULES) *\( *\d|^[^\n#>]*?-->|→[^→]*\.[ \t]*$", re.MULTILINE)


def read(source: subg.GrammarSource) -> subg.Grammar:
    """Lexical-functional grammars in XLE's notation."""
    from subg.formalisms.lfg.parser import LfgParser
    from subg.formalisms.lfg.xle.reader import read_xle

    return subg.Grammar(LfgParser(read_xle(source), source.plugins))


def _recognises(text: str) -> bool:
    return bool(_SIGN.search(text))


vars(read).update(suffixes=(".lfg",), recognises=_recognises)


@subg.hookimpl
def register_formats(register: subg.Register) -> None:
    register("xle", read)
