"""The ways to take a word for an entry with affixes, those that the parser rules out among them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from subg.formalisms.hpsg.parsing.lookup import Form
from subg.formalisms.hpsg.parsing.rules import Lexeme, Rules
from subg.formalisms.hpsg.parsing.words import Words
from subg.formalisms.hpsg.workbench.phrases import Phrase, mother, word
from subg.support.limits import check_time

_MOST_STRIPPED = 400
_MOST_CHAINS = 12
_MOST_IN_A_STAGE = 40


class Chain(NamedTuple):
    stem: str
    rules: tuple[int, ...]
    """From the stem outwards."""
    blocked: tuple[int, str] | None
    """A rule and a form for which an irregular form takes the place of the regular one."""


class Stage(NamedTuple):
    """What entries have become after some rules of a chain, and any rules without an affix."""

    phrases: list[Phrase]
    chain: Chain
    done: int

    @property
    def next(self) -> int | None:
        return self.chain.rules[self.done] if self.done < len(self.chain.rules) else None


class Inflection:
    def __init__(self, rules: Rules, words: Words, index: Mapping[str, list[int]]) -> None:
        self._rules, self._morphology, self._index = rules, words.morphology, index
        self._plain = words.affixless

    def stripped(self, surface: str) -> list[Chain]:
        """The shortest first, whether or not an entry has the stem."""
        chains = [Chain(surface.lower(), (), None)]
        for chain in islice(chains, _MOST_STRIPPED):
            allowed = self._morphology.undo(chain.stem)
            for rule, stem in dict.fromkeys([*allowed, *self._morphology.undo_regular(chain.stem)]):
                blocked = chain.blocked or (None if (rule, stem) in allowed else (rule, stem))
                chains.append(Chain(stem, (rule, *chain.rules), blocked))
            if len(chains) > _MOST_STRIPPED:
                break
        return chains

    def chains(self, surface: str) -> list[Chain]:
        return [each for each in self.stripped(surface) if each.stem in self._index][:_MOST_CHAINS]

    def lexemes(self, stem: str, row: Sequence[Form]) -> list[Lexeme]:
        tokens = tuple(each.structure for each in row if each.structure)
        return [Lexeme(each, tokens) for each in self._index[stem]]

    def stages(self, chain: Chain, row: Sequence[Form]) -> list[Stage]:
        """As far as the chain's rules apply."""
        words = (word(self._rules, each, row[0].start, row[-1].end) for each in self.lexemes(chain.stem, row))
        phrases = [each for each in words if each.item]
        found: list[Stage] = []
        while phrases:
            found.append(
                stage := Stage(list(islice(self._closed(phrases), _MOST_IN_A_STAGE)), chain, len(found))
            )
            if stage.next is None:
                break
            phrases = list(filter(None, (mother(self._rules, stage.next, [each]) for each in stage.phrases)))
        return found

    def _closed(self, phrases: list[Phrase]) -> Iterator[Phrase]:
        seen = set()
        for phrase in phrases:
            check_time()
            if phrase.item not in seen:
                seen.add(phrase.item)
                yield phrase
                fitting = self._rules.unary(phrase.item, self._plain)
                phrases += filter(None, (mother(self._rules, rule, [phrase]) for rule, _ in fitting))
