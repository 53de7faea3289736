"""Reading a grammar without features, whose categories may be any labels of a treebank.

Whatever stands left of an arrow is a label. On the right, such a label is one category if spaces surround it.
The rest is divided as NLTK divides it, so `A|B` is two alternatives unless some production builds `A|B`.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Container, Sequence
from functools import lru_cache

from subg.chart.definition import terminal
from subg.formalisms.productions.nltk.patterns import read_terminal, read_weight
from subg.formalisms.productions.nltk.remembering import Content, Written
from subg.formalisms.productions.terms import TYPE, Pattern
from subg.formats.syntax import Origin
from subg.structures.scanning import LETTER

Line = tuple[Origin, str]

_LABEL = r"""(?:''|(?!\?\w|\|\s)[^\s\['"‘’“”])[^\s\[]*"""
_HEAD = re.compile(rf"({_LABEL})\s+(?:->|→)|({_LABEL}?)(?:->|→)")
_START = re.compile(rf"%\s*start\s+({_LABEL})\s*(?:#.*)?")
_HEADING = re.compile(r"Grammar with \d+ productions \(start state = ([^\s\[]+)\)\s*")
"""What NLTK prints above a grammar. Such a text has no comments, and its words are Python's strings."""
_POUND = re.compile(r"""# -> (['"])#\1\s*(?:\[[^\]]*\]\s*)?""")
"""The Penn tag of the pound sign, which would otherwise begin a comment."""
_CHUNK = re.compile(r"\s*(\S+)")
_ESCAPED = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_PRINTED = re.compile(rf"u?(?:{_ESCAPED})")
# As TERMINAL and WEIGHT in productions.lark.
_PIECE = re.compile(
    r"""(?P<word>'[^']*(?<!\\)'|"[^"]*(?<!\\)"|"""
    r"""(?:'[^']*'|"[^"]*")(?=(?:[^'"\\#]|\\(?!['"])|'[^']*'|"[^"]*")*(?:#|$))|"""
    rf"""{_ESCAPED}|'[^']*'|"[^"]*")"""
    r"|(?P<weight>\[\s*(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*\](?=\s*(?:[|#]|$)))"
    rf"|(?P<name>(?:{LETTER}|/)(?:{LETTER}|[/^<>$.]|-(?!>))*)|(?P<bar>\|)|(?P<comment>#.*)"
)


class NotPlain(Exception):
    """A line has features, or else a mistake, at this offset."""

    def __init__(self, line: Line, offset: int) -> None:
        self.line = line
        self.offset = offset


def read_plain(lines: Sequence[Line]) -> Content:
    """The lines include those that look like comments."""
    heading = _HEADING.fullmatch(lines[0][1]) if lines else None
    start = _category(heading[1]) if heading else None
    heads: list[tuple[Line, str, int]] = []
    for line in lines[1:] if heading else lines:
        text = line[1]
        if text.startswith("#") and not heading and not _POUND.fullmatch(text):
            continue
        if directive := _START.fullmatch(text):
            start = _category(directive[1])
        elif head := _HEAD.match(text):
            heads.append((line, head[1] or head[2], head.end()))
        else:
            raise NotPlain(line, 0)
    labels = {label for _, label, _ in heads}
    return start, [each for head in heads for each in _alternatives(*head, labels, bool(heading))]


def _alternatives(line: Line, mother: str, at: int, labels: Container[str], printed: bool) -> list[Written]:
    origin, text = line
    found = [Written(origin, [_category(mother)], None)]
    while chunk := _CHUNK.match(text, at):
        categories, at = found[-1].categories, chunk.start(1)
        if chunk[1] in labels:
            categories.append(_category(chunk[1]))
            at = chunk.end()
        elif printed and (string := _PRINTED.match(text, at)):
            try:
                categories.append(_category(terminal(ast.literal_eval(string[0]))))
            except SyntaxError:
                raise NotPlain(line, at) from None
            at = string.end()
        elif piece := _PIECE.match(text, at):
            match piece.lastgroup:
                case "word":
                    categories.append(_category(terminal(read_terminal(piece[0]))))
                case "name":
                    categories.append(_category(piece[0]))
                case "weight":
                    found[-1] = found[-1]._replace(weight=read_weight(piece[0], origin, at))
                case "bar":
                    found.append(Written(origin, [_category(mother)], None))
            at = piece.end()
        else:
            raise NotPlain(line, at)
    return found


@lru_cache(maxsize=4096)
def _category(name: str) -> Pattern:
    return Pattern({TYPE: name})
