"""A feature structure on one line, much as a grammar in NLTK's notation has it."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import Any

from subg.pictures.shapes import Matrix
from subg.structures.graphs import SLASH, TYPE
from subg.support.recursion import Recursive, run

_BARE = re.compile(r"(?!(?:True|False)$)[^\W\d]\w*|\?\w*")


def spell_structure(structure: Matrix, without: Container[str] = ()) -> str:
    """The attributes are sorted, so equal structures are spelt alike. `without` concerns the outermost ones."""
    shared = structure.tags()
    tags: dict[int, int] = {}

    def spell(value: Any, without: Container[str] = ()) -> Recursive[str]:
        if isinstance(value, str | int):
            return f"'{value}'" if type(value) is str and not _BARE.fullmatch(value) else str(value)
        if id(value) in tags:
            return f"->({tags[id(value)]})"
        tag = f"({tags.setdefault(id(value), len(tags) + 1)})" if id(value) in shared else ""
        arcs = {name: each for name, each in value.items() if name not in without}
        category = arcs.pop(TYPE) if isinstance(arcs.get(TYPE), str) else ""
        slash = arcs.pop(SLASH, None)
        parts = []
        for name, each in sorted(arcs.items()):
            if isinstance(each, bool):
                parts.append(f"{'+' if each else '-'}{name}")
            else:
                text = yield spell(each)
                parts.append(name + ("" if text.startswith("->") else "=") + text)
        for member in value.members:
            parts.append((yield spell(member)))
        return f"{tag}{category}[{', '.join(parts)}]" + ("" if slash is None else f"/{(yield spell(slash))}")

    return run(spell(structure, without))
