"""Files of trees in round brackets."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import cast

from subg.formats.bracket_styles import Style, has_childless
from subg.formats.other_treebanks import refuse_lookalikes, refuse_others
from subg.structures.brackets import COMMENT, PENN, Brackets, read_brackets
from subg.structures.spelling import ROOT as ROOT
from subg.structures.tree import Tree, as_tree, unescape
from subg.support.arguments import wrong
from subg.support.collector import collecting_seldom
from subg.support.errors import DataError, Location, warn
from subg.support.files import Source, StrPath, files_in, read_source

_NOTES = re.compile(r"(readme|licen[cs]e|copying|copyright)([._-].*)?|.*\.log", re.IGNORECASE)

_BETWEEN = re.compile(
    rf"""
      (?P<failure> \(\s*(?:(?:ROOT|TOP|S1)\s*)?(?:\(\s*(?:null)?\)\s*)?\) | SENTENCE_SKIPPED_OR_UNPARSABLE )
    | (?-x:{COMMENT.pattern}).* | //.*
    | /\*(?s:.*?)\*/ | /~\*(?s:.*?)\*~/                       # CorpusSearch's comments
    | <(?P<element>\w+)[^<>\n]*>(?!\s*\(|[^<\n]*\)\s*\))[^<\n]*</(?P=element)>  # SGML, without a tree
    | <[/?!]?[\w+-][^<>\n]*>
    | (?<![^\n])(?:(?:[^\t\n()]+\t)+|[-\d.:]+[ ])[ \t]*(?=\()    # columns before a tree
    """,
    re.VERBOSE,
)
# SPMRL's features may hold brackets and spaces, since a lemma is among them.
_FEATURES = r"##\w+=(?:(?!\s\().)*?##(?=\s)"
# Tiger's tag $( has a bracket in it, and the word under a tag of punctuation may be a bare one.
_OPENING = rf"\(\s*((?:\$\((?=[-:#\s]))?[^\s()#]*+(?:{_FEATURES}|[^\s()]*))"
_BARE = r"[()](?<= .)(?=\))(?:(?<=\(\$\( .)|(?<=## .)|(?<=\(PU .)|(?<=\(-[LR]RB- .)|(?<=\(PUNCT .))"
_LITERAL = PENN._replace(token=rf"[^\s()]+|{_BARE}|{_OPENING}|(\))", between=_BETWEEN)
_ESCAPING = _LITERAL._replace(
    token=rf"(?:\\[()]|[^\s()])+|{_BARE}|{_OPENING}|(\))",
    spell=lambda token: unescape(token.replace("\\(", "(").replace("\\)", ")")),
)

Entry = tuple[Tree | None, Location]
"""A tree, or None where a parser gave up."""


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
        if isinstance(item, Tree):
            # A tree that a program made says what is a word, so none of its labels is taken for one.
            item = Style.of(str(item), [item])._replace(brackets_words=False).rewritten(item) or Tree(
                ROOT, ()
            )
        found.append(item)
    return found


def read_trees(*paths: StrPath) -> Iterator[Tree]:
    """The trees in some files or folders, gzipped or not, in Penn's style whatever their own."""
    return (tree for path in data_files(paths) for tree, _ in parse_trees(read_source(path)))


def parse_trees(source: Source) -> Iterator[tuple[Tree, Location]]:
    entries = parse_entries(source)
    if failures := [location for tree, location in entries if tree is None]:
        warn(DataError(f"an empty parse is left out{_and_more(len(failures))}", failures[0]))
    return ((tree, location) for tree, location in entries if tree)


@collecting_seldom()
def parse_entries(source: Source) -> list[Entry]:
    source.warn_of_guess(comment=f"(?m:^{COMMENT.pattern}.*)")
    refuse_lookalikes(source)
    written = _written(source)
    style = Style.of(source.text, [tree for tree, _ in written if tree])
    if style.brackets_words:
        message = (
            "the words of this file have brackets of their own, so each innermost bracket is read as a word"
        )
        warn(DataError(message, written[0][1]))
    if doubtful := style.doubtful_traces(source.text):
        message = f"{doubtful[0][0][:40]} is taken for a trace, and so for no word{_and_more(len(doubtful))}"
        warn(DataError(message, source.locate(doubtful[0].start(), len(doubtful[0][0]))))
    entries = [(new, place) for tree, place in written if (new := tree and style.rewritten(tree)) or not tree]
    if has_childless(source.text):
        empty = [
            (node, place) for tree, place in entries if tree for node in tree.subtrees() if not len(node)
        ]
        if empty:
            message = f"the node ({empty[0][0].label}) in this tree has no word{_and_more(len(empty))}"
            warn(DataError(message, empty[0][1], "a word stands after its tag, as in (NN rain)"))
    return entries


def _written(source: Source) -> list[Entry]:
    """A backslash before a closing bracket may be an escape, or a word. The way that balances is right."""
    ways = [_LITERAL, _ESCAPING] if "\\)" in source.text else [_LITERAL]
    errors = []
    for brackets in [_ESCAPING, _LITERAL] if "\\(" in source.text else ways:
        try:
            if entries := _entries(source, brackets):
                return entries
        except DataError as error:
            errors.append(error)
    refuse_others(source)
    if errors:
        raise errors[0]
    if re.search(r"(?m)^\s*<", source.text):
        warn(DataError("this file has markup, but no tree in round brackets", source.locate(0)))
    return []


def _entries(source: Source, brackets: Brackets) -> list[Entry]:
    entries: list[Entry] = []

    def passed(match: re.Match[str]) -> None:
        if match["failure"]:
            entries.append((None, source.locate(match.start(), len(match[0]))))

    for entry in read_brackets(source, brackets, Tree, passed):
        entries.append(entry)
    return entries


def _and_more(count: int) -> str:
    return f", and there are {count:,} such in the file" if count > 1 else ""
