"""Loading a signature."""

from __future__ import annotations

import contextlib
import os
from pathlib import Path

from subg.formalisms.hpsg.ale.signatures import read_declarations
from subg.formalisms.hpsg.arguments import require_path
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.structures import Signature as Signature
from subg.support.errors import SubgError
from subg.support.files import StrPath
from subg.support.resources import own_or_bundled


def tdl_config(path: StrPath) -> Path | None:
    """A TDL grammar is named as for `load_grammar`: by a file, a folder or the name of a bundled one."""
    file = Path(os.fsdecode(own_or_bundled(path)))
    if not file.is_file():
        from subg.grammar.sources import given_path

        with contextlib.suppress(SubgError):
            file = given_path(file)
    return file if file.suffix.lower() == ".tdl" else None


def load_signature(path: StrPath, *, strict: bool = True) -> Signature:
    """Read a signature in ALE's or TRALE's notation, or that of a TDL grammar from its `config.tdl`.

    Unless `strict`, one of ALE or TRALE is returned even if it has `errors`.
    """
    require_path(path)
    if config := tdl_config(path):
        from subg.formalisms.hpsg.tdl.compiling import load
        from subg.formalisms.hpsg.tdl.hierarchy import GrammarHierarchy

        return Signature(GrammarHierarchy(load(config)))
    hierarchy = Hierarchy(read_declarations(own_or_bundled(path)))
    if strict:
        hierarchy.require_sound()
    return Signature(hierarchy)
