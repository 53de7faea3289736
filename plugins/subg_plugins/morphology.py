"""Tokenizers and analyzers for the files that a MORPHOLOGY section names."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import subg

Stage = Callable[[str], Iterable[Sequence[str]]]

_ROW = re.compile(r"\s*(\S.*?)\s+:\s+(\S.*)")
_MORPHEME = re.compile(r"/([^/]+)/|(\+?[^\s+]+|\+)")


def _text(path: Path) -> str:
    try:
        return subg.read_text(path)
    except subg.DataError:  # A binary file is in neither format.
        return ""


def table_analyzer(path: Path) -> Stage | None:
    """A plain-text table, with lines like `geese : /goose/ +Noun +Pl`."""
    analyses: dict[str, list[list[str]]] = {}
    for place, line in enumerate(_text(path).split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        if row := _ROW.fullmatch(line):
            morphemes = [stem or tag for stem, tag in _MORPHEME.findall(row[2])]
            analyses.setdefault(row[1], []).append(morphemes)
        elif analyses:
            raise subg.GrammarError(f"{path}:{place}: expected a line like `geese : /goose/ +Noun +Pl`")
        else:
            return None
    return (lambda token: analyses.get(token, ())) if analyses else None


@subg.hookimpl
def register_analyzers(register: subg.Register) -> None:
    register("table", table_analyzer)
