"""A `var(N)` for each place of each step, shared wherever an equality would add nothing.

Two places may have one variable if they are the same structure in every parse that has both.
"""

from __future__ import annotations

from collections.abc import Hashable

from subg.forest.parts import Sort
from subg.formats.prolog.facts import ROOT, Name, Space
from subg.formats.prolog.steps import Step, Steps
from subg.support.limits import check_time

_ROOT = 0


class Variables:
    """A number is *merged* into another only if it is equal to that in every parse that has it.

    Each is merged at most once, so all the numbers of a class that one parse has are equal there.
    """

    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._merged = [_ROOT]
        self._keyed: dict[Hashable, int] = {}
        self._slots: dict[int, list[int]] = {}
        self._born: dict[int, dict[int, int]] = {}
        """For each node, the numbers that no node below it has, by slot."""
        for node in steps:
            self._inherit(node)
        self._merge_downwards(by_paths=False)
        self._merge_downwards(by_paths=True)

    def of(self, node: int, step: Step) -> list[list[Name]]:
        """The variables of each place. If it has several, they must be equated."""
        numbers = self._shared(node, step)
        # A place that no other step sees goes by its path, so that other steps may state the same facts.
        reached = [place for place, each in enumerate(numbers) if each]
        arcs: dict[int, list[tuple[str, int]]] = {}
        for holder, attribute, value in step.part.arcs:
            arcs.setdefault(holder, []).append((attribute, value))
        for holder in reached:
            for attribute, value in arcs.get(holder, ()):
                if not numbers[value]:
                    numbers[value] = [self._number((numbers[holder][0], attribute))]
                    reached.append(value)
        return [
            [Name(Space.VARIABLE, each) if each else ROOT for each in listed or [self._number((node, place))]]
            for place, listed in enumerate(numbers)
        ]

    def _number(self, key: Hashable) -> int:
        if key not in self._keyed:
            self._keyed[key] = self._new()
        return self._keyed[key]

    def _new(self) -> int:
        self._merged.append(len(self._merged))
        return self._merged[-1]

    def _find(self, number: int) -> int:
        merged = self._merged
        while merged[number] != number:
            merged[number] = merged[merged[number]]
            number = merged[number]
        return number

    def _from_below(self, step: Step) -> list[list[int]]:
        numbers: list[list[int]] = [[] for _ in step.part.contents]
        for child, places in step.below():
            for place, number in zip(places, self._slots[child], strict=True):
                numbers[place].append(number)
        return numbers

    def _shared(self, node: int, step: Step) -> list[list[int]]:
        numbers = self._from_below(step)
        for place, number in zip(step.part.slots, self._slots[node], strict=True):
            numbers[place].insert(0, number)
        if node == next(reversed(self._steps)) and step.part.own is not None:
            numbers[step.part.own].insert(0, _ROOT)
        return [list(dict.fromkeys(map(self._find, each))) for each in numbers]

    def _inherit(self, node: int) -> None:
        """A slot has the number that all the node's alternatives bring up for it, or else a new one."""
        check_time()
        steps = [(step.part.slots, self._from_below(step)) for step in self._steps[node]]
        self._slots[node], self._born[node] = [], {}
        for slot in range(len(steps[0][0])):
            common = set.intersection(*(set(numbers[slots[slot]]) for slots, numbers in steps))
            number = min(common) if common else self._born[node].setdefault(slot, self._new())
            self._slots[node].append(number)
            for slots, numbers in steps:
                numbers[slots[slot]].append(number)

    def _merge_downwards(self, by_paths: bool) -> None:
        """Merge a new number into one that its slot equals wherever the node is used."""
        above: dict[int, list[set[int]]] = {}
        for node in reversed(self._steps):
            check_time()
            known = above.pop(node, None) or [set() for _ in self._slots[node]]
            equal = [self._equal(node, step, known, by_paths) for step in self._steps[node]]
            for slot, number in self._born[node].items():
                pairs = zip(self._steps[node], equal, strict=True)
                found = set.intersection(*(each[step.part.slots[slot]] for step, each in pairs))
                if self._merged[number] == number and (others := set(map(self._find, found)) - {number}):
                    self._merged[number] = min(others)
            for step, numbers in zip(self._steps[node], equal, strict=True):
                for child, places in step.below():
                    new = [numbers[place] for place in places]
                    above[child] = list(map(set.intersection, above.get(child, new), new))

    def _equal(self, node: int, step: Step, above: list[set[int]], by_paths: bool) -> list[set[int]]:
        """The numbers that each place equals in every parse with this step."""
        shared = self._shared(node, step)
        numbers = list(map(set, shared))
        for place, known in zip(step.part.slots, above, strict=True):
            numbers[place].update(map(self._find, known))
        for holder, attribute, value in step.part.arcs if by_paths else ():
            if shared[value] and step.may_hold(value) != {Sort.NOTHING}:
                numbers[value].update(self._number((each, attribute)) for each in shared[holder])
        return numbers
