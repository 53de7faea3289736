"""Random sentences that a grammar accepts.

Drawing trees from the top down and unifying afterwards almost never succeeds with a tight grammar. So phrases
are grown from the bottom up, by the parser's own engine, and only those that unify are built on.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from subg.chart.engine import Complete, Engine, Move, Partial
from subg.chart.interface import Input, Parser
from subg.chart.tokens import Token, Tokens, packed_ways
from subg.support.errors import LimitError
from subg.support.limits import timed

Words = tuple[str, ...]
_Phrase = tuple[Complete, Words]

_KEPT = 150
"""Phrases of each category."""
_WORDS_DRAWN = 400
_TRIES_PER_DAUGHTER = 8
_WARM_UP = 1500
_PATIENCE = 30_000
"""Attempts in a row that find nothing new."""
_GROWN_PER_TRY = 10
_MENDING = 0.1
"""The share of attempts that build on flawed phrases. It rises for as long as nothing new is found."""


def generate(parser: Parser, root: str, max_words: int, seed: int) -> Iterator[str]:
    """Distinct sentences, until no more can be found."""
    if not parser.has_backbone:
        yield from _judged(parser, root, parser.proposals(root, max_words, random.Random(seed)))
        return
    generator = _Generator(parser, random.Random(seed), max_words)
    for _ in range(_WARM_UP):
        generator.grow()
    seen: set[Words] = set()
    idle = 0
    while (idle := idle + 1) < _PATIENCE:
        generator.grow(_MENDING + (1 - 2 * _MENDING) * idle / _PATIENCE)
        if idle % _GROWN_PER_TRY or (phrase := generator.sentence(root)) is None:
            continue
        item, words = phrase
        if words and words not in seen and generator.is_accepted(item):
            seen.add(words)
            # Precedence and some no-goods are not judged while phrases grow, so the parser has the last word.
            if _is_parsed(Input(parser, Tokens.of(list(map(Token, words))), root)):
                idle = 0
                yield " ".join(words)


def _judged(parser: Parser, root: str, proposals: Iterable[str]) -> Iterator[str]:
    seen, idle = {""}, 0
    for sentence in islice(proposals, 5 * _WARM_UP, None):
        if (idle := idle + 1) >= _PATIENCE:
            return
        if sentence in seen:
            continue
        seen.add(sentence)
        tokens = packed_ways(parser.tokenizer(sentence)) if parser.tokenizer else None
        with suppress(LimitError):
            if _is_parsed(Input(parser, tokens or parser.vocabulary.split(sentence, False), root)):
                idle = 0
                yield sentence


def _is_parsed(input: Input) -> bool:
    with timed(input.parser.limits):
        parsed = input.parser.parse(input)
        return bool(parsed.packed) and not parsed.in_fragments


class _Pool:
    """Some phrases of each category. Its words stay, and newer phrases replace others at random."""

    def __init__(self, generator: random.Random) -> None:
        self.random = generator
        self.phrases: dict[str, list[_Phrase]] = {}
        self.lexical: dict[str, int] = {}

    def add(self, phrase: _Phrase, is_word: bool) -> None:
        category = phrase[0].category
        found, fixed = self.phrases.setdefault(category, []), self.lexical.get(category, 0)
        if phrase in found:
            return
        self.lexical[category] = fixed + is_word
        if len(found) < fixed + _KEPT:
            found.append(phrase)
        else:
            found[self.random.randrange(fixed, len(found))] = phrase


class _Generator:
    def __init__(self, parser: Parser, generator: random.Random, max_words: int) -> None:
        self.engine: Engine = parser.grower()
        self.random = generator
        self.max_words = max_words
        # Few flawed phrases are ever mended, so they are kept where they cannot crowd out the others.
        self.sound, self.flawed = _Pool(generator), _Pool(generator)
        vocabulary = parser.vocabulary
        words = list(dict.fromkeys(filter(None, vocabulary)))
        generator.shuffle(words)
        drawn: dict[str, int] = {}
        for word in words[: 20 * _WORDS_DRAWN]:
            for entry in (
                *vocabulary.lexicon.get(word, ()),
                *filter(None, [vocabulary.terminals.get(word)]),
            ):
                drawn[entry.category] = drawn.get(entry.category, 0) + 1
                if not entry.analysed and drawn[entry.category] <= _WORDS_DRAWN:
                    moves = self.engine.word(entry, entry.category, word, 0)
                    self._keep(moves, tuple(word.split(" ")), is_word=True)
        self._keep(self.engine.finish(self.engine.start), (), is_word=True)

    def _keep(self, moves: Sequence[Move], words: Words, is_word: bool = False) -> None:
        for move in moves:
            pool = self.flawed if self.engine.is_flawed(move.item) else self.sound
            pool.add((move.item, words), is_word)

    def sentence(self, root: str) -> _Phrase | None:
        found = self._phrases(root, mends=self.random.random() < _MENDING or root not in self.sound.phrases)
        return self.random.choice(found) if found else None

    def is_accepted(self, item: Complete) -> bool:
        try:
            return bool(self.engine.accept(item))
        except LimitError:
            return False

    def _phrases(self, category: str, mends: bool) -> list[_Phrase]:
        sound, flawed = self.sound.phrases.get(category, []), self.flawed.phrases.get(category)
        return flawed if mends and flawed and (not sound or self.random.random() < 0.5) else sound

    def grow(self, mending: float = _MENDING) -> None:
        """Follow one rule for as long as daughters can be found, keeping each phrase that it completes.

        `mending` is the chance that it builds on flawed phrases too.
        """
        partial, words = self.engine.start, tuple[str, ...]()
        mends = self.random.random() < mending
        try:
            for _ in range(2 * self.max_words):
                if (step := self._extend(partial, self.max_words - len(words), mends)) is None:
                    return
                partial, words = step[0], words + step[1]
                if partial.endings is None:
                    partial.endings = self.engine.finish(partial)
                self._keep(partial.endings, words)
                if partial.endings and self.random.random() < 0.3:
                    return
        except LimitError:
            return

    def _extend(self, partial: Partial, room: int, mends: bool) -> tuple[Partial, Words] | None:
        categories = [
            each
            for each in partial.wants
            if each in self.sound.phrases or (mends and each in self.flawed.phrases)
        ]
        for _ in range(_TRIES_PER_DAUGHTER if categories else 0):
            # The shorter of two, or long phrases would soon crowd out all others.
            pool = self._phrases(self.random.choice(categories), mends)
            item, words = min(self.random.choices(pool, k=2), key=lambda phrase: len(phrase[1]))
            if len(words) <= room:
                if item not in partial.moves:
                    partial.moves[item] = self.engine.extend(partial, item)
                if moves := [
                    each for each in partial.moves[item] if mends or not self.engine.is_flawed(each.item)
                ]:
                    return self.random.choice(moves).item, words
        return None
