"""The tokens of a sentence, in each way that it can be split."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from subg.chart import automata
from subg.chart.automata import Automaton
from subg.support.arguments import wrong
from subg.support.errors import LimitError
from subg.support.files import normalize

_PUNCTUATION = frozenset('.,!?;:"()[]{}¿¡«»…。，！？')


class Token(NamedTuple):
    text: str
    tag: str | None = None

    def __str__(self) -> str:
        return self.text if self.tag is None else f"{self.text}/{self.tag}"


class Tokens(NamedTuple):
    """An acyclic automaton in which each way to split the sentence is one path, from the first state to the last."""

    arcs: Sequence[Sequence[tuple[Token, int]]]
    """Each leads to a later state."""
    first: Sequence[Token]
    """The way that stands for the sentence in messages."""

    @classmethod
    def of(cls, tokens: Sequence[Token]) -> Tokens:
        return cls([*([(token, end)] for end, token in enumerate(tokens, 1)), []], tokens)

    @property
    def is_ambiguous(self) -> bool:
        return sum(map(len, self.arcs)) > len(self.first)

    def depths(self) -> list[int]:
        """For each state, the most tokens that lead to it."""
        depths = [0] * len(self.arcs)
        for state, leaving in enumerate(self.arcs):
            for _, target in leaving:
                depths[target] = max(depths[target], depths[state] + 1)
        return depths


class TokenLattice:
    """Many ways to split a sentence, packed. Each is a path of arcs from `start` to one of `ends`.

    An arc is `(source, target, token)`. Any hashable values may name the places, and an empty token is skipped.
    Paths with the same tokens count as one. Iterating lists the ways.
    """

    def __init__(
        self, arcs: Iterable[tuple[Hashable, Hashable, str]], start: Hashable, ends: Iterable[Hashable]
    ) -> None:
        leaving: dict[Hashable, list[tuple[str, Hashable]]] = {}
        for arc in arcs:
            if not isinstance(arc, tuple | list) or len(arc) != 3 or not isinstance(arc[2], str):
                raise wrong("an arc", "(source, target, token)", arc)
            leaving.setdefault(arc[0], []).append((normalize(arc[2]).strip(), arc[1]))
        finals = set(ends)

        def closure(place: Hashable) -> list[Hashable]:
            found, seen = [place], {place}
            for each in found:
                fresh = dict.fromkeys(
                    to for token, to in leaving.get(each, ()) if not token and to not in seen
                )
                seen.update(fresh)
                found += fresh
            return found

        def moves(place: Hashable) -> list[tuple[str, Hashable]]:
            return [arc for each in closure(place) for arc in leaving.get(each, ()) if arc[0]]

        found = automata.minimize(
            automata.explore(start, moves, lambda at: not finals.isdisjoint(closure(at)))
        )
        self.automaton = Automaton([sorted(each) for each in found.arcs], found.finals)
        try:
            _in_order(self.automaton)
        except CycleError:
            raise LimitError("the tokenizer splits this sentence in infinitely many ways") from None

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        stack: list[tuple[int, tuple[str, ...]]] = [(0, ())]
        while stack:
            state, tokens = stack.pop()
            if state in self.automaton.finals:
                yield tokens
            stack += [(target, (*tokens, token)) for token, target in reversed(self.automaton.arcs[state])]


def packed_ways(ways: Iterable[Sequence[str]]) -> Tokens | None:
    """None if no way has a token."""
    if isinstance(ways, TokenLattice):
        first, automaton = next(filter(None, ways), None), ways.automaton
    elif len(listed := list(dict.fromkeys(tuple(way) for way in ways if way))) < 2:
        return Tokens.of(list(map(Token, listed[0]))) if listed else None
    else:
        arcs = (
            ((way, at) if at else 0, (way, at + 1), token)
            for way, row in enumerate(listed)
            for at, token in enumerate(row)
        )
        first = listed[0]
        automaton = TokenLattice(arcs, 0, [(way, len(row)) for way, row in enumerate(listed)]).automaton
    if first is None:
        return None
    order = _in_order(automaton)
    place, last = {state: index for index, state in enumerate(order)}, len(order) - 1
    merged = [
        [
            (Token(text), end)
            for text, target in automaton.arcs[state]
            for end in sorted({place[target], *([last] if target in automaton.finals else [])})
        ]
        for state in order
    ]
    return Tokens(merged, list(map(Token, first)))


def _in_order(automaton: Automaton[str]) -> list[int]:
    successors = {state: [target for _, target in leaving] for state, leaving in enumerate(automaton.arcs)}
    return list(TopologicalSorter(successors).static_order())[::-1]


def peeled(text: str) -> str:
    return text.strip("".join(_PUNCTUATION))


def split_words(sentence: str, is_word: Callable[[str], bool]) -> list[Token]:
    """Split at white space, and peel punctuation off the ends of whatever is not a word as it stands."""
    tokens: list[str] = []
    for text in sentence.split():
        after = []
        while len(text) > 1 and not is_word(text):
            if text[0] in _PUNCTUATION:
                tokens.append(text[0])
                text = text[1:]
            elif text[-1] in _PUNCTUATION:
                after.append(text[-1])
                text = text[:-1]
            else:
                break
        tokens += [text, *reversed(after)]
    return [Token(text) for text in tokens]


def split_tag(text: str) -> Token:
    """`word/TAG`, split at the last slash. A token without a tag may take any category."""
    word, _, tag = text.rpartition("/")
    return Token(word, tag) if word and tag else Token(text)
