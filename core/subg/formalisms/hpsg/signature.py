"""Loading a signature."""

from __future__ import annotations

from subg.formalisms.hpsg.ale.signatures import read_declarations
from subg.formalisms.hpsg.arguments import require_path
from subg.formalisms.hpsg.hierarchy import Hierarchy
from subg.formalisms.hpsg.structures import Signature as Signature
from subg.support.files import StrPath
from subg.support.resources import own_or_bundled


def load_signature(path: StrPath, *, strict: bool = True) -> Signature:
    """Read a signature in ALE's or TRALE's notation. Unless `strict`, one with `errors` is returned too."""
    require_path(path)
    hierarchy = Hierarchy(read_declarations(own_or_bundled(path)))
    if strict:
        hierarchy.require_sound()
    return Signature(hierarchy)
