"""How DELPH-IN grammars come in. Nothing else of it is imported until a grammar is read."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from subg.grammar.grammar import Grammar
from subg.grammar.sources import GrammarSource
from subg.hookspecs import Register, hookimpl
from subg.support.errors import GrammarError

if TYPE_CHECKING:
    from subg.formalisms.hpsg.tdl.compiled import Compiled


def read(source: GrammarSource) -> Grammar:
    """DELPH-IN grammars in TDL, named by their configuration for ACE."""
    from subg.formalisms.hpsg.parser import HpsgParser
    from subg.formalisms.hpsg.tdl.compiling import load

    if source.path is None:
        raise GrammarError(
            "a TDL grammar is several files", hint="give load_grammar the path of its config.tdl"
        )
    try:
        return _with_model(Grammar(HpsgParser(compiled := load(source.path))), compiled)
    except GrammarError:
        if "config" in source.path.name or "grammar-top" in source.text or ":config" in source.text:
            raise
    folders = (source.path.parent, source.path.parent / "..")
    near = (each / name for each in folders for name in ("ace/config.tdl", "config.tdl"))
    config = next((os.path.normpath(each) for each in near if each.is_file()), "ace/config.tdl")
    raise GrammarError(
        f"{source.path} is no configuration, as it does not set grammar-top",
        hint=f"a TDL grammar is named by its configuration for ACE, such as {config}",
    )


def _with_model(grammar: Grammar, compiled: Compiled) -> Grammar:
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
