"""Growing random phrases from the words up. They are restricted, so the parser must judge each sentence."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from functools import lru_cache
from random import Random

from subg.formalisms.hpsg.kernels.steps import RESTRICTING
from subg.formalisms.hpsg.parsing.morphology import Morphology
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.formalisms.hpsg.tdl.compiled import ENTRY

_ENTRIES_OF_A_TYPE = 20
_SPELLINGS_OF_AN_ITEM = 12
_MOST_ITEMS = 20_000
_TRIES = 6

_Sign = tuple[int, bool]
"""An item, and whether it is a word."""


class Grower:
    """Its rules must have a heap to themselves, since a parse may forget all items."""

    def __init__(self, rules: Rules, morphology: Morphology, roots: Sequence[int], random: Random) -> None:
        self._rules, self._morphology, self._roots, self._random = rules, morphology, roots, random
        self._apply = lru_cache(_MOST_ITEMS)(
            lambda rule, *row: rules.apply(rule, [item for item, _ in row], RESTRICTING)
        )
        self._texts: dict[_Sign, list[str]] = {}
        self._signs: list[_Sign] = []
        self._keys: dict[int, list[_Sign]] = {}
        """For each rule and root, what can be its key daughter."""
        by_type: dict[str, list[int]] = {}
        for each in (each for each in rules.grammar.having(ENTRY) if rules.grammar.stems[each]):
            by_type.setdefault(rules.grammar.instance(each).type, []).append(each)
        # A grammar with few lexical types says more in its entries.
        most = max(_ENTRIES_OF_A_TYPE, 2000 // max(len(by_type), 1))
        for entries in by_type.values():
            for each in random.sample(entries, min(len(entries), most)):
                self._keep((rules.lexeme_item(Lexeme(each), RESTRICTING), True), rules.grammar.stems[each])

    def _keep(self, sign: _Sign, text: str) -> None:
        if sign not in self._texts:
            if len(self._signs) == _MOST_ITEMS:
                return
            self._texts[sign] = []
            self._signs.append(sign)
            lexical = self._rules.lexical
            takers = [*range(lexical.start), *(lexical if sign[1] else ()), *self._roots]
            for rule, _ in self._rules.unary(sign[0], array("i", takers)):
                self._keys.setdefault(rule, []).append(sign)
        if text not in (texts := self._texts[sign]):
            texts.append(text)
            if len(texts) > _SPELLINGS_OF_AN_ITEM and not sign[1]:
                del texts[self._random.randrange(len(texts))]

    def _early(self, signs: list[_Sign]) -> _Sign:
        """The earlier of two, or long phrases would soon crowd out all others."""
        return signs[min(self._random.randrange(len(signs)), self._random.randrange(len(signs)))]

    def sentences(self, max_words: int) -> Iterator[str]:
        """One for each attempt, without end. Most are empty."""
        while self._keys:
            number = self._random.choice(list(self._keys))
            if self._rules.all[number].arity:
                self._grow(number, max_words)
                yield ""
            else:
                text = self._random.choice(self._texts[self._random.choice(self._keys[number])])
                yield text if text.count(" ") < max_words else ""

    def _grow(self, number: int, max_words: int) -> None:
        rule = self._rules.all[number]
        for _ in range(_TRIES):
            row = [
                self._early(self._keys[number] if place == rule.key else self._signs)
                for place in range(rule.arity)
            ]
            text = " ".join(self._random.choice(self._texts[each]) for each in row)
            if number in self._morphology.rules:
                text = self._random.choice(self._morphology.inflect(number, text) or [""])
            if text and text.count(" ") < max_words and (item := self._apply(number, *row)) > 0:
                self._keep((item, number in self._rules.lexical), text)
                return
