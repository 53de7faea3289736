"""Which fragments and values the parses have, and which go together, found without listing the parses.

Weights play no part, and sets are the bits of integers, so nothing here is rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from subg.forest.conditions import TRUE, Condition, Variable, any_of
from subg.forest.plain import PlainForm
from subg.forest.simplify import Cube, simplify
from subg.inference.circuit import ONE, Circuit
from subg.inference.forest import Forest, require_weight
from subg.support.limits import check_time, timed

# Finding what goes together takes a few bits for each value at each node. Past this many it is left out.
MOST_BITS = 2**29

Name = TypeVar("Name", bound=Hashable)


class _Sets(NamedTuple):
    """What some of a number of parses have, and what all of them have."""

    some: int
    every: int

    def times(self, other: _Sets) -> _Sets:
        return _Sets(self.some | other.some, self.every | other.every)

    def plus(self, other: _Sets) -> _Sets:
        return _Sets(self.some | other.some, self.every & other.every)


_NO_PARSE = _Sets(0, -1)


class Census(Generic[Name]):
    """The fragments of a forest that has parses, each under its name. One named None is left out.

    There is a bit for each name, and one for each value of each variable. Among what *every* parse has,
    a variable's first bit says that they all come by the variable, so that none gives it its unused value
    by default.
    """

    def __init__(
        self,
        plain: PlainForm,
        circuit: Circuit,
        unused: Mapping[Variable, int],
        name: Callable[[Any], Name | None],
    ) -> None:
        self._circuit = circuit = circuit.pruned()
        self._unused = unused
        names = {fragment: name(fragment) for fragment in plain.graph.fragments}
        self._occurrences: dict[Name, list[Condition]] = {}
        for fragment, condition in plain.conditions:
            if (shown := names[fragment]) is not None:
                self._occurrences.setdefault(shown, []).append(condition)
        self._bits: dict[Name | None, int] = {each: bit for bit, each in enumerate(self._occurrences)}
        self._starts: dict[Variable, int] = {}
        size = len(self._bits)
        for variable in plain.variables:
            self._starts[variable] = size
            size += 1 + variable.size

        # What each label that is in use stands for.
        bits = [self._bits.get(names[fragment]) for fragment in plain.graph.fragments]
        self._fragments: dict[int, list[int]] = {}
        self._choices: dict[int, tuple[Variable, int]] = {}
        for label in set(circuit.label):
            places, subject, value = circuit.labels[label]
            self._fragments[label] = [bit for place in places if (bit := bits[place]) is not None]
            if isinstance(subject, Variable):
                self._choices[label] = subject, value
            elif subject is not None and (choice := plain.graph.nodes[subject][value].choice):
                self._choices[label] = choice

        self._values = {variable: {value} for variable, value in unused.items()}
        for variable, value in self._choices.values():
            self._values[variable].add(value)
        self._is_thorough = size * circuit.size <= MOST_BITS
        own = {label: self._own(label) for label in self._fragments}
        inside, repeated = self._inside(own)
        self._whole = inside[circuit.root]
        self._beside = self._companions(own, inside) if self._is_thorough else {}
        self._ranges = self._count([bit for bit in self._bits.values() if repeated >> bit & 1])
        self._given: dict[tuple[Variable, frozenset[int]], _Sets] = {}
        self.names = [each for each in self._occurrences if self.times(each)[1]]
        """Those that some parse has."""

    def times(self, name: Name) -> tuple[int, int]:
        """The fewest and the most times that a parse has the fragment."""
        bit = self._bits[name]
        return self._ranges.get(bit, (self._whole.every >> bit & 1, self._whole.some >> bit & 1))

    def condition(self, name: Name) -> Condition:
        """A short condition that holds in just the parses which have the fragment, once or more."""
        bit = self._bits[name]
        if self._whole.every >> bit & 1:
            return TRUE
        return self._literal_for(bit) or simplify(any_of(self._occurrences[name]), self._possible)

    # What goes together

    def _bit(self, variable: Variable, value: int) -> int:
        return self._starts[variable] + 1 + value

    def _values_in(self, variable: Variable, parses: _Sets) -> frozenset[int]:
        start = self._starts[variable]
        some = parses.some >> start + 1
        found = frozenset(value for value in self._values[variable] if some & 1 << value)
        return found if parses.every >> start & 1 else found | {self._unused[variable]}

    def _where(self, variable: Variable, values: frozenset[int]) -> _Sets:
        """The parses in which a literal holds. If it may hold by default, all parses stand in for them."""
        if self._unused[variable] in values and not self._whole.every >> self._starts[variable] & 1:
            return self._whole
        if (variable, values) not in self._given:
            found = _NO_PARSE
            for value in values:
                found = found.plus(self._beside.get(self._bit(variable, value), _NO_PARSE))
            self._given[variable, values] = found
        return self._given[variable, values]

    def _possible(self, variable: Variable, cube: Cube) -> frozenset[int]:
        if not self._is_thorough:
            return frozenset(self._values[variable])
        some, every = self._whole
        for literal in cube.items():
            parses = self._where(*literal)
            some, every = some & parses.some, every | parses.every
        return self._values_in(variable, _Sets(some, every))

    def _literal_for(self, bit: int) -> Condition | None:
        """A literal that follows from the fragment and implies it. Those near the root are tried first."""
        if bit not in self._beside:
            return None
        for variable in sorted(self._starts, key=lambda each: self._unused[each] == 0):
            values = self._values_in(variable, self._beside[bit])
            if self._where(variable, values).every >> bit & 1:
                return variable.equals(*values)
        return None

    # Passes over the circuit

    def _own_bits(self, label: int) -> list[int]:
        choice = self._choices.get(label) if self._is_thorough else None
        return [*self._fragments[label], *([self._bit(*choice)] if choice else [])]

    def _own(self, label: int) -> _Sets:
        bits = sum(1 << bit for bit in set(self._own_bits(label)))
        choice = self._choices.get(label) if self._is_thorough else None
        return _Sets(bits, bits | 1 << self._starts[choice[0]] if choice else bits)

    def _inside(self, own: Mapping[int, _Sets]) -> tuple[list[_Sets], int]:
        """What the derivations of each node have, and the fragments that one parse can have twice."""
        circuit, inside, repeated = self._circuit, [_Sets(0, 0)], 0
        for bits in self._fragments.values():
            repeated |= sum(1 << bit for bit in set(bits) if bits.count(bit) > 1)
        for node in range(1, circuit.size):
            check_time()
            total = _NO_PARSE
            for term in circuit.terms(node):
                label = own[circuit.label[term]]
                left, right = inside[circuit.left[term]], inside[circuit.right[term]]
                below = left.times(right)
                repeated |= left.some & right.some | label.some & below.some
                total = total.plus(label.times(below))
            inside.append(total)
        return inside, repeated

    def _companions(self, own: Mapping[int, _Sets], inside: Sequence[_Sets]) -> dict[int, _Sets]:
        """For each fragment and value, what the parses that have it have. This is an outside pass."""
        circuit = self._circuit
        outside = {circuit.root: _Sets(0, 0)}
        found: dict[int, _Sets] = {}
        for node in range(circuit.root, ONE, -1):
            check_time()
            above = outside.pop(node)
            for term in circuit.terms(node):
                label, left, right = circuit.label[term], circuit.left[term], circuit.right[term]
                around = above.times(own[label])
                for child, sister in ((left, right), (right, left)):
                    outside[child] = outside.get(child, _NO_PARSE).plus(around.times(inside[sister]))
                for bit in self._own_bits(label):
                    found[bit] = found.get(bit, _NO_PARSE).plus(
                        around.times(inside[left].times(inside[right]))
                    )
        return found

    def _count(self, bits: Sequence[int]) -> dict[int, tuple[int, int]]:
        """The fewest and the most occurrences of each of these fragments."""
        circuit, column = self._circuit, {bit: place for place, bit in enumerate(bits)}
        # The second row is negated, so that one minimum serves for both.
        least = np.zeros((circuit.size, 2, len(bits)), np.int32)
        for node in range(1, circuit.size) if bits else ():
            check_time()
            terms = slice(circuit.starts[node], circuit.starts[node + 1])
            totals = least[circuit.left[terms]] + least[circuit.right[terms]]
            for row, label in enumerate(circuit.label[terms]):
                for bit in self._fragments[label]:
                    if bit in column:
                        totals[row, :, column[bit]] += 1, -1
            least[node] = totals.min(axis=0)
        fewest, most = least[circuit.root].tolist()
        return {bit: (fewest[place], -most[place]) for bit, place in column.items()}


def census_of(forest: Forest, name: Callable[[Any], Name | None]) -> Census[Name]:
    """What all, some and none of the parses have. Fragments with one name count as one."""
    require_weight(forest)
    packed = forest.packed
    with timed(packed.limits):
        return Census(packed.plain, packed.over(packed.plain.graph).circuit, packed.unused(), name)
