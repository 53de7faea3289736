"""The positions of a grammar's rules, and which can follow which.

A *position* is a rule's arc, known by its category and the state that it leads to. A set of positions
is one integer.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import Any

from subg.chart.definition import Rule
from subg.chart.kinds import mask_of

Numbers = dict[tuple[str, int], int]
"""The positions of one rule, by category and target."""

_name = itemgetter(0, 2)


def positions_of(rules: Iterable[Rule[Any]]) -> dict[Rule[Any], Numbers]:
    free = count()
    return {
        rule: dict(zip(dict.fromkeys(map(_name, chain.from_iterable(rule.arcs))), free, strict=False))
        for rule in rules
    }


class Relation:
    """Takes a set of positions to the set of those next to them."""

    def __init__(
        self, shift: int, shifted: int, branching: int, next_to: Callable[[int], tuple[int, int]]
    ) -> None:
        """A `shifted` position has one neighbour, at that distance. `next_to` gives those of a `branching` one,
        and some positions, itself among them, that have no others.
        """
        self._shift, self._shifted, self._branching = shift, shifted, branching
        self._next_to = next_to
        self._known: dict[int, tuple[int, int]] = {}

    def __call__(self, positions: int) -> int:
        plain = positions & self._shifted
        result = plain << 1 if self._shift > 0 else plain >> 1
        rest, known = positions & self._branching, self._known
        while rest:
            top = rest.bit_length() - 1
            neighbours, covered = known.get(top) or known.setdefault(top, self._next_to(top))
            result |= neighbours
            rest ^= rest & covered
        return result


class Paths:
    """The ways through the rules. A short sentence visits few states, so each is worked out at first need."""

    def __init__(self, rules: Sequence[Rule[Any]], is_off: Callable[[Any], bool] | None) -> None:
        """An arc whose constraint `is_off` keeps its position, and is never taken."""
        self.positions = positions_of(rules)
        self.entering: dict[Rule[Any], list[list[int]]] = {}
        """For each state of each rule, the positions that lead to it."""
        self._is_off = is_off
        self._off: dict[int, bool] = {}
        self._owners: list[Rule[Any]] = []
        self._targets: list[int] = []
        self._forward: dict[tuple[Rule[Any], int], tuple[int, int]] = {}
        self._backward: dict[Rule[Any], dict[int, tuple[int, int]]] = {}
        followed: list[int] = []
        in_sequences: list[int] = []
        for rule, numbers in self.positions.items():
            entering = self.entering[rule] = [[] for _ in rule.arcs]
            for (_, target), position in numbers.items():
                entering[target].append(position)
            self._owners += [rule] * len(numbers)
            self._targets += map(itemgetter(1), numbers)
            if self._is_sequence(rule):
                in_sequences += numbers.values()
                followed += list(numbers.values())[:-1]
        shifted, branching = mask_of(followed), (1 << len(self._owners)) - 1 ^ mask_of(in_sequences)
        self.after = Relation(1, shifted, branching, self._after)
        self.before = Relation(-1, shifted << 1, branching, self._before)

    def leaving(self, rule: Rule[Any], state: int) -> list[int]:
        numbers = self.positions[rule]
        return [numbers[category, to] for category, each, to in rule.arcs[state] if self._is_on(each)]

    def _is_on(self, constraint: Any) -> bool:
        if self._is_off and id(constraint) not in self._off:
            self._off[id(constraint)] = self._is_off(constraint)
        return not self._off.get(id(constraint))

    def _is_sequence(self, rule: Rule[Any]) -> bool:
        return not rule.arcs[-1] and all(
            len(arcs) == 1 and arcs[0].target == following and self._is_on(arcs[0].constraint)
            for following, arcs in enumerate(rule.arcs[:-1], 1)
        )

    def _after(self, position: int) -> tuple[int, int]:
        rule, state = place = self._owners[position], self._targets[position]
        if place not in self._forward:
            self._forward[place] = mask_of(self.leaving(rule, state)), mask_of(self.entering[rule][state])
        return self._forward[place]

    def _before(self, position: int) -> tuple[int, int]:
        if (rule := self._owners[position]) not in self._backward:
            self._backward[rule] = self._predecessors(rule)
        return self._backward[rule][position]

    def _predecessors(self, rule: Rule[Any]) -> dict[int, tuple[int, int]]:
        """Positions that leave the same states share one answer."""
        sources: dict[int, list[int]] = {position: [] for position in self.positions[rule].values()}
        for state in range(len(rule.arcs)):
            for position in self.leaving(rule, state):
                sources[position].append(state)
        alike: dict[tuple[int, ...], list[int]] = {}
        for position, states in sources.items():
            alike.setdefault(tuple(states), []).append(position)
        entering = list(map(mask_of, self.entering[rule]))
        found: dict[int, tuple[int, int]] = {}
        for left, positions in alike.items():
            before = 0
            for state in left:
                before |= entering[state]
            found |= dict.fromkeys(positions, (before, mask_of(positions)))
        return found
