"""How DELPH-IN grammars come in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

from pathlib import Path

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.hookspecs import Register, hookimpl
from subg.support.errors import GrammarError


def read(source: GrammarSource) -> Grammar:
    """DELPH-IN grammars in TDL, named by their configuration for ACE."""
    from subg.formalisms.hpsg.parser import HpsgParser
    from subg.formalisms.hpsg.tdl.compiling import load

    if source.path is None:
        raise GrammarError(
            "a TDL grammar is several files", hint="give load_grammar the path of its config.tdl"
        )
    grammar = Grammar(HpsgParser(compiled := load(source.path)))
    for model in map(Path, compiled.settings["maxent-model"][:1]):
        if model.is_file():
            grammar.model_file = model
        else:
            problem = compiled.error("maxent-model", "there is no such model, so it ranks no parses")
            grammar.warnings = [problem, *grammar.warnings]
    return grammar


vars(read).update(suffixes=(".tdl",))


@hookimpl
def register_formats(register: Register) -> None:
    register("tdl", read)
