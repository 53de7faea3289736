"""Reading a grammar off a treebank."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from subg.formalisms.dop.annotation import Node, annotate, nodes_of
from subg.formalisms.dop.binarizing import Treebank, binarize
from subg.formalisms.dop.estimates import listed_scores, reduction
from subg.formalisms.dop.lexicon import class_counts
from subg.formalisms.dop.splits import Splitter
from subg.formalisms.dop.storage import write_tables
from subg.formalisms.dop.subtrees import listed, recurring
from subg.formalisms.dop.tables import LEXICAL, Numbering, Tables, triples
from subg.formats.labels import FUNCTION_MARKS
from subg.formats.treebank import ROOT, data_files, read_trees, trees_and_paths
from subg.grammar.stages import named_tokenizer
from subg.plugins import Plugins
from subg.structures.tree import Tree
from subg.support.arguments import expect, expect_path
from subg.support.collector import collecting_seldom
from subg.support.errors import DataError, SubgError, did_you_mean
from subg.support.files import StrPath, check_writable

_ESTIMATES = ("relative-frequency", "equal-weights")


@collecting_seldom()
def induce(
    treebank: StrPath | Iterable[StrPath | Tree],
    path: StrPath,
    *,
    kind: str = "dop",
    subtrees: int | str | None = None,
    estimate: str | None = None,
    horizontal: int | Literal["all"] = 1,
    vertical: int | None = None,
    splits: bool | None = None,
    unknown_words: bool = True,
    function_marks: str = FUNCTION_MARKS,
    tokenizer: str | None = None,
) -> dict[str, Any]:
    """Write the grammar of some trees, files or folders to `path`, and return its settings and sizes.

    `subtrees` is `recurring`, `all`, or a greatest depth. What is left as None depends on the kind.
    A label's category ends at the first of the characters in `function_marks`.
    The grammar will split sentences with the installed `tokenizer` of that name.
    """
    _check("kind", kind, ("pcfg", "dop"))
    if kind == "pcfg" and subtrees not in (None, 1):
        raise SubgError("the subtrees of a PCFG have a depth of 1", hint="for others, choose the kind dop")
    subtrees = (1 if kind == "pcfg" else "recurring") if subtrees is None else subtrees
    estimate = estimate or _ESTIMATES[subtrees == "all"]
    vertical = (2 if kind == "pcfg" else 1) if vertical is None else vertical
    splits = kind == "dop" if splits is None else splits
    _check("subtrees", subtrees, ("recurring", "all"), least=1)
    _check("estimate", estimate, _ESTIMATES)
    _check("horizontal", horizontal, ("all",), least=0)
    _check("vertical", vertical, (), least=1)
    expect(function_marks, str, "function_marks", "a string of characters")
    expect(tokenizer, str | None, "tokenizer", "the name of a tokenizer")
    if tokenizer:
        named_tokenizer(tokenizer, Plugins())
    items = trees_and_paths(treebank, "the treebank")
    expect_path(path)
    check_writable(path, unless_among=data_files(each for each in items if not isinstance(each, Tree)))

    nodes, sentences = _nodes(items, function_marks)
    annotate(nodes, vertical, Splitter(nodes) if splits else None)
    binarised = binarize(nodes, None if horizontal == "all" else horizontal)
    del nodes
    tables = _estimated(binarised, subtrees, estimate == "equal-weights")
    record = {
        "kind": kind,
        "subtrees": subtrees,
        "estimate": estimate,
        "horizontal": horizontal,
        "vertical": vertical,
        "splits": splits,
        "unknown_words": unknown_words,
        **({"function_marks": function_marks} if function_marks != FUNCTION_MARKS else {}),
        **({"tokenizer": tokenizer} if tokenizer else {}),
        "sentences": sentences,
        "words": len(tables.words),
        "symbols": len(tables.symbols),
        "productions": len(tables.productions),
        "elementary_trees": None if tables.reduced else int(np.isfinite(tables.scores).sum()),
    }
    write_tables(path, _with_classes(tables) if unknown_words else tables, record)
    return record


def _check(name: str, value: object, choices: Sequence[str], least: float = math.inf) -> None:
    if value not in choices and not (type(value) is int and value >= least):
        known = [*choices, *([f"a whole number from {least}"] if least < math.inf else [])]
        raise SubgError(
            f"{name} cannot be {value!r}",
            hint=did_you_mean(str(value), choices) or f"give {' or '.join(known)}",
        )


def _nodes(items: Sequence[StrPath | Tree], marks: str) -> tuple[list[Node], int]:
    """The nodes of all the trees that have words, under one root category, and the number of those trees."""
    trees = (tree for item in items for tree in ([item] if isinstance(item, Tree) else read_trees(item)))
    sentences = [nodes for tree in trees if (nodes := nodes_of(tree, marks=marks))]
    if not sentences:
        raise DataError("the treebank holds no trees with words")
    if len({nodes[-1].category for nodes in sentences}) > 1:
        for nodes in sentences:
            if (top := nodes[-1]).category != ROOT:
                top.mother = Node(ROOT, [top])
                nodes.append(top.mother)
    return [node for nodes in sentences for node in nodes], len(sentences)


def _estimated(treebank: Treebank, subtrees: int | str, equal_weights: bool) -> Tables:
    if subtrees == "all":
        nodes, scores = reduction(treebank, equal_weights)
    else:
        chosen = listed(treebank, subtrees) if isinstance(subtrees, int) else recurring(treebank)
        nodes, scores = chosen.nodes, listed_scores(treebank, chosen, equal_weights)
    counts = np.bincount(treebank.nodes[:, 0]).astype(np.float64)
    start, symbols, words, productions, *_ = treebank
    return Tables(start, symbols, words, productions, counts, nodes, scores, reduced=subtrees == "all")


def _with_classes(tables: Tables) -> Tables:
    """Each tag gives some of its weight to the classes of unknown words."""
    lexical = tables.productions[:, 2] == LEXICAL
    rows = zip(tables.productions[lexical].tolist(), tables.counts[lexical].tolist(), strict=True)
    found = class_counts(
        (tag, tables.words[word], int(n)) for (tag, word, _), n in rows if tables.symbols[tag].category
    )
    words = Numbering((word, number) for number, word in enumerate(tables.words))
    # A treebank may have put -unknown in place of its rare words itself.
    present = {(tag, word) for tag, word, _ in tables.productions[lexical].tolist()}
    added = {
        (tag, words[name], LEXICAL): n
        for (tag, name), n in found.items()
        if (tag, words[name]) not in present
    }
    productions, counts = triples(added), np.array(list(added.values())).round(9)
    before = np.bincount(tables.productions[:, 0], tables.counts)
    after = before + np.bincount(productions[:, 0], counts, len(before))
    scores = tables.scores + np.log(before / after)[tables.productions[tables.nodes[:, 0], 0]]
    shrunk = replace(tables, words=list(words), scores=scores)
    return shrunk.with_rules(productions, counts, np.log(counts / after[productions[:, 0]]))
