"""The blocks of some examples: from the cache where they are there, and otherwise from workers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import islice

from subg.learning.blocks import Block, joined
from subg.learning.encoding import Encoded
from subg.learning.examples import Example
from subg.learning.keys import combined
from subg.learning.store import Store
from subg.support.errors import LimitError, OutOfTimeError
from subg.support.limits import timed
from subg.workers.batches import Workers

# A sentence's size is guessed as the square of its length. This is about 30 sentences of a newspaper.
_BLOCK_SIZE = 10_000
_LEAST_SIZE = 10
# A mapped file holds a descriptor open, and some systems allow only 256.
_MOST_BLOCKS = 80


def build_blocks(
    examples: Sequence[Example],
    encode: Callable[[Example, int], Encoded],
    key: str | None,
    workers: Workers,
    store: Store | None,
    tell: Callable[[int], None],
) -> Generator[Block, None, None]:
    """`key` stands for what `encode` does with an example and its number. `tell` hears how many are done."""

    def work(number: int) -> Encoded:
        try:
            with timed(examples[number].limits):
                return encode(examples[number], number)
        except OutOfTimeError:
            return Encoded("late")
        except LimitError:
            return Encoded("limit")

    groups = _groups(examples)
    keys = [combined(key, *(examples[number].key for number in group)) for group in groups]
    found = [store.load(each) if store and each else None for each in keys]
    missing = [number for group, buffer in zip(groups, found, strict=True) if not buffer for number in group]
    locally = any(each.needs_files for each in examples)
    outcomes: set[str] = set()

    def noted(results: Iterator[Encoded], group: range) -> Iterator[Encoded]:
        outcomes.clear()
        for number, each in enumerate(islice(results, len(group)), group.start + 1):
            outcomes.add(each.outcome)
            tell(number)
            yield Encoded("limit") if each.outcome == "late" else each

    with workers.map(work, missing, lambda *_: Encoded("lost"), locally=locally) as results:
        for group, own_key, kept in zip(groups, keys, found, strict=True):
            tell(group.start)
            if kept:
                yield Block(kept)
                continue
            buffer = joined(noted(results, group))
            # A worker's death, or a slow hour, says nothing of the next run.
            is_lasting = outcomes.isdisjoint(("lost", "late"))
            yield Block(store.save(own_key, buffer) if store and own_key and is_lasting else buffer)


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
