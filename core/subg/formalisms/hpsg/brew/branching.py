"""The probability that expansion ends: the least solution of a system of polynomial equations."""

from __future__ import annotations

import math
from collections import defaultdict

from subg.formalisms.hpsg.brew.parameters import Parameters
from subg.formalisms.hpsg.brew.space import Slot

# On the edge between ending and not, Newton's method finds only half the digits.
_AS_GOOD_AS_ONE = 1 - 1e-6


class Branching:
    """Nodes that can be equated count as leaves here, since fewer and fewer of them are new."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        space = parameters.space
        self.reached = dict.fromkeys(parameters.outcomes(space.root))
        """The maximal types whose probability is not zero."""
        queue, slots = list(self.reached), set()
        for name in queue:
            for slot in space.slots[name].values():
                if slot not in slots:
                    slots.add(slot)
                    queue += [each for each in parameters.outcomes(slot) if each not in self.reached]
                    self.reached |= dict.fromkeys(parameters.outcomes(slot))
        self._slots = {
            name: list(space.slots[name].values())
            for name in self.reached
            if space.slots[name] and not parameters.chance(space.gates[name])
        }
        self._ending: dict[str, float] = {}
        self.culprits: list[str] = []
        """The recursive types where the loss begins."""
        for component in self._components():
            self._solve(component)

    def ending(self, slot: Slot) -> float:
        return sum(p * self._ending.get(name, 1.0) for name, p in self.parameters.outcomes(slot).items())

    def _components(self) -> list[list[str]]:
        """Types that hold each other, after those that they hold."""
        bits = {name: 1 << place for place, name in enumerate(self._slots)}
        holds = dict(bits)
        for name, slots in self._slots.items():
            for slot in slots:
                holds[name] |= sum(bits.get(each, 0) for each in self.parameters.outcomes(slot))
        for middle, bit in bits.items():
            for name, held in holds.items():
                if held & bit:
                    holds[name] |= holds[middle]
        components = defaultdict(list)
        for name, held in holds.items():
            components[held].append(name)
        return [components[held] for held in sorted(components, key=int.bit_count)]

    def _solve(self, names: list[str]) -> None:
        slots = list(dict.fromkeys(slot for name in names for slot in self._slots[name]))
        if len(names) == 1 and not any(names[0] in self.parameters.outcomes(slot) for slot in slots):
            self._ending[names[0]] = math.prod(map(self.ending, self._slots[names[0]]))
            return
        inherits_loss = any(self.ending(slot) < _AS_GOOD_AS_ONE for slot in slots)
        # Newton's method needs the types that never end to be out of the way.
        self._ending |= dict.fromkeys(names, 0.0)
        productive: list[str] = []
        while True:
            ends = {slot for slot in slots if self.ending(slot)}
            found = [name for name in names if not self._ending[name] and ends.issuperset(self._slots[name])]
            if not found:
                break
            self._ending |= dict.fromkeys(found, 1.0)
            productive += found
        if productive:
            self._newton(productive, slots)
        if all(self._ending[name] > _AS_GOOD_AS_ONE for name in names):
            self._ending |= dict.fromkeys(names, 1.0)
        elif not inherits_loss:
            self.culprits += names

    def _newton(self, names: list[str], slots: list[Slot]) -> None:
        import numpy as np

        self._ending |= dict.fromkeys(names, 0.0)
        places = {slot: place for place, slot in enumerate(slots)}
        base = np.array([self.ending(slot) for slot in slots])
        shares = np.array(
            [[self.parameters.outcomes(slot).get(name, 0.0) for name in names] for slot in slots]
        )
        factors = [[places[slot] for slot in self._slots[name]] for name in names]
        ending = np.zeros(len(names))
        for _ in range(200):
            of_slots = (base + shares @ ending).tolist()
            slopes = np.zeros((len(names), len(slots)))
            for row, each in enumerate(factors):
                values = [of_slots[place] for place in each]
                for number, place in enumerate(each):
                    slopes[row, place] += math.prod(values[:number]) * math.prod(values[number + 1 :])
            gap = np.array([math.prod(of_slots[place] for place in each) for each in factors]) - ending
            if np.all(gap <= 1e-15 * ending):
                break
            step = np.linalg.lstsq(np.eye(len(names)) - slopes @ shares, gap, rcond=None)[0]
            ending = np.clip(ending + step, ending, 1.0)
        self._ending |= zip(names, ending.tolist(), strict=True)
