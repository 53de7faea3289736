"""Trees in Penn bracketing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from subg.structures.tree import Tree, unescape
from subg.support.errors import DataError, Location
from subg.support.files import Source, StrPath, files_in, read_source

ROOT = "ROOT"
"""The label that a tree gets if its outermost bracket has none."""

_BRACKET_TAGS = ("-LRB-", "-RRB-")
_TOKEN = re.compile(r"\(\s*([^\s()]*)|\)|[^\s()]+")
_COMMENT = re.compile(r"[ \t]*(#|\*x\*|%|;;)")
_NOTES = re.compile(r"(readme|licen[cs]e|copying|copyright)([._-].*)?|.*\.log", re.IGNORECASE)


def data_files(paths: Iterable[StrPath]) -> list[Path]:
    """The named files, and those in the named folders besides the notes that a corpus is distributed with."""
    return [
        file
        for path in paths
        for file in files_in([path])
        if file == Path(path) or not _NOTES.fullmatch(file.name)
    ]


def read_trees(*paths: StrPath) -> Iterator[Tree]:
    """The trees in some files or folders, gzipped or not."""
    return (tree for tree, _ in located_trees(paths))


def located_trees(paths: Iterable[StrPath]) -> Iterator[tuple[Tree, Location]]:
    for path in data_files(paths):
        yield from parse_trees(read_source(path))


def parse_trees(source: Source) -> Iterator[tuple[Tree, Location]]:
    source.warn_of_guess(comment=f"(?m:^{_COMMENT.pattern}.*)")
    text = source.text
    stack: list[tuple[str, list[Tree | str], int]] = []
    skip_to = 0
    for token in _TOKEN.finditer(text):
        start = token.start()
        if start < skip_to:
            continue
        if token[1] is not None:
            if stack and not token[1]:
                raise DataError(
                    "this bracket has no label", source.locate(start), "is the tree before it closed?"
                )
            stack.append(((token[1] if token[1] in _BRACKET_TAGS else unescape(token[1])) or ROOT, [], start))
        elif not stack:
            if not _COMMENT.match(text, start):
                hint = (
                    "a tree looks like (S (NP Kim) (VP sleeps))" if token[0] != ")" else "it closes nothing"
                )
                raise DataError(
                    f"{token[0][:40]!r} stands outside any tree", source.locate(start, len(token[0])), hint
                )
            skip_to = text.find("\n", start) % (len(text) + 1)
        elif token[0] != ")":
            stack[-1][1].append(unescape(token[0]))
        else:
            label, children, opened = stack.pop()
            if stack:
                stack[-1][1].append(Tree(label, tuple(children)))
            else:
                yield Tree(label, tuple(children)), source.locate(opened)
    if stack:
        raise DataError("this tree is never closed", source.locate(stack[0][2]))
