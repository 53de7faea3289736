"""The grammar of last resort, in which any row of phrases is a sentence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from subg.chart.definition import UNKNOWN
from subg.formalisms.dop.tables import LEXICAL, SEQUENCE, SHOWN, UNARY, Symbol, Tables, triples
from subg.formats.labels import WRAPPERS

FRAGMENTS = "FRAGMENTS"

_ANOTHER_PIECE = 1e-4


def glued(tables: Tables, new_tags: Sequence[str]) -> Tables:
    """A piece is as likely as its symbol is frequent. The new tags take any word."""
    top, row, first_tag = range(len(tables.symbols), len(tables.symbols) + 3)
    added = [
        Symbol(FRAGMENTS, FRAGMENTS),
        Symbol(f"{FRAGMENTS}|", "", SEQUENCE),
        *(Symbol(t, t) for t in new_tags),
    ]
    tags = range(first_tag, first_tag + len(new_tags))
    totals = np.bincount(tables.productions[:, 0], tables.counts, first_tag + len(tags))
    totals[first_tag:] = 1.0
    pieces = [
        number
        for number, symbol in enumerate(tables.symbols)
        if symbol.kind == SHOWN and totals[number] and symbol.category not in WRAPPERS
    ]
    pieces += tags
    shares = totals[pieces] / totals[pieces].sum()
    productions = [
        *((row, piece, UNARY) for piece in pieces),
        *((row, row, piece) for piece in pieces),
        (top, row, UNARY),
        *((tag, tables.words.index(UNKNOWN), LEXICAL) for tag in tags),
    ]
    weights = np.concatenate([shares, _ANOTHER_PIECE * shares, np.ones(1 + len(tags))])
    # A word among phrases is no elementary tree, and must become one to be a piece.
    scores = tables.scores.copy()
    is_bare = np.array([symbol.kind == SHOWN and not symbol.category for symbol in tables.symbols])
    scores[is_bare[tables.productions[tables.nodes[:, 0], 0]]] = 0.0
    grown = replace(tables, start=top, symbols=[*tables.symbols, *added], scores=scores)
    return grown.with_rules(triples(productions), weights, np.log(weights)).arranged()
