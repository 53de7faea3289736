"""The file of an induced grammar."""

from __future__ import annotations

from graphlib import CycleError
from typing import Any

import numpy as np

from subg.formalisms.dop.tables import ALIAS, LEXICAL, SEQUENCE, SHOWN, SITE, UNARY, Ints, Symbol, Tables
from subg.formats.stored import open_stored, write_stored
from subg.support.files import Source, StrPath

VERSION = 1

DEFAULT_DECODERS = {"pcfg": "derivation", "dop": "minimum-risk"}
"""By the kind of grammar. In a PCFG, the best derivation is the best parse."""


def write_tables(path: StrPath, tables: Tables, induction: dict[str, Any]) -> None:
    trees = np.flatnonzero(~np.isnan(tables.scores))
    content = {
        "induction": induction,
        "start": tables.start,
        "reduced": tables.reduced,
        "symbols": tables.symbols,
        "words": tables.words,
        "productions": tables.productions.T.tolist(),
        "counts": tables.counts.tolist(),
        "nodes": tables.nodes.T.tolist(),
        "trees": trees.tolist(),
        # The last digits of a logarithm differ between machines.
        "scores": tables.scores[trees].round(11).tolist(),
    }
    write_stored(path, "grammar", VERSION, content, indent=None)


def read_tables(source: Source) -> tuple[Tables, str, str | None]:
    """The arranged tables, the default decoder and any tokenizer.

    The kernels check no index, so each is checked here.
    """
    with open_stored(source, "grammar", VERSION) as document:
        symbols, words = [Symbol(*each) for each in document["symbols"]], list(document["words"])
        texts = [*words, *(each.name for each in symbols)]
        _require(all(isinstance(each, str) and each for each in texts), "a word or a symbol has no name")
        _require(all(map(_is_symbol, symbols)), "a symbol is of no known kind")
        productions, nodes = (_integers(document[name], 2).T.copy() for name in ("productions", "nodes"))
        _require(productions.shape[1] == nodes.shape[1] == 3, "a table has the wrong number of columns")
        _check_productions(productions, np.array([each.kind for each in symbols]), len(words))
        _check_nodes(nodes, productions)
        counts, weights = (np.array(document[name], np.float64) for name in ("counts", "scores"))
        trees, start = _integers(document["trees"], 1), document["start"]
        _require(counts.shape == (len(productions),) and _within(counts, 1e-30, 1e30), "a count is wrong")
        _require(weights.shape == trees.shape and _within(weights, -1e9, 1e9), "a score is wrong")
        _require(_within(trees, 0, len(nodes)), "a tree names no node")
        _require(type(start) is int and start >= 0 and bool(symbols[start].category), "the start is wrong")
        scores = np.full(len(nodes), np.nan)
        scores[trees] = weights
        tables = Tables(start, symbols, words, productions, counts, nodes, scores, bool(document["reduced"]))
        tokenizer = dict(document["induction"]).get("tokenizer")
        _require(isinstance(tokenizer, str | None), "the tokenizer is wrong")
        try:
            return tables.arranged(), DEFAULT_DECODERS[document["induction"]["kind"]], tokenizer
        except CycleError:
            raise ValueError("its unary productions form a cycle") from None


def _is_symbol(symbol: Symbol) -> bool:
    return (
        isinstance(symbol.category, str)
        and type(symbol.kind) is int
        and symbol.kind in (SHOWN, SEQUENCE, ALIAS)
    )


def _require(condition: bool, problem: str) -> None:
    if not condition:
        raise ValueError(problem)


def _within(values: Any, least: float, bound: float) -> bool:
    return bool(((least <= values) & (values < bound)).all())


def _integers(values: Any, dimensions: int) -> Ints:
    array = np.array(values)
    is_sound = array.dtype.kind == "i" and array.ndim == dimensions and _within(array, LEXICAL, 2**31)
    _require(is_sound, "a table is not of whole numbers")
    return array.astype(np.int32)


def _check_productions(productions: Ints, kinds: Any, words: int) -> None:
    mothers, firsts, seconds = productions.T
    is_lexical = seconds == LEXICAL
    _require(
        _within(np.concatenate([mothers, firsts[~is_lexical], seconds[seconds >= 0]]), 0, len(kinds))
        and _within(firsts[is_lexical], 0, words),
        "a production names no symbol or word",
    )
    _require(
        bool(
            (kinds[mothers[is_lexical]] == SHOWN).all() and (seconds[kinds[mothers] == ALIAS] == UNARY).all()
        )
        and SEQUENCE not in kinds[np.concatenate([seconds[seconds >= 0], firsts[kinds[mothers] == ALIAS]])],
        "a production does not fit the kinds of its symbols",
    )


def _check_nodes(nodes: Ints, productions: Ints) -> None:
    _require(
        _within(nodes[:, 0], 0, len(productions)) and _within(nodes[:, 1:], SITE, len(nodes)),
        "a node is wrong",
    )
    own = productions[nodes[:, 0]]
    for side in (1, 2):
        kept = nodes[:, side] != SITE
        fits = (own[nodes[kept, side], 0] == own[kept, side]) & (own[kept, 2] != LEXICAL)
        _require(bool(fits.all()), "a node does not fit its production")
