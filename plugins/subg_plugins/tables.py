"""An analyzer from a plain-text table, with lines like `geese : /goose/ +Noun +Pl`."""

from __future__ import annotations

import re
from bisect import bisect_left
from pathlib import Path

import subg

# A colon between spaces comes first, so that a form such as 12:30 needs no backquote.
_ROWS = (
    re.compile(r"\s*(\S(?:.*?[^`\s])??)\s+:\s+(\S.*)"),
    re.compile(r"\s*((?:`.|\S)(?:`.|[^`:])*+):\s*(\S.*)"),
)
_MORPHEME = re.compile(r"/((?:`.|[^/])+)/|(\+?(?:`.|[^\s+])+|\+)")
_ESCAPE = re.compile(r"`(.)")
_COMMENT = re.compile(r'\s*(?:#.*|"[^"]*"\s*)?')
_REMARK = re.compile(r'(?<=\S)\s+"[^"]*"\s*\Z')
_ARC = re.compile(r"\d+\t\d+\t")


class Table:
    def __init__(self, analyses: dict[str, list[list[str]]]) -> None:
        self._analyses = analyses
        self._multiwords = sorted(form for form in analyses if " " in form)

    def __call__(self, token: str) -> list[list[str]]:
        return self._analyses.get(token, [])

    def begins(self, text: str) -> bool:
        at = bisect_left(self._multiwords, text)
        return not text.endswith(" ") or any(form.startswith(text) for form in self._multiwords[at : at + 1])


def table_analyzer(path: Path) -> Table | None:
    """A plain-text table, with lines like `geese : /goose/ +Noun +Pl`."""
    try:
        text = subg.read_text(path)
    except subg.DataError:  # It is binary.
        return None
    analyses: dict[str, list[list[str]]] = {}
    lines = text.split("\n")
    for place, line in enumerate(lines, 1):
        if _COMMENT.fullmatch(line):
            continue
        if (row := _ROWS[0].fullmatch(line) or _ROWS[1].fullmatch(line)) and (
            analyses or not _ARC.match(line)
        ):
            morphemes = [
                _ESCAPE.sub(r"\1", stem or tag) for stem, tag in _MORPHEME.findall(_REMARK.sub("", row[2]))
            ]
            if re.match(r"/[^/\s][^/]*\Z", row[2]):
                raise subg.GrammarError(f"{path}:{place}: the stem has no closing slash")
            analyses.setdefault(" ".join(_ESCAPE.sub(r"\1", row[1]).split()), []).append(morphemes)
        elif analyses or (not _ARC.match(line) and _is_mostly_rows(lines)):
            raise subg.GrammarError(f"{path}:{place}: expected a line like `geese : /goose/ +Noun +Pl`")
        else:
            return None
    return Table(analyses) if analyses else None


def _is_mostly_rows(lines: list[str]) -> bool:
    sample = [each for each in lines[:100] if not _COMMENT.fullmatch(each)]
    return 2 * sum(bool(re.search(r":\s*/.+/", each)) for each in sample) >= len(sample)


@subg.hookimpl
def register_analyzers(register: subg.Register) -> None:
    register("table", table_analyzer)
