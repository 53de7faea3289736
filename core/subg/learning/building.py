"""The blocks of some examples: from the cache where they are there, and otherwise from workers."""

from __future__ import annotations

import json
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from subg.inference.forest import Forest
from subg.learning.blocks import Block, joined
from subg.learning.encoding import Encoded
from subg.learning.examples import Example
from subg.learning.keys import combined
from subg.learning.store import Store
from subg.support.errors import DataError, LimitError, OutOfTimeError, warn
from subg.support.limits import timed
from subg.workers.batches import Workers

T = TypeVar("T")

# A sentence's size is guessed as the square of its length. This is about 30 sentences of a newspaper.
_BLOCK_SIZE = 10_000
_LEAST_SIZE = 10
# A mapped file holds a descriptor open, and some systems allow only 256. A block's `Extra` is a second file.
_MOST_BLOCKS = 80


class Extra(NamedTuple):
    """Something more to make of each sentence while it is parsed, which is cached beside its block."""

    name: str
    make: Callable[[Example], bytes]
    found: list[memoryview | str | None]
    """It receives that of each example in turn, or the text of the limit that it passed, or None if it is lost."""


class _Made(NamedTuple):
    encoded: Encoded
    extra: bytes | str | None
    is_lasting: bool
    """A worker's death, or a slow hour, says nothing of the next run."""


def build_blocks(
    examples: Sequence[Example],
    encode: Callable[[Example, int], Encoded],
    key: str | None,
    workers: Workers,
    store: Store | None,
    tell: Callable[[int], None],
    extra: Extra | None = None,
) -> Generator[Block, None, None]:
    """`key` stands for what `encode` does with an example and its number. `tell` hears how many are done."""
    make = extra.make if extra else None

    def work(task: tuple[int, bool, bool]) -> _Made:
        number, needs_block, needs_extra = task
        example = replace(examples[number], forest=_Once(examples[number].forest))
        refusals: list[type[LimitError]] = []

        def attempt(function: Callable[[Example], T]) -> T | str:
            try:
                with timed(example.limits):
                    return function(example)
            except LimitError as error:
                refusals.append(type(error))
                return error.message

        encoded = attempt(lambda each: encode(each, number)) if needs_block else None
        more = attempt(make) if make and needs_extra else None
        encoded = encoded if isinstance(encoded, Encoded) else Encoded("limit")
        return _Made(encoded, more, OutOfTimeError not in refusals)

    def lost(task: tuple[int, bool, bool], cause: str) -> _Made:
        warn_of_loss(examples[task[0]], cause)
        return _Made(Encoded("lost"), None, False)

    def load(key: str | None) -> memoryview | None:
        return store.load(key) if store and key else None

    def save(key: str | None, buffer: bytes, is_lasting: bool) -> bytes | memoryview:
        return store.save(key, buffer) if store and key and is_lasting else buffer

    groups = _groups(examples)
    keys = [combined(key, *(examples[number].key for number in group)) for group in groups]
    extra_keys = [combined(each, extra.name) if extra else None for each in keys]
    blocks, extras = list(map(load, keys)), list(map(load, extra_keys))
    needs = [(not block, bool(extra and not more)) for block, more in zip(blocks, extras, strict=True)]
    tasks = [(number, *own) for group, own in zip(groups, needs, strict=True) if any(own) for number in group]

    with workers.map(work, tasks, lost, locally=any(each.needs_files for each in examples)) as results:
        for at, group in enumerate(groups):
            tell(group.start)
            made = []
            for each in islice(results, len(group) * any(needs[at])):
                made.append(each)
                tell(group.start + len(made))
            is_lasting = all(each.is_lasting for each in made)
            if extra:
                more = extras[at] or save(extra_keys[at], _listed([each.extra for each in made]), is_lasting)
                extra.found.extend(_unlisted(more))
            yield Block(blocks[at] or save(keys[at], joined(each.encoded for each in made), is_lasting))


def warn_of_loss(example: Example, cause: str) -> None:
    warn(DataError(f"the sentence of {example.where} is left out: {cause}"))


class _Once:
    """Parses when it is first called, and then gives the same forest or the same refusal."""

    def __init__(self, parse: Callable[[], Forest]) -> None:
        self._parse = parse
        self._forest: Forest | None = None
        self._refusal: tuple[type[LimitError], str] | None = None

    def __call__(self) -> Forest:
        if self._refusal:
            raise self._refusal[0](self._refusal[1])
        if self._forest is None:
            try:
                self._forest = self._parse()
            except LimitError as error:
                self._refusal = type(error), error.message  # The error itself would hold on to the chart.
                raise
        return self._forest


def _listed(parts: Sequence[bytes | str | None]) -> bytes:
    """The size of a head; the head, with the length of each part or what stands in its place; the parts."""
    heads = [len(each) if isinstance(each, bytes) else each for each in parts]
    head = json.dumps(heads).encode()
    return b"".join(
        [len(head).to_bytes(8, "little"), head, *(each for each in parts if isinstance(each, bytes))]
    )


def _unlisted(buffer: bytes | memoryview) -> Iterator[memoryview | str | None]:
    offset = 8 + int.from_bytes(buffer[:8], "little")
    for head in json.loads(bytes(buffer[8:offset])):
        if isinstance(head, int):
            yield memoryview(buffer)[offset : (offset := offset + head)]
        else:
            yield head


def _groups(examples: Sequence[Example]) -> list[range]:
    """Cut before any is parsed, so that the cache can be asked for each group."""
    sizes = [max(each.length**2, _LEAST_SIZE) for each in examples]
    most = max(_BLOCK_SIZE, sum(sizes) // _MOST_BLOCKS)
    groups, first, total = [], 0, 0
    for end, size in enumerate(sizes, 1):
        total += size
        if total >= most or end == len(sizes):
            groups.append(range(first, end))
            first, total = end, 0
    return groups
