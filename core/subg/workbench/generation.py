"""Random sentences that a grammar accepts.

Drawing trees from the top down and unifying afterwards almost never succeeds with a tight grammar. So phrases
are grown from the bottom up, by the parser's own engine, and only those that unify are built on.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from subg.chart.engine import Complete, Engine, Move, Partial
from subg.chart.parser import Grammar
from subg.errors import LimitError

Words = tuple[str, ...]

_KEPT = 150
"""Phrases of each category."""
_WORDS_DRAWN = 400
_TRIES_PER_DAUGHTER = 8
_WARM_UP = 1500
_PATIENCE = 30_000
"""Attempts in a row that find nothing new."""


def generate(
    grammar: Grammar, *, root: str | None = None, max_words: int = 12, seed: int = 0
) -> Iterator[str]:
    """Distinct sentences, until no more can be found."""
    grammar._check_root(root)
    root = root or grammar.root
    generator = _Generator(grammar, random.Random(seed), max_words)
    for _ in range(_WARM_UP):
        generator.grow()
    seen: set[Words] = set()
    idle = 0
    while (idle := idle + 1) < _PATIENCE:
        generator.grow()
        if idle % 10 or root not in generator.phrases:
            continue
        item, words = generator.random.choice(generator.phrases[root])
        if words and words not in seen and generator.engine.accept(item):
            seen.add(words)
            # Some no-goods are judged only by inference, so the parser has the last word.
            if grammar.parse(words, root=root).status == "ok":
                idle = 0
                yield " ".join(words)


class _Generator:
    def __init__(self, grammar: Grammar, generator: random.Random, max_words: int) -> None:
        self.engine: Engine = grammar._grower()
        self.random = generator
        self.max_words = max_words
        self.phrases: dict[str, list[tuple[Complete, Words]]] = {}
        vocabulary = grammar._vocabulary
        words = list(dict.fromkeys(vocabulary))
        generator.shuffle(words)
        drawn: dict[str, int] = {}
        for word in words[: 20 * _WORDS_DRAWN]:
            for entry in (
                *vocabulary.lexicon.get(word, ()),
                *filter(None, [vocabulary._terminals.get(word)]),
            ):
                drawn[entry.category] = drawn.get(entry.category, 0) + 1
                if not entry.analysed and drawn[entry.category] <= _WORDS_DRAWN:
                    self._keep(
                        self.engine.word(entry, entry.category, word, 0), tuple(word.split(" ")), force=True
                    )
        self._keep(self.engine.finish(self.engine.start), (), force=True)
        self.lexical = {category: len(found) for category, found in self.phrases.items()}

    def _keep(self, moves: Sequence[Move], words: Words, force: bool = False) -> None:
        for move in moves:
            found = self.phrases.setdefault(move.item.category, [])
            fixed = 0 if force else self.lexical.get(move.item.category, 0)
            if (move.item, words) in found:
                continue
            if force or len(found) < fixed + _KEPT:
                found.append((move.item, words))
            else:
                found[self.random.randrange(fixed, len(found))] = move.item, words

    def grow(self) -> None:
        """Follow one rule for as long as daughters can be found, keeping each phrase that it completes."""
        partial, words = self.engine.start, tuple[str, ...]()
        try:
            for _ in range(2 * self.max_words):
                if (step := self._extend(partial, self.max_words - len(words))) is None:
                    return
                partial, words = step[0], words + step[1]
                if partial.endings is None:
                    partial.endings = self.engine.finish(partial)
                self._keep(partial.endings, words)
                if partial.endings and self.random.random() < 0.3:
                    return
        except LimitError:
            return

    def _extend(self, partial: Partial, room: int) -> tuple[Partial, Words] | None:
        categories = [each for each in partial.wants if each in self.phrases]
        for _ in range(_TRIES_PER_DAUGHTER if categories else 0):
            # The shorter of two, or long phrases would soon crowd out all others.
            pool = self.phrases[self.random.choice(categories)]
            item, words = min(self.random.choices(pool, k=2), key=lambda phrase: len(phrase[1]))
            if len(words) <= room:
                if item not in partial.moves:
                    partial.moves[item] = self.engine.extend(partial, item)
                if moves := partial.moves[item]:
                    return self.random.choice(moves).item, words
        return None
