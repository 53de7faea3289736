"""One sentence as compact arrays, which mean the same in any process."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence, Sized
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subg.inference.forest import Forest
from subg.learning.templates import OFFSET, Values

Floats = NDArray[np.float64]
Integers = NDArray[np.int32]
Mask = NDArray[np.bool_]
Places = NDArray[np.uint32]
"""Unsigned, which spares compiled code a test for each index."""

ABSENT = -1


class Arrays(NamedTuple):
    """A circuit, as in `subg.inference.kernels`, with its matrix of properties kept as three factors.

    A term has some rows, a row has some entries, and an entry is a property with a value. Each row and each
    entry is stored once, however many terms use it.
    """

    starts: Places
    left: Places
    right: Places
    term_ends: Places
    """Shape (terms + 1,): where each term's part of `term_rows` begins."""
    term_rows: Places
    row_ends: Places
    row_entries: Places
    offsets: Floats
    """Shape (rows,): what each adds to a score whatever the weights are, as a tagger's verdict does."""
    properties: Places
    """Shape (entries,): the place of each one's name."""
    values: Floats


class Roots(NamedTuple):
    """Nodes of a sentence's circuit."""

    every: int = ABSENT
    right: int = ABSENT
    target: int = ABSENT
    """What training moves the model towards: the right parses, or the reference distribution's mean."""


class Encoded(NamedTuple):
    outcome: str
    is_full: bool = False
    """Whether the sentence has a parse that is not made of fragments."""
    roots: Roots = Roots()
    arrays: Arrays | None = None
    names: Sequence[str] = ()
    cause: str = ""
    """Why its tree no longer fits the grammar."""


def numbering() -> defaultdict[Any, int]:
    """Numbers each key when it is first looked up."""
    return defaultdict(count().__next__)


def numbered(keys: Iterable[Hashable], numbers: defaultdict[Any, int]) -> Places:
    return np.fromiter(map(numbers.__getitem__, keys), np.uint32)


def ends_of(groups: Collection[Sized]) -> Places:
    ends = np.zeros(len(groups) + 1, np.uint32)
    np.cumsum(np.fromiter(map(len, groups), np.uint32, len(groups)), out=ends[1:])
    return ends


def flattened(forest: Forest) -> tuple[Places, Places, Places, Places, Places]:
    """The circuit's starts, left and right up to its root, and the ends and the list of its terms' fragments."""
    circuit = forest.packed.circuit
    terms = circuit.starts[circuit.root + 1]
    used = [circuit.labels[label].fragments for label in circuit.label[:terms]]
    shape = circuit.starts[: circuit.root + 2], circuit.left[:terms], circuit.right[:terms]
    starts, left, right = (np.array(each, dtype=np.uint32) for each in shape)
    return starts, left, right, ends_of(used), np.fromiter(chain.from_iterable(used), np.uint32)


class Encoder:
    """Joins the circuits of one sentence, so that they share their rows. Each method gives a root."""

    def __init__(self) -> None:
        self._rows = numbering()
        self._rows[()]  # Row 0 is the empty one, which no term lists.
        self._parts: list[list[Places]] = [[np.zeros(1, np.uint32)] if n in (0, 3) else [] for n in range(5)]
        self._nodes = self._terms = self._uses = 0

    def forest(self, forest: Forest, values: Callable[[Hashable], Values]) -> int:
        starts, left, right, ends, places = flattened(forest)
        fragments = forest.packed.fragments
        used = np.flatnonzero(np.bincount(places, minlength=len(fragments)))
        rows = np.zeros(len(fragments), np.uint32)
        rows[used] = numbered(map(values, map(fragments.__getitem__, used.tolist())), self._rows)
        return self._add(starts, left, right, ends, rows[places])

    def listing(self, parses: Sequence[Sequence[Values]]) -> int:
        """A circuit with just these parses, each given as the rows of its fragments."""
        ones, starts = np.zeros(len(parses), np.uint32), np.array([0, 0, len(parses)], np.uint32)
        return self._add(starts, ones, ones, ends_of(parses), numbered(chain(*parses), self._rows))

    def mean(self, shares: Iterable[tuple[Values, float]]) -> int:
        """A circuit whose one parse has the sum of the rows, each times its share."""
        totals: defaultdict[str, float] = defaultdict(float)
        for row, share in shares:
            for name, value in row if share else ():
                totals[name] += value * share
        return self.listing([[tuple(totals.items())]])

    def finished(self, outcome: str, is_full: bool, roots: Roots) -> Encoded:
        entries, names = numbering(), numbering()
        weighted = [[entry for entry in row if entry[0] is not OFFSET] for row in self._rows]
        offsets = np.array([sum([value for name, value in row if name is OFFSET], 0.0) for row in self._rows])
        row_entries = numbered(chain.from_iterable(weighted), entries)
        starts, left, right, term_ends, term_rows = map(np.concatenate, self._parts)
        properties = numbered([name for name, _ in entries], names)
        values = np.array([value for _, value in entries], np.float64)
        rows = ends_of(weighted), row_entries, offsets
        arrays = Arrays(starts, left, right, term_ends, term_rows, *rows, properties, values)
        return Encoded(outcome, is_full, roots, arrays, list(names))

    def _add(self, starts: Places, left: Places, right: Places, ends: Places, rows: Places) -> int:
        kept = np.cumsum(np.concatenate([[False], rows > 0]), dtype=np.uint32)
        ends, rows = kept[ends], rows[rows > 0]
        more = starts[1:] + self._terms, left + self._nodes, right + self._nodes, ends[1:] + self._uses, rows
        for part, array in zip(self._parts, more, strict=True):
            part.append(array)
        self._nodes += len(starts) - 1
        self._terms += len(left)
        self._uses += len(rows)
        return self._nodes - 1
