"""Finding the sentences of running text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from subg.chart.interface import Parser
from subg.chart.tokens import packed_ways
from subg.support.files import normalize

_STOP = re.compile(r"[.!?…。！？]+")
_CLOSERS = "\"'”’»)]"
# Scripts without spaces put none after a sentence either.
_PIECE = re.compile(rf"\S*?[。！？]+[{re.escape(_CLOSERS)}」』]*|\S+")


def sentences_in(lines: Iterable[str], parser: Parser) -> Iterator[str]:
    """A blank line ends a sentence. So does a stop that is a token by itself, unless a small letter follows."""
    pieces: list[str] = []
    for line in lines:
        for piece in _PIECE.findall(normalize(line)) or [""]:
            if pieces and (not piece or _ends_between(pieces[-1], piece, parser)):
                yield " ".join(pieces)
                pieces = []
            pieces += [piece] if piece else []
    if pieces:
        yield " ".join(pieces)


def _ends_between(last: str, following: str, parser: Parser) -> bool:
    bare = last.rstrip(_CLOSERS + "」』")
    if not _STOP.fullmatch(bare[-1:]) or following.lstrip("\"'“‘«([")[:1].islower():
        return False
    # The tokenizer knows which periods belong to abbreviations, and may need the next word to tell.
    text = f"{bare} {following[0]}"
    tokens = packed_ways(parser.tokenizer(text)) if parser.tokenizer else None
    found = (tokens or parser.vocabulary.split(text, False)).first
    return len(found) > 1 and bool(_STOP.fullmatch(found[-2].text))
