"""A circuit as XLE's choice space: a sum is a choice, in the disjunction of the contexts that use it.

This is exact if no parse uses a node twice.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable

from subg.inference.circuit import ONE, Circuit
from subg.support.limits import check_time

Disjunction = frozenset[int]
"""Alternatives of choices, numbered through all the choices."""

_TRUE = 0
ALWAYS: Disjunction = frozenset({_TRUE})
# A longer disjunction gets a name.
_MOST_SPELT = 3


class Contexts:
    def __init__(self, circuit: Circuit) -> None:
        self.holding: dict[int, set[int]] = {}
        """For each fragment, the alternatives that have it."""
        self._choices: list[tuple[range, Disjunction]] = []
        """Each comes after those that its context mentions."""
        self._choice_of = [-1]
        self._names = ["1"]
        self._defined: dict[Disjunction, str] = {}
        self._shortened: dict[Disjunction, Disjunction] = {}
        uses: dict[int, set[int]] = {circuit.root: {_TRUE}}
        for node in range(circuit.root, ONE, -1):
            if node not in uses:
                continue
            check_time()
            context, terms = self.shortest(uses.pop(node)), circuit.terms(node)
            ways = self._choice(len(terms), context) if len(terms) > 1 else [context]
            for term, way in zip(terms, ways, strict=True):
                for child in circuit.left[term], circuit.right[term]:
                    uses.setdefault(child, set()).update(way)
                for place in circuit.labels[circuit.label[term]].fragments:
                    self.holding.setdefault(place, set()).update(way)

    def _choice(self, size: int, context: Disjunction) -> list[Disjunction]:
        alternatives = range(len(self._names), len(self._names) + size)
        self._names += [f"{_letters(len(self._choices))}{number + 1}" for number in range(size)]
        self._choice_of += [len(self._choices)] * size
        self._choices.append((alternatives, context))
        return [frozenset({each}) for each in alternatives]

    def shortest(self, alternatives: Iterable[int]) -> Disjunction:
        """All the alternatives of a choice give way to its context. So what all parses have gets `1`."""
        if (known := self._shortened.get(given := frozenset(alternatives))) is not None:
            return known
        check_time()
        found = set(given)
        met = {self._choice_of[each] for each in found}
        latest = sorted(-each for each in met)
        while _TRUE not in found and latest:
            own, context = self._choices[-heapq.heappop(latest)]
            if found.issuperset(own):
                found.difference_update(own)
                found |= context
                for choice in {self._choice_of[each] for each in context} - met:
                    met.add(choice)
                    heapq.heappush(latest, -choice)
        result = self._shortened[given] = ALWAYS if _TRUE in found else frozenset(found)
        return result

    def text(self, context: Disjunction) -> str:
        """The context of a fact."""
        if len(context) <= _MOST_SPELT:
            return self._spelt(context)
        return self._defined.setdefault(context, f"CV_{len(self._defined) + 1:03}")

    def choices(self) -> list[str]:
        """They come before the definitions in a file, so they use none."""
        return [
            f"choice([{','.join(self._names[each] for each in own)}], {self._spelt(context)})"
            for own, context in self._choices
        ]

    def definitions(self) -> list[str]:
        """Of the names that `text` has given."""
        return [f"define({name}, {self._spelt(context)})" for context, name in self._defined.items()]

    def _spelt(self, context: Disjunction) -> str:
        names = ",".join(self._names[each] for each in sorted(context))
        return f"or({names})" if len(context) > 1 else names


def _letters(number: int) -> str:
    """A to Z, then AA, AB and so on."""
    letters = ""
    while number >= 0:
        number, last = divmod(number, 26)
        letters, number = chr(ord("A") + last) + letters, number - 1
    return letters
