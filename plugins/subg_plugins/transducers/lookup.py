"""Applying networks to the surface side, as flookup and hfst-lookup do."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from subg_plugins.transducers.flags import Settings, flag_of, obey
from subg_plugins.transducers.graphs import Graph, chain, explore, union
from subg_plugins.transducers.network import EPSILON, IDENTITY, UNKNOWN, Network
from subg_plugins.transducers.splitting import Splitter

_Node = tuple[int, int, Settings]
"""A node of the input, a state of the network, and what the flags have set."""
_Arcs = dict[str, list[tuple[int, int]]]
"""For each symbol that a state reads, the labels and targets of its arcs."""

# A state with this many arcs that read nothing has them indexed by what can be read next.
_MANY = 8
_FURTHEST = 300


class Lookup:
    """One network, with one of its sides as the surface."""

    def __init__(self, network: Network, surface: str, unsplit: Collection[str] = ()) -> None:
        """A text is not searched for the symbols in `unsplit`, unless some arc reads them."""
        self._network = network
        self._is_hfst = network.tool.startswith("hfst")
        self.pairs = [pair if surface == "upper" else pair[::-1] for pair in network.pairs]
        # Only a flag on the side that is read is obeyed, and none is written.
        self._flags = [flag_of(read) for read, _ in self.pairs]
        self._keys = [
            EPSILON if flag else UNKNOWN if read == IDENTITY else read
            for (read, _), flag in zip(self.pairs, self._flags, strict=True)
        ]
        self._written = [self._output(*pair) for pair in self.pairs]
        self.reads = frozenset(self._keys) - {EPSILON}
        self.alphabet = frozenset(network.alphabet)
        self._known = self.reads if network.tool == "hfst-ol" else self.alphabet
        searched = self.alphabet.difference(unsplit) if network.tool == "foma" else ()
        self.splitter = Splitter(self.reads.union(searched) - {UNKNOWN})
        self._arcs: dict[int, _Arcs] = {}
        self._ahead: dict[int, dict[str | None, list[int]]] = {}

    def _output(self, read: str, written: str) -> str | None:
        """None for the symbol that was read. Where any unknown symbol would do, each tool has a stand-in."""
        if written not in (IDENTITY, UNKNOWN):
            return EPSILON if flag_of(written) else written
        return None if written == IDENTITY or (self._is_hfst and read) else "?"

    def _leaving(self, state: int) -> _Arcs:
        """Made when first needed, since a sentence visits few of the states."""
        network = self._network
        arcs: _Arcs = {}
        for arc in range(network.first[state], network.first[state + 1]):
            label = network.labels[arc]
            arcs.setdefault(self._keys[label], []).append((label, network.targets[arc]))
        self._arcs[state] = arcs
        return arcs

    def _key(self, symbol: str) -> str:
        return symbol if symbol in (self._known if len(symbol) == 1 else self.alphabet) else UNKNOWN

    def _next_symbols(self, start: int) -> set[str | None]:
        """All that can be read first from a state, whatever the flags. EPSILON is the end, and None is anything."""
        network = self._network
        found: set[str | None] = set()
        states, seen = [start], {start}
        for state in states:
            if len(states) > _FURTHEST:
                return {None}
            if network.finals[state]:
                found.add(EPSILON)
            for arc in range(network.first[state], network.first[state + 1]):
                if key := self._keys[network.labels[arc]]:
                    found.add(key)
                elif network.targets[arc] not in seen:
                    seen.add(network.targets[arc])
                    states.append(network.targets[arc])
        return found

    def _promising(
        self, state: int, silent: list[tuple[int, int]], graph: Graph, at: int
    ) -> list[tuple[int, int]]:
        """The arcs that read nothing, less some after which the input could neither go on nor end."""
        if not all(symbol for symbol, _ in graph.arcs[at]):
            return silent
        if state not in self._ahead:
            index: dict[str | None, list[int]] = {}
            for place, (_, target) in enumerate(silent):
                for each in self._next_symbols(target):
                    index.setdefault(each, []).append(place)
            self._ahead[state] = index
        keys = [None, *(self._key(symbol) for symbol, _ in graph.arcs[at]), *[EPSILON] * (at in graph.ends)]
        return [
            silent[each]
            for each in sorted({each for key in keys for each in self._ahead[state].get(key, ())})
        ]

    def apply(self, graph: Graph, is_prefix: bool = False) -> Graph:
        """All that is written for a graph of this network's symbols. A prefix may end in any state."""

        def moves(node: _Node) -> Iterator[tuple[str, _Node]]:
            at, state, settings = node
            arcs = self._arcs.get(state) or self._leaving(state)
            silent = arcs.get(EPSILON, [])
            for label, target in self._promising(state, silent, graph, at) if len(silent) > _MANY else silent:
                flag = self._flags[label]
                if (after := obey(flag, settings, self._is_hfst) if flag else settings) is not None:
                    yield self._written[label] or EPSILON, (at, target, after)
            for symbol, further in graph.arcs[at]:
                if not symbol:
                    yield EPSILON, (further, state, settings)
                    continue
                for label, target in arcs.get(self._key(symbol), ()):
                    written = self._written[label]
                    yield symbol if written is None else written, (further, target, settings)

        finals = self._network.finals
        start: _Node = 0, 0, frozenset()
        return explore(
            start, moves, lambda node: node[0] in graph.ends and (is_prefix or finals[node[1]] > 0)
        )


class Transducer:
    """The networks of one file. Each reads the input, or in a cascade each reads the output of the one before."""

    def __init__(
        self, name: str, members: Sequence[Lookup], is_cascade: bool, kept: Collection[str] = ()
    ) -> None:
        """The symbols in `kept` pass whole from one member to the next."""
        self._kept = kept
        self.name = name
        self._first, self._later = (members[:1], members[1:]) if is_cascade else (members, ())
        self.reads = frozenset(symbol for each in self._first for symbol in each.reads)
        self.alphabet = frozenset(symbol for each in members for symbol in each.alphabet)
        self.pairs = {pair for each in members for pair in each.pairs}
        self.is_cascade = bool(self._later)

    def apply(self, given: str | Graph, whole: Collection[str] = ()) -> Graph:
        """The symbols in `whole` are passed on as they are. All others are text, which is split again."""
        graph = union([each.apply(_split(each.splitter, given, whole)) for each in self._first])
        for each in self._later:
            graph = each.apply(each.splitter.split_again(graph, {*whole, *self._kept}))
        return graph

    def begins(self, text: str) -> bool:
        """False only if nothing that begins with the text is accepted."""
        return any(
            each.apply(chain(each.splitter.settled(text)[0]), is_prefix=True).ends for each in self._first
        )


def _split(splitter: Splitter, given: str | Graph, whole: Collection[str]) -> Graph:
    return chain(splitter.split(given)) if isinstance(given, str) else splitter.split_again(given, whole)
