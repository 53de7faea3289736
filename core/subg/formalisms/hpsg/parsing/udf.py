"""Derivations in DELPH-IN's Unified Derivation Format."""

from __future__ import annotations

from collections import Counter

from subg.formalisms.hpsg.cells import Cells, Kinds, Node
from subg.formalisms.hpsg.heap import quoted
from subg.formalisms.hpsg.parsing.analysis import Analysis


def write_udf(analysis: Analysis, kinds: Kinds) -> str:
    """A weight belongs to a whole parse, so the score of each node is 0."""
    texts: list[str] = []
    for number, node in enumerate(analysis.nodes, 1):
        if isinstance(node.owner, int):
            below = " ".join(texts[each] for each in node.daughters)
        else:
            forms = node.owner.forms
            tokens = (
                f" {each.start + 1} {quoted(_token(Cells(kinds, each.structure).node()))}"
                for each in forms
                if each.structure
            )
            below = f"({quoted(' '.join(each.text for each in forms))}{''.join(tokens)})"
        texts.append(f"({number} {node.name} 0 {node.start} {node.end} {below})")
    return f"({analysis.root} {texts[-1]})"


def _token(root: Node) -> str:
    visits, queue = Counter[Node](), [root]
    for node in queue:
        visits[node] += 1
        queue += node.arcs().values() if visits[node] == 1 else ()
    tags: dict[Node, str] = {}
    words: list[str] = []
    stack: list[Node | str] = [root]
    while stack:
        if isinstance(item := stack.pop(), str):
            words.append(item)
        elif item in tags:
            words.append(tags[item])
        else:
            tag = tags.setdefault(item, f"#{len(tags) + 1}") + "=" if visits[item] > 1 else ""
            words.append(tag + item.kind.name)
            if arcs := item.arcs():
                stack += ["]", *(each for arc in reversed(arcs.items()) for each in reversed(arc)), "["]
    return " ".join(words)
