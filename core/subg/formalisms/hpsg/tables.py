"""A signature as the tables that the kernel reads."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

from subg.formalisms.hpsg.closure import Closure, members
from subg.support.native import Ints, bit_rows, words_for


@dataclass
class Tables:
    types: list[str]
    features: list[str]
    parents: list[list[int]]
    string: int
    """The type of all strings."""
    arrays: dict[str, Ints]
    """The fields of `Memory` that describe the signature, and under "pool" the constraints themselves."""

    @classmethod
    def of(cls, closure: Closure, features: list[str], introducers: Sequence[int], string: int) -> Tables:
        """No constraint is ready yet."""
        size = len(closure.names)
        appropriate: list[list[int]] = [[] for _ in range(size)]
        for feature, introducer in enumerate(introducers):
            for type in members(closure.below[introducer]):
                appropriate[type].append(feature)
        arrays = {
            "below": bit_rows(closure.below, size),
            "overlaps": bit_rows(closure.overlaps, size),
            "feature_starts": array("i", accumulate(map(len, appropriate), initial=0)),
            "features": array("i", [*chain.from_iterable(appropriate), 0]),
            "introducers": array("i", [*introducers, 0]),
            "constraints": array("i", [0]) * size,
            "bounded": array("i", [0]) * size,
            "pool": array("i"),
        }
        return cls(closure.names, features, closure.parents, string, arrays)

    @property
    def words(self) -> int:
        return words_for(len(self.types))

    def appropriate(self, type: int) -> Sequence[int]:
        if type >= len(self.types):
            return ()
        starts = self.arrays["feature_starts"]
        features: Sequence[int] = self.arrays["features"][starts[type] : starts[type + 1]]
        return features

    def subsumes(self, general: int, specific: int) -> bool:
        if general >= len(self.types):
            return general == specific
        specific = specific if specific < len(self.types) else self.string
        return bool(self.arrays["below"][general * self.words + (specific >> 5)] >> (specific & 31) & 1)


def mark_bounded(tables: Tables, closure: Closure, values: Sequence[int]) -> None:
    """`values` are the most general of each feature. A type is bounded if all that its subtypes can hold is."""
    introducers = tables.arrays["introducers"]
    doubtful = list(range(len(values)))
    while True:
        unbounded = 0
        for feature in doubtful:
            unbounded |= closure.overlaps[introducers[feature]]
        left = [feature for feature in doubtful if unbounded >> values[feature] & 1]
        if len(left) == len(doubtful):
            break
        doubtful = left
    tables.arrays["bounded"][:] = array("i", (~unbounded >> type & 1 for type in range(len(tables.types))))
