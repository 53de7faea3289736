"""Which positions could take a finished word or phrase, as far as the grammar's text alone can tell."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any

Atoms = Callable[[Any], Iterable[tuple[Hashable, Hashable]]]
"""The values that a constraint fixes, each with its place. Two constraints clash if they differ at a place."""


def no_atoms(constraint: Any) -> Iterable[tuple[Hashable, Hashable]]:
    return ()


def mask_of(positions: Iterable[int]) -> int:
    if not (listed := list(positions)):
        return 0
    lowest = min(listed) >> 3
    bits = bytearray((max(listed) >> 3) - lowest + 1)
    for position in listed:
        bits[(position >> 3) - lowest] |= 1 << (position & 7)
    return int.from_bytes(bits, "little") << 8 * lowest


class Kind:
    """The rules and entries of one category that the same positions could take."""

    __slots__ = ("category", "endings", "takers")

    def __init__(self, category: str, takers: int) -> None:
        self.category = category
        self.takers = takers
        self.endings = 0
        """The positions that finish one."""


class Kinds:
    def __init__(self, categories: Iterable[str], constraints: Iterable[Any], atoms: Atoms) -> None:
        """The category and the constraint of each position. Constraints without atoms need not be given."""
        self._atoms = atoms
        taking: dict[str, list[int]] = {}
        asking: dict[Hashable, dict[Hashable, list[int]]] = {}
        for position, category in enumerate(categories):
            taking.setdefault(category, []).append(position)
        for position, constraint in enumerate(constraints):
            for place, atom in atoms(constraint):
                asking.setdefault(place, {}).setdefault(atom, []).append(position)
        self._taking = {category: mask_of(positions) for category, positions in taking.items()}
        self._asking = {
            (place, atom): mask_of(positions)
            for place, by_atom in asking.items()
            for atom, positions in by_atom.items()
        }
        self._testing = {place: sum(self._asking[place, atom] for atom in asking[place]) for place in asking}
        self._kinds: dict[tuple[str, int], Kind] = {}

    def of(self, category: str, constraint: Any) -> Kind:
        clashing = 0
        for pair in self._atoms(constraint):
            clashing |= self._testing.get(pair[0], 0) ^ self._asking.get(pair, 0)
        key = category, self._taking.get(category, 0) & ~clashing
        return self._kinds.get(key) or self._kinds.setdefault(key, Kind(*key))
