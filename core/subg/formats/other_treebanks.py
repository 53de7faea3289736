"""Naming the treebank formats that subg does not read."""

from __future__ import annotations

import re

from subg.support.errors import DataError
from subg.support.files import Source

_DISCONTINUOUS = "the discontinuous bracket format (discbracket)"
_NUMBERED = re.compile(r"=(?<=\s0=)[^\s()]+\)")
_UNNUMBERED = re.compile(r"\([^\s()]+\s+(?!\d+=)[^\s()]+\s*\)")

# These would pass for Penn bracketing, with wrong words.
_LOOKALIKES = {
    "CCGbank's AUTO format": r"\(<[TL] \S+ \S+ \S+(?: \S+ \S+)?>",
    "CorpusSearch's output with numbered nodes": r"\(\d+ [A-Z]+-[A-Z]\S*\s+\(\d+ [A-Z]",
}
_OTHERS = {
    "TIGER-XML": r"<terminals\b",
    "Alpino XML": r"<alpino_ds\b",
    "XML": r"<\?xml\b",
    "NEGRA's export format": r"(?m)^#BOS\s+\d",
    "the Sinica Treebank's format": r"(?m)^#\S+ \w+\(\w+:",
    "CoNLL, which has columns and no trees": r"(?m)^1\t[^\t\n(]+(?:\t[^\t\n]+){4}",
    _DISCONTINUOUS: r"\s\d+\)+\t\S",
    "square brackets": r"\A\s*(?:\\Tree\s*)?\[",
}


def refuse_lookalikes(source: Source) -> None:
    _refuse(source, _LOOKALIKES)
    # One such leaf may be a word, as in a text on arithmetic.
    if _NUMBERED.search(source.text) and not _UNNUMBERED.search(source.text):
        _refuse(source, {_DISCONTINUOUS: _NUMBERED.pattern})


def refuse_others(source: Source) -> None:
    """For a file that gave no trees, or an error."""
    _refuse(source, _OTHERS)


def _refuse(source: Source, formats: dict[str, str]) -> None:
    for name, pattern in formats.items():
        if match := re.search(pattern, source.text):
            raise DataError(
                f"this file is in {name}, and subg does not read it as a treebank",
                source.locate(match.start()),
                "convert it to trees like (S (NP Kim) (VP sleeps))",
            ) from None
