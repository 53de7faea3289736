"""Splitting text into the symbols of a network, always by the longest that matches."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterable, Iterator

from subg_plugins.transducers.graphs import Graph, explore
from subg_plugins.transducers.network import EPSILON

_Node = tuple[int, tuple[str, ...], str]
"""A node of the graph or -1 past its end, the symbols that are due, and the text that is not yet split."""


class Splitter:
    def __init__(self, symbols: Iterable[str]) -> None:
        self._symbols = frozenset(symbols)
        self._has_accents = any(len(each) == 1 and unicodedata.combining(each) for each in self._symbols)
        self._by_initial: dict[str, list[str]] = {}
        for symbol in sorted((each for each in self._symbols if len(each) > 1), key=len, reverse=True):
            self._by_initial.setdefault(symbol[0], []).append(symbol)

    def split(self, text: str) -> list[str]:
        return self.settled(text, is_whole=True)[0]

    def settled(self, text: str, is_whole: bool = False) -> tuple[list[str], str]:
        """The symbols that no further text could change, and the rest."""
        symbols: list[str] = []
        at = 0
        while at < len(text):
            symbol = text[at]
            for each in self._by_initial.get(symbol, ()):
                if text.startswith(each, at):
                    symbol = each
                    break
                if not is_whole and len(text) - at < len(each) and each.startswith(text[at:]):
                    return symbols, text[at:]
            at += len(symbol)
            # Sentences come with their accents composed, but a network may read an accent by itself.
            is_apart = self._has_accents and symbol not in self._symbols
            if is_apart and self._symbols.issuperset(parts := unicodedata.normalize("NFD", symbol)):
                symbols += parts
            else:
                symbols.append(symbol)
        return symbols, ""

    def split_again(self, graph: Graph, whole: Collection[str] = ()) -> Graph:
        """The same texts in this network's symbols. Those in `whole` stay as they are."""

        def moves(node: _Node) -> Iterator[tuple[str, _Node]]:
            at, due, rest = node
            if due:
                yield due[0], (at, due[1:], rest)
                return
            if at in graph.ends:
                yield EPSILON, (-1, tuple(self.split(rest)), "")
            for symbol, target in graph.arcs[at] if at >= 0 else ():
                symbols, left = (
                    ([*self.split(rest), symbol], "") if symbol in whole else self.settled(rest + symbol)
                )
                yield symbols[0] if symbols else EPSILON, (target, tuple(symbols[1:]), left)

        start: _Node = 0, (), ""
        return explore(start, moves, lambda node: node[0] < 0 and not node[1])
