"""Trees in Penn bracketing."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from subg.structures.brackets import COMMENT, PENN, read_brackets
from subg.structures.spelling import ROOT as ROOT
from subg.structures.tree import Tree
from subg.support.errors import Location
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


def read_trees(*paths: StrPath) -> Iterator[Tree]:
    """The trees in some files or folders, gzipped or not."""
    return (tree for tree, _ in located_trees(paths))


def located_trees(paths: Iterable[StrPath]) -> Iterator[tuple[Tree, Location]]:
    for path in data_files(paths):
        yield from parse_trees(read_source(path))


def parse_trees(source: Source) -> Iterator[tuple[Tree, Location]]:
    source.warn_of_guess(comment=f"(?m:^{COMMENT.pattern}.*)")
    yield from read_brackets(source, PENN, Tree)
