"""A finite-state network in flat arrays, which every reader makes and the cache keeps."""

from __future__ import annotations

import json
import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

EPSILON = ""
IDENTITY = "@_IDENTITY_SYMBOL_@"
UNKNOWN = "@_UNKNOWN_SYMBOL_@"

Pair = tuple[str, str]
"""The upper and the lower symbol of an arc."""
Tool = Literal["foma", "hfst", "hfst-ol", "xerox"]
"""Whose rules of look-up apply. `hfst-ol` is HFST's optimized lookup."""

_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f]")


class Damaged(Exception):
    """A file begins as its format does, but does not go on so."""


class Unsupported(Exception):
    """A file is recognised, but is of a kind that is not read. Another plugin may still read it."""


@dataclass(frozen=True)
class Network:
    """State 0 is the start. The arcs of state `s` are those from `first[s]` up to `first[s + 1]`."""

    tool: Tool
    alphabet: Sequence[str]
    """The symbols that IDENTITY and UNKNOWN do not stand for. Some may be on no arc."""
    pairs: Sequence[Pair]
    uses: Sequence[int]
    """How many arcs have each pair."""
    first: array[int]
    labels: array[int]
    """For each arc, the number of its pair."""
    targets: array[int]
    finals: bytes
    """For each state, whether it is final."""


class Builder:
    """Takes arcs in any order. States are numbered as they come, so no number in a file decides a size."""

    def __init__(self, start: int = 0) -> None:
        self._states = {start: 0}
        self._pairs: dict[Pair, int] = {}
        self._sources, self._labels, self._targets = array("I"), array("I"), array("I")
        self.finals: set[int] = set()

    def __len__(self) -> int:
        return len(self._labels)

    def add(self, source: int, target: int, pair: Pair) -> None:
        states, pairs = self._states, self._pairs
        self._sources.append(states.setdefault(source, len(states)))
        self._targets.append(states.setdefault(target, len(states)))
        self._labels.append(pairs.setdefault(pair, len(pairs)))

    def build(self, tool: Tool, alphabet: Iterable[str] = ()) -> Network:
        pairs = [(composed(upper), composed(lower)) for upper, lower in self._pairs]
        symbols = {*map(composed, alphabet), *(symbol for pair in pairs for symbol in pair)}
        order = sorted(range(len(self)), key=self._sources.__getitem__)
        leaving, uses = Counter(self._sources), Counter(self._labels)
        return Network(
            tool,
            sorted(symbols - {EPSILON, IDENTITY, UNKNOWN}),
            pairs,
            [uses[label] for label in range(len(pairs))],
            array("I", accumulate((leaving.get(state, 0) for state in range(len(self._states))), initial=0)),
            array("I", map(self._labels.__getitem__, order)),
            array("I", map(self._targets.__getitem__, order)),
            bytes(state in self.finals for state in self._states),
        )


def composed(text: str) -> str:
    """With accents composed and spaces plain, as they are in sentences and lexicons."""
    return text if text.isascii() else _ODD_SPACE.sub(" ", unicodedata.normalize("NFC", text))


def dump(networks: Sequence[Network]) -> bytes:
    """A line of JSON, and then the arrays as they lie in memory."""
    heads = [(each.tool, each.alphabet, each.pairs, each.uses, len(each.finals)) for each in networks]
    parts = (
        bytes(part) for each in networks for part in (each.first, each.labels, each.targets, each.finals)
    )
    return b"".join([json.dumps(heads).encode(), b"\n", *parts])


def load(data: bytes) -> list[Network]:
    at = data.index(b"\n") + 1
    networks = []
    for tool, alphabet, pairs, uses, states in json.loads(data[:at]):
        first, labels, targets = array("I"), array("I"), array("I")
        for numbers, count in (first, states + 1), (labels, sum(uses)), (targets, sum(uses)):
            numbers.frombytes(data[at : (at := at + count * numbers.itemsize)])
        finals = data[at : (at := at + states)]
        networks.append(
            Network(tool, alphabet, list(map(tuple, pairs)), uses, first, labels, targets, finals)
        )
    return networks
