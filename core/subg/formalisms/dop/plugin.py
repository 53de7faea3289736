"""How tree-substitution grammars come in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import re

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.hookspecs import Register, hookimpl

_BEGINNING = re.compile(r'(?:\s*+[#%].*+)*+\s*+(?:\(|\{\s*"format":\s*"subg-grammar")')


def read(source: GrammarSource) -> Grammar:
    """Tree-substitution grammars, written by hand or induced."""
    from subg.formalisms.dop.grammar import TreeGrammar
    from subg.formalisms.dop.parser import TreeParser

    return TreeGrammar(TreeParser.read(source.content.source))


def _recognises(text: str) -> bool:
    return bool(_BEGINNING.match(text))


vars(read).update(suffixes=(".stsg",), recognises=_recognises)


@hookimpl
def register_formats(register: Register) -> None:
    register("stsg", read)
