"""Trees in Penn bracketing."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import cast

from subg.structures.brackets import COMMENT, PENN, read_brackets
from subg.structures.spelling import ROOT as ROOT
from subg.structures.tree import Tree, as_tree
from subg.support.arguments import wrong
from subg.support.errors import DataError, Location
from subg.support.files import Source, StrPath, files_in, read_source

_NOTES = re.compile(r"(readme|licen[cs]e|copying|copyright)([._-].*)?|.*\.log", re.IGNORECASE)


def data_files(paths: Iterable[StrPath]) -> list[Path]:
    """The named files, and those in the named folders besides the notes that a corpus is distributed with."""
    return [
        file
        for path in paths
        for file in files_in([path])
        if file == Path(path) or not _NOTES.fullmatch(file.name)
    ]


def trees_and_paths(data: object, name: str) -> list[StrPath | Tree]:
    """What a program gave as data: a path or a tree, or several. A tree may be one of NLTK's."""
    is_single = isinstance(data, str | os.PathLike) or as_tree(data) is not None
    if not is_single and (not isinstance(data, Iterable) or isinstance(data, bytes)):
        raise wrong(name, "a path, or a list of trees or paths", data)
    found: list[StrPath | Tree] = []
    for each in [data] if is_single else cast(Iterable[object], data):
        if (item := each if isinstance(each, str | os.PathLike) else as_tree(each)) is None:
            hint = " (give a parse's tree)" if hasattr(each, "tree") else ""
            raise wrong(f"each item of {name}", f"a tree or a path{hint}", each)
        if isinstance(item, str) and item.lstrip().startswith("(") and not os.path.exists(item):
            raise DataError(
                "this is the text of a tree, and not a path", hint="subg.Tree.fromstring reads text"
            )
        found.append(item)
    return found


def read_trees(*paths: StrPath) -> Iterator[Tree]:
    """The trees in some files or folders, gzipped or not."""
    return (tree for tree, _ in located_trees(paths))


def located_trees(paths: Iterable[StrPath]) -> Iterator[tuple[Tree, Location]]:
    for path in data_files(paths):
        yield from parse_trees(read_source(path))


def parse_trees(source: Source) -> Iterator[tuple[Tree, Location]]:
    source.warn_of_guess(comment=f"(?m:^{COMMENT.pattern}.*)")
    yield from read_brackets(source, PENN, Tree)
