"""Tokenizers or analyzers in a row, of which each reads the results of the one before."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice

from subg.chart.tokens import TokenLattice
from subg.grammar.stages import FileStage, Stage
from subg.support.errors import LimitError
from subg.support.limits import check_time

_MOST_LISTED = 100_000


class AnalyzerCascade:
    def __init__(self, stages: Sequence[FileStage]) -> None:
        self._stages = stages
        if begins := getattr(stages[0], "begins", None):
            self.begins = begins

    def __call__(self, token: str) -> list[Sequence[str]]:
        return _through(self._stages[1:], list(self._stages[0](token)))

    def follow(self, morphemes: Sequence[str]) -> list[Sequence[str]]:
        """Begin with stems and tags in place of a token."""
        return _through(self._stages, [morphemes])


def _through(stages: Sequence[FileStage], analyses: list[Sequence[str]]) -> list[Sequence[str]]:
    for stage in stages:
        found: dict[tuple[str, ...], Sequence[str]] = {}
        for analysis in analyses:
            check_time()
            for each in stage.follow(analysis) if stage.follow else stage("".join(analysis)):
                found.setdefault(tuple(each), each)
        analyses = list(found.values())
    return analyses


def tokenizer_cascade(stages: Sequence[FileStage]) -> Stage:
    joined = [stages[0]]
    for stage in stages[1:]:
        joined[-1:] = [both] if (both := joined[-1].then(stage)) else [joined[-1], stage]

    def tokenize(sentence: str) -> Iterable[Sequence[str]]:
        ways = joined[0](sentence)
        for stage in joined[1:]:
            if stage.follow and isinstance(ways, TokenLattice):
                ways = stage.follow(list(_arcs(ways)), 0, sorted(ways.automaton.finals))
            else:
                ways = _union([stage(text) for text in _listed(ways, stage.name)])
        return ways

    return tokenize


def _listed(ways: Iterable[Sequence[str]], name: str) -> Iterator[str]:
    texts = [" ".join(way) for way in islice(ways, _MOST_LISTED + 1)]
    if len(texts) > _MOST_LISTED:
        raise LimitError(
            f"the tokenizer {name} would have to read more than {_MOST_LISTED:,} ways to split this sentence",
            hint="put it before the transducers of its cascade",
        )
    for text in dict.fromkeys(texts):
        check_time()
        yield text


def _arcs(lattice: TokenLattice) -> Iterator[tuple[int, int, str]]:
    for source, leaving in enumerate(lattice.automaton.arcs):
        yield from ((source, target, token) for token, target in leaving)


def _union(results: Sequence[Iterable[Sequence[str]]]) -> Iterable[Sequence[str]]:
    if not any(isinstance(each, TokenLattice) for each in results):
        return [way for each in results for way in each]
    arcs: list[tuple[Hashable, Hashable, str]] = []
    ends: list[Hashable] = []
    for number, result in enumerate(results):
        if isinstance(result, TokenLattice):
            arcs.append((None, (number, 0), ""))
            arcs += (((number, source), (number, target), token) for source, target, token in _arcs(result))
            ends += ((number, end) for end in result.automaton.finals)
            continue
        for row, way in enumerate(result):
            arcs.append((None, (number, row, 0), ""))
            arcs += (((number, row, at), (number, row, at + 1), token) for at, token in enumerate(way))
            ends.append((number, row, len(way)))
    return TokenLattice(arcs, None, ends)
