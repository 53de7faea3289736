"""A treebank as flat arrays of binary and unary nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from subg.chart.definition import terminal
from subg.formalisms.dop.annotation import Node
from subg.formalisms.dop.tables import (
    ALIAS,
    LEXICAL,
    SEQUENCE,
    SITE,
    UNARY,
    Ints,
    Numbering,
    Symbol,
    Triple,
    triples,
)


class Treebank(NamedTuple):
    start: int
    symbols: list[Symbol]
    words: list[str]
    productions: Ints
    nodes: Ints
    """As in `Tables`, but there is one for each place in the treebank, and daughters come first."""
    is_site_production: Any
    """Whether a subtree may begin with each production, and so whether it may be cut off."""
    is_site: Any
    """The same for each node."""


class _Part(NamedTuple):
    symbol: int
    node: int


_NO_PART = _Part(UNARY, SITE)


def binarize(nodes: Sequence[Node], horizontal: int | None) -> Treebank:
    """The first daughters of a phrase are joined under a symbol that remembers the last `horizontal` of them.

    With None it remembers all and is never cut, so that the subtrees are those of the trees as they were.
    """
    symbols: Numbering[Symbol] = Numbering()
    words: Numbering[str] = Numbering()
    productions: Numbering[Triple] = Numbering()
    rows: list[Triple] = []

    def join(symbol: Symbol, first: _Part, second: _Part = _NO_PART) -> _Part:
        number = symbols[symbol]
        rows.append((productions[number, first.symbol, second.symbol], first.node, second.node))
        return _Part(number, len(rows) - 1)

    def word(symbol: Symbol, text: str) -> _Part:
        return join(symbol, _Part(words[text], SITE), _Part(LEXICAL, SITE))

    parts: dict[Node, _Part] = {}
    for node in nodes:
        symbol = Symbol(node.name, node.category)
        if node.is_tag:
            # All the symbols of a tag share its words, which are too sparse to be split.
            part = word(Symbol(node.category, node.category), str(node.daughters[0]))
            parts[node] = join(symbol._replace(kind=ALIAS), part) if node.marks else part
            continue
        part, *others = [
            word(Symbol(terminal(each), ""), each) if isinstance(each, str) else parts.pop(each)
            for each in node.daughters
        ]
        for done, each in enumerate(others[:-1], 2):
            if horizontal is None:
                seen = f"{part.symbol} {each.symbol}"
            else:
                recent = node.daughters[max(0, done - horizontal) : done]
                seen = " ".join(terminal(one) if isinstance(one, str) else one.category for one in recent)
            part = join(Symbol(f"{node.name}|{seen}", "", SEQUENCE), part, each)
        parts[node] = join(symbol, part, *others[-1:])

    # Only the roots are left. Their symbols differ if a unary cycle ran through them.
    tops = list(parts.values())
    if len({top.symbol for top in tops}) > 1:
        category = nodes[-1].category
        tops = [join(Symbol(f"({category})", category, ALIAS), top) for top in tops]
    table, places = triples(productions), triples(rows)
    is_site = [horizontal is not None if each.kind == SEQUENCE else bool(each.category) for each in symbols]
    cuts = np.array(is_site)[table[:, 0]]
    return Treebank(tops[0].symbol, list(symbols), list(words), table, places, cuts, cuts[places[:, 0]])
