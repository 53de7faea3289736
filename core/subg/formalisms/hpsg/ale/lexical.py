"""Prolog's comments, clauses and names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from subg.formalisms.hpsg.declarations import ANY_ATOM, ATOM
from subg.formats.syntax import Notation, Syntax, kind, parts
from subg.support.errors import GrammarError
from subg.support.files import Source
from subg.support.recursion import Recursive, run

# Nothing here recurses, and a long list is a deep structure.
NOTATION = Notation(
    Path(__file__).with_name("ale.lark"),
    ["declaration", "line", "description"],
    {"NAME": "a name"},
    any_depth=True,
)

COMMENT = r"%[^\n]*|/\*[\s\S]*?\*/"
_LITERAL = r"""(?<!\w)(?:0'(?:\\.|''|.)|'(?:[^'\\\n]|\\[\s\S]|'')*')|"(?:[^"\\\n]|\\[\s\S]|"")*\""""
_COMMENTS = re.compile(rf"{_LITERAL}|(?P<comment>{COMMENT})|(?P<unclosed>/\*)")
_PERIODS = re.compile(rf"{_LITERAL}|(?P<period>(?<!\.)\.(?!\S))")
_PLAIN = re.compile(r"[^\W_]\w*(?:-\w+)*|-?\d+(?:\.\d+)?|[-+]")


def without_comments(source: Source) -> str:
    """Comments become spaces, so that every offset stays what it was."""

    def blank(match: re.Match[str]) -> str:
        if match["unclosed"]:
            raise GrammarError("this comment is never closed", source.locate(match.start(), 2), "add */")
        return re.sub(r"[^\n\t]", " ", match[0]) if match["comment"] else match[0]

    return _COMMENTS.sub(blank, source.text)


def without_literals(text: str) -> str:
    """With x for each character of a quoted name or string."""
    return re.sub(_LITERAL, lambda match: "x" * len(match[0]), text)


def clauses(text: str) -> Iterator[tuple[int, str]]:
    """The offset and text of each clause, without its period. The last needs none."""
    start = 0
    for end in [*(match.start() for match in _PERIODS.finditer(text) if match["period"]), len(text)]:
        if clause := text[start:end].lstrip():
            yield end - len(clause), clause
        start = end + 1


def is_variable(name: str) -> bool:
    return name[0] == "_" or name[0].isupper()


def spelling(name: str) -> str:
    """The one way in which subg writes a name: in quotes only if it needs them."""
    if name.startswith("'"):
        body = re.sub(r"\\.|''", lambda match: "\\'" if match[0] == "''" else match[0], name[1:-1])
    else:
        body = name.replace("'", "\\'")
    return body if _PLAIN.fullmatch(body) and not is_variable(body) and body != "a_" else f"'{body}'"


def atom_type(term: Syntax) -> str | None:
    """The type of `a_ term`, or None if the term has a variable inside it."""
    variables = []

    def write(term: Syntax) -> Recursive[str]:
        if kind(term) == "STRING":
            return str(term)
        if kind(term) == "NAME":
            if is_variable(str(term)):
                variables.append(term)
            return spelling(str(term))
        inner = []
        for each in parts(term):
            inner.append((yield write(each)))
        return f"[{','.join(inner)}]" if kind(term) == "terms" else f"{inner[0]}({','.join(inner[1:])})"

    text = run(write(term))
    return ATOM + text if not variables else ANY_ATOM if kind(term) == "NAME" else None
