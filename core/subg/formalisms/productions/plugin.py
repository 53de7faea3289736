"""How productions with feature patterns come in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import re

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.hookspecs import Register, hookimpl

_FIRST_LINE = re.compile(r"^[ \t]*[^\s#%].*", re.MULTILINE)
_PRODUCTION = re.compile(
    r"\s*(?:[^\s\"(=\[]*(?:\[.*\][^\s\[\]]*)?\s*(?:(?<!-)->|→)|[^\s\"(]\S*\s+->|Grammar with \d+ productions)"
)


def read(source: GrammarSource) -> Grammar:
    """Context-free, weighted and feature grammars in NLTK's notation."""
    from subg.formalisms.productions.nltk.reader import read_nltk
    from subg.formalisms.productions.parser import ProductionParser

    return Grammar(ProductionParser(read_nltk(source.content.source, source.suffix)))


def _recognises(text: str) -> bool:
    return bool((line := _FIRST_LINE.search(text.replace("\\\n", " "))) and _PRODUCTION.match(line[0]))


vars(read).update(suffixes=(".cfg", ".fcfg", ".pcfg", ".wcfg"), recognises=_recognises)


@hookimpl
def register_formats(register: Register) -> None:
    register("nltk", read)
