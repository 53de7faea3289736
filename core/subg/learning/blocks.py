"""Many encoded sentences in one buffer, which may be a file mapped into memory.

Any of a block's sentences can be computed on where they lie, so folds, batches and cut-offs copy nothing.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from subg.inference.kernels import compiled
from subg.learning.encoding import ABSENT, Arrays, Encoded, Floats, Integers, Roots, numbered, numbering

Numbers = NDArray[np.int64]
"""Of some sentences of a block."""

# Each of `Arrays`; where each sentence's part of them begins; the roots; and the outcomes and names, as JSON.
_KINDS = (*["<u4"] * (len(Arrays._fields) - 3), "<f8", "<u4", "<f8", "<i8", "<i8", "u1", "u1")
_SHARD_TERMS = 500_000


def joined(sentences: Iterable[Encoded]) -> bytes:
    """The buffer of a block: the length of each array, and then the arrays, each padded to eight bytes."""
    parts: list[list[Any]] = [[] for _ in Arrays._fields]
    names, lengths, roots, outcomes = numbering(), [[0] * len(parts)], [], []
    for each in sentences:
        roots.append(each.roots)
        outcomes.append((each.outcome, each.is_full, each.cause))
        lengths.append([np.size(array) for array in each.arrays] if each.arrays else lengths[0])
        if each.arrays:
            renamed = each.arrays._replace(properties=numbered(each.names, names)[each.arrays.properties])
            for part, array in zip(parts, renamed, strict=True):
                part.append(array)
    texts = [np.frombuffer(json.dumps(each).encode(), np.uint8) for each in (outcomes, list(names))]
    contents = *(np.concatenate(part) if part else [] for part in parts), np.cumsum(lengths, 0), roots, *texts
    arrays = [np.asarray(each, kind).ravel() for each, kind in zip(contents, _KINDS, strict=True)]
    padded = [piece for each in arrays for piece in (each.data, bytes(-each.nbytes % 8))]
    return b"".join([np.array([*map(len, arrays), len(names)], "<i8").data, *padded])


@cache
def _noise() -> Floats:
    """Its length is prime, so that no stride through it repeats early."""
    return np.random.default_rng(0).standard_normal(65_537)


class Block:
    """Its methods take and give vectors that go by its own names."""

    columns: Integers
    """The corpus's column for each of its names, once it is `placed`."""

    def __init__(self, buffer: bytes | memoryview) -> None:
        self.buffer = buffer
        *lengths, self.width = np.frombuffer(buffer, "<i8", len(_KINDS) + 1).tolist()
        offset, arrays = 8 * (len(_KINDS) + 1), []
        for kind, length in zip(_KINDS, lengths, strict=True):
            arrays.append(np.frombuffer(buffer, kind, length, offset))
            offset += arrays[-1].nbytes + -arrays[-1].nbytes % 8
        *own, bounds, roots, self._outcomes, self._names = arrays
        self.arrays = Arrays(*own)
        self.bounds = bounds.reshape(-1, len(own))
        self.roots = roots.reshape(-1, len(Roots._fields))

    def __reduce__(self) -> tuple[Any, ...]:
        return Block, (bytes(self.buffer),)

    def __sizeof__(self) -> int:
        """A cluster's scheduler weighs this before it moves a block."""
        return len(self.buffer)

    def placed(self, columns: dict[str, int]) -> list[Sentence]:
        """Its sentences, with its names added to a corpus's `columns`."""
        names = json.loads(self._names.tobytes())
        self.columns = np.array([columns.setdefault(name, len(columns)) for name in names], np.int32)
        notes = zip(json.loads(self._outcomes.tobytes()), self.roots.tolist(), strict=True)
        return [
            Sentence(self, number, outcome, is_full, Roots(*roots), cause)
            for number, ((outcome, is_full, cause), roots) in enumerate(notes)
        ]

    @cached_property
    def terms(self) -> list[int]:
        """How many each sentence has."""
        counts: list[int] = np.diff(self.bounds[:, Arrays._fields.index("left")]).tolist()
        return counts

    def loss_and_gradient(
        self, numbers: Numbers, weights: Floats, masses: Floats, pull: float
    ) -> tuple[float, Floats]:
        """The gradient is each sentence's expected properties times its mass, less its target's times `pull`."""
        losses, gradient = np.empty(len(numbers)), np.zeros(self.width)
        self._run("gradients", numbers, weights, masses, pull, losses, gradient)
        return float(losses.sum()), gradient

    def log_sums(self, numbers: Numbers, weights: Floats) -> Floats:
        """Each sentence's log Z."""
        found = np.empty(len(numbers))
        self._run("log_sums", numbers, weights, found)
        return found

    def variances(self, numbers: Numbers, weights: Floats, masses: Floats, seed: int) -> Floats:
        """An estimate of each property's variance within a sentence, times the sentence's mass, summed."""
        found = np.zeros(self.width)
        self._run("variances", numbers, weights, masses, _noise(), seed, found)
        return found

    def expectations(self, numbers: Numbers, weights: Floats, root: str) -> Floats:
        """For each entry of each sentence in turn: what it adds, on average, to a parse of that root."""
        found = np.empty(int(np.diff(self.bounds[:, -1])[numbers].sum()))
        self._run("expectations", numbers, weights, Roots._fields.index(root), found)
        return found

    def summaries(self, numbers: Numbers, weights: Floats, offsets: bool = True) -> Floats:
        """Shape (3, roots, sentences): log Z, the best score, and the log of how many parses have it."""
        found = np.zeros((3, len(Roots._fields), len(numbers)))
        self._run("summaries", numbers, weights, float(offsets), found)
        return found

    def _run(self, kernel: str, *arguments: Any) -> None:
        from subg.learning import block_passes

        compiled(getattr(block_passes, kernel))(self.arrays, self.bounds, self.roots, *arguments)


class Sentence(NamedTuple):
    block: Block
    number: int
    outcome: str
    is_full: bool
    roots: Roots
    cause: str = ""

    @property
    def is_usable(self) -> bool:
        """Whether it is of any use to learn from or to score."""
        return self.roots.every != ABSENT

    @property
    def has_right(self) -> bool:
        return self.roots.right != ABSENT

    @property
    def has_target(self) -> bool:
        return self.roots.target != ABSENT

    @property
    def arrays(self) -> Arrays:
        first, last = self.block.bounds[self.number : self.number + 2].tolist()
        whole: Any = self.block.arrays
        return Arrays(*(array[a:b] for array, a, b in zip(whole, first, last, strict=True)))

    @property
    def columns(self) -> Integers:
        """The corpus's column for each of its entries."""
        return self.entries[0]

    @property
    def entries(self) -> tuple[Integers, Floats]:
        """The corpus's column, and the value, of each."""
        block = self.block
        first, last = block.bounds[self.number : self.number + 2, -1].tolist()
        return block.columns[block.arrays.properties[first:last]], block.arrays.values[first:last]


class Shard(NamedTuple):
    """What one thread, or one worker of a cluster, computes at a time."""

    block: Block
    numbers: Numbers
    terms: int


def shards_of(sentences: Sequence[Sentence]) -> Iterator[Shard]:
    """The sentences in their order. How they are cut depends on nothing else, so neither does rounding."""
    first = terms = 0
    for end, each in enumerate(sentences, 1):
        terms += each.block.terms[each.number]
        if end == len(sentences) or sentences[end].block is not each.block or terms >= _SHARD_TERMS:
            yield Shard(each.block, np.array([one.number for one in sentences[first:end]], np.int64), terms)
            first, terms = end, 0
