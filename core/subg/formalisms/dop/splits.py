"""Distinctions that a treebank's categories hide.

Those of tags suit any treebank. Those of phrases go by the Penn Treebank's names, and leave others alone.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from subg.formalisms.dop.annotation import Node

_FINITE = frozenset({"VBD", "VBP", "VBZ", "MD"})
_VERBAL = _FINITE | {"VB", "VBG", "VBN", "TO"}
_ADVERBIAL = frozenset({"TMP", "ADV", "EXT"})

# A word is common if it has this many occurrences, and this share of all.
_COMMON_COUNT = 100
_COMMON_SHARE = 0.001


class Splitter:
    def __init__(self, nodes: Sequence[Node]) -> None:
        counts = Counter(_entry(node) for node in nodes if node.is_tag)
        least = max(_COMMON_COUNT, _COMMON_SHARE * counts.total())
        self._common = {entry for entry, count in counts.items() if count >= least}

    def __call__(self, node: Node) -> str:
        """The marks of a node that is no root, and whose daughters have theirs."""
        assert node.mother
        mother = f"^{node.mother.category}"
        if node.is_tag:
            return mother + (f"~{entry[1]}" if (entry := _entry(node)) in self._common else "")
        daughters = [each for each in node.daughters if isinstance(each, Node)]
        match node.category:
            case "S":
                return "-gap" * node.has_gap
            case "VP":
                return _form(daughters)
            case "PP" if daughters:
                return "-other" * (daughters[-1].category != "NP") + mother
            case "NP" if daughters:
                return (
                    "-base" * all(each.is_tag for each in daughters)
                    + "-possessive" * (daughters[-1].category == "POS")
                    + "-adverbial" * bool(node.functions & _ADVERBIAL)
                )
        return ""


def _entry(tag: Node) -> tuple[str, str]:
    return tag.category, str(tag.daughters[0]).lower()


def _form(daughters: list[Node]) -> str:
    """That of the first verb, or else of the first conjunct."""
    for each in daughters:
        if each.category in _VERBAL:
            return "-finite" if each.category in _FINITE else f"-{each.category}"
    return next((each.marks.partition("^")[0] for each in daughters if each.category == "VP"), "")
