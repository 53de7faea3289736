"""The least order that contains a given one, and in which any two types have at most one greatest lower bound."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from subg.formalisms.hpsg.order import Order
from subg.support.limits import check_time, enforce, in_force


class Closure:
    """Types are numbered so that each comes before its subtypes. A set of types is the bits of an integer."""

    def __init__(self, order: Order, children: Mapping[str, Sequence[str]]) -> None:
        given = {order.below[name]: name for name in order.top_down}
        added = _intersections(order, children)
        masks = sorted([*given, *added], key=lambda mask: -mask.bit_count())
        fresh = (name for number in count(1) if (name := f"glbtype{number}") not in order.below)
        self.names = [given.get(mask) or next(fresh) for mask in masks]
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self.added = {self.names[number]: mask for number, mask in enumerate(masks) if mask not in given}
        """The greatest lower bounds that had no name, each with the types of `order` that are below it."""

        tops = {name: list(order.most_general(mask)) for name, mask in self.added.items()}
        above = {name: 1 << number for name, number in self.numbers.items()}
        for name, subtypes in tops.items():
            for subtype in subtypes:
                above[subtype] |= 1 << self.numbers[name]
        for name in order.top_down:
            for child in children[name]:
                above[child] |= above[name]
        for name, subtypes in tops.items():
            above[name] = -1
            for subtype in subtypes:
                above[name] &= above[subtype]
        self.above = [above[name] for name in self.names]
        self.parents = [list(self._most_specific(mask ^ 1 << own)) for own, mask in enumerate(self.above)]
        self.below = [1 << number for number in range(len(masks))]
        self.overlaps = list(self.above)
        for number in reversed(range(len(masks))):
            for parent in self.parents[number]:
                self.below[parent] |= self.below[number]
                self.overlaps[parent] |= self.overlaps[number]

    def _most_specific(self, mask: int) -> Iterator[int]:
        while mask:
            yield (number := mask.bit_length() - 1)
            mask &= ~self.above[number]


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (number := mask.bit_length() - 1)
        mask ^= 1 << number


def _intersections(order: Order, children: Mapping[str, Sequence[str]]) -> list[int]:
    """Only a type with several parents can be a most general common subtype of two that are not in line."""
    seen: set[str] = set()
    joins = 0
    for subtypes in children.values():
        for name in subtypes:
            joins |= order.below[name] & -order.below[name] if name in seen else 0
            seen.add(name)
    known = {0, *(order.below[name] for name in order.top_down)}
    given = [mask for name in order.top_down if ((mask := order.below[name]) & joins).bit_count() > 1]
    # An intersection of many is reached by taking in one of the given sets at a time.
    masks = list(given)
    for place, mask in enumerate(masks):
        check_time()
        fresh = sorted({mask & other for other in given[:place]} - known)
        known.update(fresh)
        masks += fresh
        enforce(in_force(), "expansion", len(masks) - len(given), "the number of greatest lower bounds")
    return masks[len(given) :]
