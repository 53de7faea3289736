"""Rewriting the trees of other bracket styles in Penn's, so that all who read them agree on what is a word."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from subg.formats.labels import TRACE, cut_label
from subg.structures.spelling import ROOT, unescape
from subg.structures.tree import Tree

# Only under these is a leaf known to be one word. Under a phrase, as in (NP the dog), it is several.
_TAGS = re.compile(
    r"CC|CD|DT|EX|FW|IN|JJ[RS]?|LS|MD|NNP?S?|PDT|POS|PRP\$?|RB[RS]?|RP|SYM|TO|UH|VB[DGNPZ]?|WDT|WP\$?|WRB"
    r"|NOUN|PROPN|VERB|NUM|CARD|NE|NR|NT|VV|NND|SC"
)
_SIGNS = re.compile(r"NUM|CD|CARD|SYM|LS|NFP|PU\w*|FW|Z|\W+")
_KNOWN_TRACE = r"\*(?:T|U|ICH|EXP|RNR|PRO|OP|con|pro|exp|arb)\*(?:-\d+)?"
_ANY_TRACE = re.compile(r"\*[^\s*]+\*(?:-\d+)?|\*-\d+")
# Keyaki writes an unspoken particle between stars, in Japanese. Other letters there may be a stressed word.
_DOUBTFUL = re.compile(r"\*(?<=\s\*)(?!(?:speaker|hearer|CL|CF)\b)[A-Za-z][^\s*()]*\*(?=\s*\))")
_FEATURES = re.compile(r"(?<=.)##.*##")
_ABOUT_A_TREE = ("ID", "METADATA", "VERSION")
_MARKUP = re.compile(r"<.*>|\{.*\}")

_HISTORICAL = re.compile(r"\((?:IP-(?:MAT|SUB)|CP-(?:REL|THT))\b")
_UNLABELLED = re.compile(r"\(\s*\(")
_CHILDLESS = re.compile(r"\([^\s()]++\s*+\)")
# Each begins with a fixed character, which makes the search of a whole file fast.
_TO_REWRITE = (
    "##",
    r"\(CODE\s+[<{]",
    rf"\*(?<!{TRACE} \*){_KNOWN_TRACE[2:]}",
    r"\([^\s()]++\s++[^\s()]++\s++[^\s()]",
)


class Style(NamedTuple):
    """What can be told only from a whole file."""

    is_historical: bool
    """As in the Penn historical corpora and Keyaki: traces have no tag, and some nodes are notes."""
    brackets_words: bool
    """As in the Indonesian treebank: (NN (rice))."""
    differs: bool
    """False if its trees are sure to be in Penn's style already."""

    @classmethod
    def of(cls, text: str, trees: Sequence[Tree]) -> Style:
        is_historical = bool(_HISTORICAL.search(text)) or (
            any(map(_has_id, trees)) and bool(_UNLABELLED.search(text))
        )
        brackets_words = False
        if has_childless(text):
            nodes = [node for tree in trees for node in tree.subtrees()]
            around = sum(len(node) == 1 and _is_childless(node.children[0]) for node in nodes)
            brackets_words = around > sum(bool(node.children) and _is_innermost(node) for node in nodes)
        differs = is_historical or brackets_words or any(re.search(each, text) for each in _TO_REWRITE)
        return cls(is_historical, brackets_words, differs)

    def rewritten(self, tree: Tree) -> Tree | None:
        """None if it holds only notes."""
        if not self.differs:
            return tree
        made: dict[int, Tree | str | None] = {}
        for node in reversed(list(tree.subtrees())):
            label = _FEATURES.sub("", node.label)
            if self.is_historical:
                label = label.partition(";")[0] or label  # Keyaki adds what a phrase refers to.
            if self.brackets_words and _is_innermost(node) and node is not tree:
                made[id(node)] = " ".join([unescape(node.label), *node.leaves()])
                continue
            found = (made[id(each)] if isinstance(each, Tree) else each for each in self._kept(node, tree))
            children = [each for each in found if each is not None]
            is_gone = self._is_note(node) or (node.children and not children)
            made[id(node)] = (
                None
                if is_gone
                else Tree(label, self._leaves(label, children), node.features, node.parameters)
            )
        result = made[id(tree)]
        return result if isinstance(result, Tree) else None

    def _kept(self, node: Tree, root: Tree) -> Sequence[Tree | str]:
        if node is not root or not self.is_historical:
            return node.children
        return [each for each in node.children if isinstance(each, str) or each.label not in _ABOUT_A_TREE]

    def _is_note(self, node: Tree) -> bool:
        if node.label not in ("CODE", "ID", "LB") or not node.children or not _is_innermost(node):
            return False
        text = " ".join(node.leaves())
        if node.label == "LB":  # It is a line break, or in Chinese the tag of a word.
            return self.is_historical and not text.isalpha()
        return self.is_historical or (node.label == "CODE" and bool(_MARKUP.fullmatch(text)))

    def doubtful_traces(self, text: str) -> list[re.Match[str]]:
        """The leaves that are taken for traces though they may be words."""
        found = _DOUBTFUL.finditer(text) if self.is_historical or self.brackets_words else ()
        return [
            each
            for each in found
            if not re.fullmatch(_KNOWN_TRACE, each[0]) and not text.endswith(f"{TRACE} ", 0, each.start())
        ]

    def _leaves(self, label: str, children: list[Tree | str]) -> list[Tree | str]:
        if label == TRACE:
            return children
        category = cut_label(label)[0]
        marked = [
            Tree(TRACE, (each,)) if isinstance(each, str) and self._is_trace(each, category) else each
            for each in children
        ]
        words = [each for each in marked if isinstance(each, str)]
        return [" ".join(words)] if len(words) == len(marked) > 1 and _TAGS.fullmatch(category) else marked

    def _is_trace(self, leaf: str, category: str) -> bool:
        if not (self.is_historical or self.brackets_words):
            return bool(re.fullmatch(_KNOWN_TRACE, leaf))
        return not _SIGNS.fullmatch(category) if leaf in ("0", "*") else bool(_ANY_TRACE.fullmatch(leaf))


def has_childless(text: str) -> bool:
    return bool(_CHILDLESS.search(text))


def _is_childless(node: Tree | str) -> bool:
    return isinstance(node, Tree) and not node.children


def _is_innermost(node: Tree) -> bool:
    return all(isinstance(each, str) for each in node.children)


def _has_id(tree: Tree) -> bool:
    ends = (tree.children[0], tree.children[-1]) if tree.label == ROOT and len(tree) > 1 else ()
    ids = (each for each in ends if isinstance(each, Tree) and each.label == "ID" and _is_innermost(each))
    return any(not "".join(each.leaves()).isalpha() for each in ids)  # ID may be the tag of an identifier.
