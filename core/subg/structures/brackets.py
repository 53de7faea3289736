"""Reading trees in round or square brackets."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from subg.structures.spelling import read_label, unescape
from subg.support.errors import DataError, Location
from subg.support.files import Source

T = TypeVar("T")

COMMENT = re.compile(r"[ \t]*(#|\*x\*|%|;;)")


class Brackets(NamedTuple):
    token: str
    """A pattern. Its group 1 is the label after an opening bracket, and its group 2 a closing bracket."""
    example: str
    braces: bool
    """Whether braces group, as in TeX."""
    between: re.Pattern[str] = re.compile(f"{COMMENT.pattern}.*")
    """What is passed over between trees."""
    spell: Callable[[str], str] = unescape
    """The word that a token stands for."""


PENN = Brackets(r"\(\s*([^\s()]*)|(\))|[^\s()]+", "(S (NP Kim) (VP sleeps))", braces=False)
_GROUP = r"\{[^{}]*\}(?![^\s\[\]])"
# qtree puts a dot before a label, and may repeat the label after the closing bracket.
SQUARE = Brackets(
    rf"(?:\\Tree\s*)?\[\s*(?:\.(?=[^\s\[\]]))?({_GROUP}|[^\s\[\]]*)|(\])(?:\.\w[^\s\[\]]*)?|{_GROUP}|[^\s\[\]]+",
    "[S [NP Kim] [VP sleeps]]",
    braces=True,
)


def read_tree(text: str, format: str | None, make: Callable[[str, tuple[T | str, ...]], T]) -> T:
    source = Source("<string>", text)
    if format is None:
        lines = (line.lstrip() for _, line in source.lines() if line.strip() and not COMMENT.match(line))
        format = "square" if next(lines, "").startswith(("[", "\\Tree")) else "penn"
    brackets = SQUARE if format == "square" else PENN
    trees = read_brackets(source, brackets, make)
    if not (first := next(trees, None)):
        raise DataError("there is no tree here", source.locate(0), f"a tree looks like {brackets.example}")
    if second := next(trees, None):
        raise DataError("a second tree begins here", second[1], "exactly one is expected")
    return first[0]


def read_brackets(
    source: Source,
    brackets: Brackets,
    make: Callable[[str, tuple[T | str, ...]], T],
    passed: Callable[[re.Match[str]], None] = lambda _: None,
) -> Iterator[tuple[T, Location]]:
    """Each tree, as `make` builds it from labels and children, with the place where it begins.

    `passed` is told of whatever lies between them.
    """
    text, braces = source.text, brackets.braces
    stack: list[tuple[str, list[T | str], int]] = []
    pattern = re.compile(brackets.token)
    tokens = pattern.finditer(text)
    while token := next(tokens, None):
        if not stack and (skipped := brackets.between.match(text, token.start())):
            passed(skipped)
            tokens = pattern.finditer(text, skipped.end())
        elif (label := token[1]) is not None:
            start = token.start()
            if stack and not label:
                raise DataError(
                    "this bracket has no label", source.locate(start), "is the tree before it closed?"
                )
            stack.append((read_label(_ungrouped(label) if braces else label), [], start))
        elif not stack:
            hint = "it closes nothing" if token[2] else f"a tree looks like {brackets.example}"
            raise DataError(
                f"{token[0][:40]!r} stands outside any tree",
                source.locate(token.start(), len(token[0])),
                hint,
            )
        elif token[2]:
            label, children, opened = stack.pop()
            if stack:
                stack[-1][1].append(make(label, tuple(children)))
            else:
                yield make(label, tuple(children)), source.locate(opened)
        elif braces:
            stack[-1][1].extend(unescape(_ungrouped(token[0])).split())
        else:
            stack[-1][1].append(brackets.spell(token[0]))
    if stack:
        raise DataError("this tree is never closed", source.locate(stack[0][2]))


def _ungrouped(text: str) -> str:
    return text[1:-1] if re.fullmatch(_GROUP, text) else text
