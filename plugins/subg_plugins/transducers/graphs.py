"""Sets of strings, packed as graphs. A transducer reads one and writes another, so nothing is listed between two."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import subg
from subg_plugins.transducers.network import EPSILON

N = TypeVar("N", bound=Hashable)

MOST_STEPS = 1_000_000


class Graph(NamedTuple):
    """Node 0 is the start. An arc is a symbol, which may be EPSILON, and a target. Each arc leads to an end."""

    arcs: Sequence[Sequence[tuple[str, int]]]
    ends: frozenset[int]


class TooMany(subg.LimitError):
    """The message goes on from the name of a transducer."""


def chain(symbols: Sequence[str]) -> Graph:
    arcs = [[(symbol, target)] for target, symbol in enumerate(symbols, 1)]
    return Graph([*arcs, []], frozenset({len(symbols)}))


def explore(start: N, moves: Callable[[N], Iterable[tuple[str, N]]], is_end: Callable[[N], bool]) -> Graph:
    """The graph of what `moves` reaches, without its dead ends."""
    numbers, nodes = {start: 0}, [start]
    arcs: list[list[tuple[str, int]]] = []
    sources: list[list[int]] = [[]]
    steps = 0
    for number, node in enumerate(nodes):
        arcs.append(leaving := [])
        for symbol, reached in moves(node):
            if (target := numbers.setdefault(reached, len(nodes))) == len(nodes):
                nodes.append(reached)
                sources.append([])
            leaving.append((symbol, target))
            sources[target].append(number)
        if (steps := steps + len(leaving)) > MOST_STEPS:
            raise TooMany(f"takes more than {MOST_STEPS:,} steps")
    stack = [number for number, node in enumerate(nodes) if is_end(node)]
    ends, live = frozenset(stack), set(stack)
    while stack:
        for source in sources[stack.pop()]:
            if source not in live:
                live.add(source)
                stack.append(source)
    return Graph([[arc for arc in leaving if arc[1] in live] for leaving in arcs], ends)


def union(graphs: Sequence[Graph]) -> Graph:
    if len(graphs) == 1:
        return graphs[0]
    starts: list[tuple[str, int]] = []
    arcs, ends = [starts], set[int]()
    for graph in graphs:
        starts.append((EPSILON, offset := len(arcs)))
        arcs += ([(symbol, offset + target) for symbol, target in leaving] for leaving in graph.arcs)
        ends.update(offset + end for end in graph.ends)
    return Graph(arcs, frozenset(ends))


class Lister:
    """Lists strings. It follows all the paths of a string at once, so their number does not matter."""

    def __init__(self, graph: Graph, is_stop: Callable[[str], bool] = lambda symbol: False) -> None:
        self._graph = graph
        self._is_stop = is_stop
        self._steps = 0
        self._known: dict[frozenset[int], tuple[bool, list[int], list[tuple[str, frozenset[int]]]]] = {}

    def strings(self, start: int = 0) -> Iterator[tuple[tuple[str, ...], bool, list[int]]]:
        """Each string up to a stop symbol or an end, whether it reaches an end, and the nodes after such stops."""
        stack = [(0, EPSILON, frozenset({start}))]
        symbols: list[str] = []
        path: dict[frozenset[int], None] = {}
        while stack:
            depth, symbol, nodes = stack.pop()
            while len(path) > depth:
                path.popitem()
            if nodes in path:  # The graph has no dead ends, so each turn of this cycle gives more strings.
                raise TooMany("has infinitely many results")
            path[nodes] = None
            symbols[depth:] = [symbol]
            if (self._steps + len(stack)) > MOST_STEPS:
                raise TooMany(f"takes more than {MOST_STEPS:,} steps")
            is_end, stops, moves = self._known.get(nodes) or self._leaving(nodes)
            self._steps += 1 + len(stops)
            if is_end or stops:
                yield tuple(symbols[1:]), is_end, stops
            stack += [(depth + 1, *move) for move in moves]

    def _leaving(self, nodes: frozenset[int]) -> tuple[bool, list[int], list[tuple[str, frozenset[int]]]]:
        closure, seen = list(nodes), set(nodes)
        targets: dict[str, set[int]] = {}
        for node in closure:
            for symbol, target in self._graph.arcs[node]:
                if symbol:
                    targets.setdefault(symbol, set()).add(target)
                elif target not in seen:
                    seen.add(target)
                    closure.append(target)
        self._steps += len(closure)
        stops = sorted({node for symbol, found in targets.items() if self._is_stop(symbol) for node in found})
        moves = [(symbol, frozenset(found)) for symbol, found in targets.items() if not self._is_stop(symbol)]
        self._known[nodes] = known = not seen.isdisjoint(self._graph.ends), stops, moves
        return known
