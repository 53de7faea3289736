"""The order of types. A type is the set of its subtypes, as the bits of an integer, so a meet is an `and`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from subg.formalisms.hpsg.declarations import ANY_ATOM, ATOM


def top_down(children: Mapping[str, Sequence[str]]) -> tuple[list[str], list[list[str]]]:
    """Every name before its children, as far as that can be; and the cycles that prevent it."""
    finished: dict[str, None] = {}
    cycles = []
    for first in children:
        path = {} if first in finished else {first: iter(children[first])}
        while path:
            name = next(reversed(path))
            child = next(path[name], None)
            if child is None:
                finished[path.popitem()[0]] = None
            elif child in path:
                names = list(path)
                cycles.append([*names[names.index(child) :], child])
            elif child not in finished:
                path[child] = iter(children[child])
    return list(reversed(finished)), cycles


class Order:
    """Atoms lie under the root, apart from the other types.

    Where types have several most general common subtypes, their meet is a *conjunction*: a type that is
    made when first needed, and named as a description would put it, `a, b`.
    """

    def __init__(self, children: Mapping[str, Sequence[str]], root: str) -> None:
        self.root = root
        self.top_down = top_down(children)[0]
        self.below: dict[str, int] = {}
        for place, name in reversed(list(enumerate(self.top_down))):
            self.below[name] = 1 << place
            for child in children[name]:
                self.below[name] |= self.below[child]
        self.names = {mask: name for name, mask in self.below.items()}
        self.conjuncts: dict[str, list[str]] = {}

    def subsumes(self, general: str, specific: str) -> bool:
        if general in (specific, self.root):
            return True
        if general.startswith(ATOM) or specific.startswith(ATOM):
            return general == ANY_ATOM and specific.startswith(ATOM)
        return not self.below[specific] & ~self.below[general]

    def meet(self, first: str, second: str) -> str | None:
        if self.subsumes(first, second):
            return second
        if self.subsumes(second, first):
            return first
        if not (mask := self.below.get(first, 0) & self.below.get(second, 0)):
            return None
        if mask not in self.names:
            conjuncts = self.most_specific(each for each in self.top_down if not mask & ~self.below[each])
            name = self.names[mask] = ", ".join(conjuncts)
            self.below[name], self.conjuncts[name] = mask, conjuncts
        return self.names[mask]

    def most_specific(self, names: Iterable[str]) -> list[str]:
        names = sorted(names)
        return [a for a in names if not any(a != b and self.subsumes(a, b) for b in names)]

    def most_general(self, mask: int) -> Iterator[str]:
        while mask:
            name = self.top_down[(mask & -mask).bit_length() - 1]
            mask &= ~self.below[name]
            yield name
