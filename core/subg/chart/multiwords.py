"""Runs of tokens that the morphology analyses as one word."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple, Protocol

from subg.chart.tokens import Token, Tokens
from subg.support.limits import check_time, enforce, in_force

Analysis = tuple[str, ...]
Analyzer = Callable[[str], Iterable[Sequence[str]]]

PREFER = "+Prefer"
"""No grammar sees this tag. It says that the words of a multiword are not to be read one by one."""

# An analyzer that cannot say which texts begin a word is asked about runs up to this length.
_LONGEST_BLIND = 8
# A joiner is given the analyses of up to this many tokens, with a tag between them.
_LONGEST_JOINED = 4
_BETWEEN = "+Token"


class Joiner(Protocol):
    """What the MULTIWORD subsection names. It reads text as an analyzer does, and `follow` reads an analysis."""

    def __call__(self, text: str, /) -> Iterable[Sequence[str]]: ...

    def follow(self, morphemes: Sequence[str], /) -> Iterable[Sequence[str]]: ...


class Multiwords(NamedTuple):
    """Where multiwords come from. The first two have the tags to add to their analyses, or None if they are off."""

    analyzer: Analysis | None = None
    lexicon: Analysis | None = None
    joiners: Sequence[Joiner] = ()


class Run(NamedTuple):
    """Tokens in a row, with the states before, between and after them."""

    tokens: tuple[Token, ...]
    states: tuple[int, ...]

    @property
    def text(self) -> str:
        return " ".join(token.text for token in self.tokens)

    def arcs(self) -> Iterator[tuple[int, Token, int]]:
        return zip(self.states, self.tokens, self.states[1:], strict=False)


def runs(tokens: Tokens, goes_on: Callable[[Run], bool]) -> Iterator[Run]:
    """Each token, and each longer run that can be reached by going on. Those from one state come together."""
    limits = in_force()
    for state, leaving in enumerate(tokens.arcs):
        found = [Run((token,), (state, target)) for token, target in leaving]
        for run in found:
            yield run
            if goes_on(run):
                onward = tokens.arcs[run.states[-1]]
                found += [Run((*run.tokens, token), (*run.states, target)) for token, target in onward]
                enforce(limits, "edges", len(found), "the number of runs of tokens that might be one word")
                check_time()


class Finder:
    def __init__(self, sources: Multiwords, analyze: Analyzer, headwords: Collection[str]) -> None:
        self._sources = sources
        self._analyze = analyze
        self._headwords = headwords

    @cached_property
    def _beginnings(self) -> set[str]:
        return beginnings(self._headwords)

    def find(self, tokens: Tokens, ignore_case: bool) -> dict[Run, list[Analysis]]:
        found: dict[Run, list[Analysis]] = {}

        def search(begins: Callable[[str, int], bool], analyze: Analyzer, tags: Analysis) -> None:
            for run in runs(
                tokens,
                lambda run: any(begins(each, len(run.tokens)) for each in _cased(run.text, ignore_case)),
            ):
                for analysis in analyses_of(analyze, run.text, ignore_case) if len(run.tokens) > 1 else ():
                    found.setdefault(run, []).extend(map(tuple, self.rewritten((*analysis, *tags))))

        if self._sources.analyzer is not None:
            search(partial(_begins, self._analyze), self._analyze, self._sources.analyzer)
        if self._sources.lexicon is not None:
            search(lambda text, _: text in self._beginnings, self._as_headword, self._sources.lexicon)
        for joiner in self._sources.joiners:
            # One that copies whatever it is given would take every run for the beginning of a word.
            copies = bool(list(joiner("\N{SNOWMAN}")))
            search(partial(_begins, joiner) if not copies else lambda *_: False, joiner, ())
            for run in runs(tokens, lambda run: len(run.tokens) < _LONGEST_JOINED):
                for analysis in self._joined(joiner, run, ignore_case) if len(run.tokens) > 1 else ():
                    found.setdefault(run, []).append(analysis)
        return found

    def _joined(self, joiner: Joiner, run: Run, ignore_case: bool) -> Iterator[Analysis]:
        for first, *others in product(
            *(analyses_of(self._analyze, each.text, ignore_case) for each in run.tokens)
        ):
            check_time()
            given = [*first, *(morpheme for each in others for morpheme in (_BETWEEN, *each))]
            yield from (tuple(each) for each in joiner.follow(given) if _BETWEEN not in each)

    def rewritten(self, analysis: Sequence[str]) -> Iterable[Sequence[str]]:
        """What the joiners make of one analysis. One that a joiner does not accept stays as it is."""
        found = [analysis]
        for joiner in self._sources.joiners:
            found = [each for one in found for each in list(joiner.follow(one)) or [one]]
        return found

    def _as_headword(self, text: str) -> list[Analysis]:
        """The last word is inflected, and the others stand as they are."""
        first, _, last = text.rpartition(" ")
        joined = ((f"{first} {stem}", *tags) for stem, *tags in filter(None, self._analyze(last)))
        return [each for each in joined if each[0] in self._headwords]


def _cased(text: str, ignore_case: bool) -> list[str]:
    others = (text.lower(), text.capitalize(), text.title(), text.upper()) if ignore_case else ()
    return list(dict.fromkeys([text, *others]))


def analyses_of(analyze: Analyzer, text: str, ignore_case: bool) -> list[Sequence[str]]:
    """Those of the first spelling that has any. An analyzer cannot list its words, so the usual cases are tried."""
    return next(filter(None, (list(analyze(each)) for each in _cased(text, ignore_case))), [])


def _begins(analyze: Analyzer, text: str, length: int) -> bool:
    begins = getattr(analyze, "begins", None)
    return bool(begins(f"{text} ")) if begins else length < _LONGEST_BLIND


def beginnings(headwords: Iterable[str]) -> set[str]:
    """The first words of each headword that has several."""
    return {
        word[:place] for word in headwords if " " in word for place, each in enumerate(word) if each == " "
    }


def preferred(candidates: Iterable[Run]) -> list[Run]:
    """Of two that overlap, the earlier wins, and then the longer. Otherwise no way through might be left."""
    kept: list[Run] = []
    for run in sorted(candidates, key=lambda run: (run.states[0], -run.states[-1])):
        span = run.states[0], run.states[-1]
        if not kept or span[0] >= kept[-1].states[-1] or span == (kept[-1].states[0], kept[-1].states[-1]):
            kept.append(run)
    return kept
