"""A cascade of transducers as a tokenizer, whose output is divided at token boundaries."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

import subg
from subg_plugins.transducers.graphs import Graph, Lister, TooMany, explore
from subg_plugins.transducers.lookup import Transducer
from subg_plugins.transducers.network import EPSILON, UNKNOWN
from subg_plugins.transducers.symbols import BOUNDARIES

_SPACE = " "
"""As a boundary, it stands for all white space."""
_END = -1

_Gap = tuple[int, bool, str]
"""A node, whether a token has begun, and the white space that is held back until another letter comes."""


class Tokenizer:
    def __init__(self, *cascade: Transducer) -> None:
        self._cascade = cascade
        self._boundaries = [_boundary(each) for each in cascade]

    def then(self, other: object) -> Tokenizer | None:
        return Tokenizer(*self._cascade, *other._cascade) if isinstance(other, Tokenizer) else None  # noqa: SLF001

    def __call__(self, sentence: str) -> subg.TokenLattice:
        return self._lattice(sentence, repr(sentence[:40]))

    def follow(
        self, arcs: Iterable[tuple[Hashable, Hashable, str]], start: Hashable, ends: Iterable[Hashable]
    ) -> subg.TokenLattice:
        """Tokenize the ways of a lattice, each with spaces between its tokens."""
        leaving: dict[Hashable, list[tuple[str, tuple[Hashable, str]]]] = {}
        for source, target, token in arcs:
            leaving.setdefault(source, []).append((token, (target, _SPACE)))
        finals = set(ends)
        graph = explore(
            (start, ""),
            lambda node: [(node[1] + token, target) for token, target in leaving.get(node[0], ())],
            lambda node: node[0] in finals,
        )
        return self._lattice(graph, "this sentence")

    def _lattice(self, given: str | Graph, what: str) -> subg.TokenLattice:
        transducer, boundary = self._cascade[0], self._boundaries[0]
        try:
            graph = transducer.apply(given)
            for transducer, own in zip(self._cascade[1:], self._boundaries[1:], strict=True):
                graph, boundary = _passed_on(graph, boundary, transducer, own)
            return subg.TokenLattice(_tokens(graph, boundary), 0, [_END])
        except TooMany as error:
            raise subg.LimitError(f"the tokenizer {transducer.name} {error} for {what}") from None


def _boundary(transducer: Transducer) -> str:
    """An `@` or a newline that is only ever copied is a letter or white space like any other."""
    written = {written for read, written in transducer.pairs if read != written or written == "TB"}
    return next((each for each in BOUNDARIES if each in written), _SPACE)


def _is_boundary(symbol: str, boundary: str) -> bool:
    return symbol.isspace() if boundary == _SPACE else symbol == boundary


def _passed_on(graph: Graph, boundary: str, transducer: Transducer, own: str) -> tuple[Graph, str]:
    """What the transducer makes of the tokens, and what then marks their boundaries."""
    # One that knows neither a space nor the boundary treats both alike, so it need not be given spaces.
    is_blind = (
        own == _SPACE and UNKNOWN in transducer.reads and transducer.alphabet.isdisjoint((boundary, _SPACE))
    )
    if boundary != _SPACE and (boundary in transducer.reads or is_blind):
        is_kept = own == _SPACE and (is_blind or (boundary, boundary) in transducer.pairs)
        return transducer.apply(graph, [boundary]), boundary if is_kept else own
    if boundary == _SPACE and (found := transducer.apply(graph)).ends:
        return found, own
    return transducer.apply(_spaced(graph, boundary)), own


def _spaced(graph: Graph, boundary: str) -> Graph:
    """With one space between two tokens, and none around them."""

    def moves(node: _Gap) -> Iterator[tuple[str, _Gap]]:
        at, is_begun, gap = node
        for symbol, target in graph.arcs[at]:
            if not symbol:
                yield EPSILON, (target, is_begun, gap)
            elif symbol == boundary or symbol.isspace():
                yield EPSILON, (target, is_begun, _SPACE if is_begun else "")
            else:
                yield gap + symbol, (target, True, "")

    start: _Gap = 0, False, ""
    return explore(start, moves, lambda node: node[0] in graph.ends)


def _tokens(graph: Graph, boundary: str) -> Iterator[tuple[int, int, str]]:
    """The arcs of a lattice, whose places are the nodes that follow a boundary."""
    lister = Lister(graph, lambda symbol: _is_boundary(symbol, boundary))
    places, seen = [0], {0}
    for place in places:
        for symbols, is_end, stops in lister.strings(place):
            token = "".join(symbols)
            yield from ((place, target, token) for target in [*stops, *[_END] * is_end])
            places += (each for each in stops if each not in seen)
            seen.update(stops)
