"""The edges that the passes hand to one another."""

from __future__ import annotations

from typing import NamedTuple

from subg.formalisms.hpsg.parsing.lookup import Match


class Way(NamedTuple):
    owner: int | Match
    """The number of a rule, or a word."""
    daughters: tuple[Edge, ...] = ()


class Edge:
    __slots__ = ("end", "item", "start", "ways")

    def __init__(self, item: int, start: int, end: int) -> None:
        self.item, self.start, self.end = item, start, end
        self.ways: list[Way] = []


def below(edges: list[Edge]) -> list[Edge]:
    """These and all that they are made of, each once."""
    found, seen = list(edges), set(edges)
    for edge in found:
        for way in edge.ways:
            for each in way.daughters:
                if each not in seen:
                    seen.add(each)
                    found.append(each)
    return found
