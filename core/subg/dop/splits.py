"""Distinctions that the Penn Treebank's categories hide. In a treebank with other categories, none applies."""

from __future__ import annotations

from subg.dop.annotation import Node

_FINITE = frozenset({"VBD", "VBP", "VBZ", "MD"})
_VERBAL = _FINITE | {"VB", "VBG", "VBN", "TO"}
_ADVERBIAL = frozenset({"TMP", "ADV", "EXT"})


def split(node: Node) -> str:
    """The marks of a node whose daughters have theirs."""
    daughters = [each for each in node.daughters if isinstance(each, Node)]
    match node.category:
        case "S":
            return "-gap" * node.has_gap
        case "VP":
            return _form(daughters)
        case "NP" if daughters:
            return (
                "-base" * all(each.is_tag for each in daughters)
                + "-possessive" * (daughters[-1].category == "POS")
                + "-adverbial" * bool(node.functions & _ADVERBIAL)
            )
    return ""


def _form(daughters: list[Node]) -> str:
    """That of the first verb, or else of the first conjunct."""
    for each in daughters:
        if each.category in _VERBAL:
            return "-finite" if each.category in _FINITE else f"-{each.category}"
    return next((each.marks.partition("^")[0] for each in daughters if each.category == "VP"), "")
