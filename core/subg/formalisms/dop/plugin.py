"""How tree-substitution grammars come in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import re

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.grammar.stages import named_tokenizer
from subg.hookspecs import Register, hookimpl

_BEGINNING = re.compile(r'(?:\s*+[#%].*+)*+\s*+(?:\(|\{\s*"format":\s*"subg-grammar")')


def read(source: GrammarSource) -> Grammar:
    """Tree-substitution grammars, written by hand or induced."""
    from subg.formalisms.dop.grammar import TreeGrammar
    from subg.formalisms.dop.parser import TreeParser

    parser = TreeParser.read(source.content.source)
    if parser.tokenizer_name:
        parser.tokenizer = named_tokenizer(parser.tokenizer_name, source.plugins)
    return TreeGrammar(parser)


def _recognises(text: str) -> bool:
    return bool(_BEGINNING.match(text))


vars(read).update(suffixes=(".stsg",), recognises=_recognises)


@hookimpl
def register_formats(register: Register) -> None:
    register("stsg", read)
