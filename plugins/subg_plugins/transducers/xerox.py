"""Xerox's binary networks, where their strings are in the clear.

The format has no specification. So a reading is accepted only if it meets every count that the file states.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from subg_plugins.transducers.network import (
    EPSILON,
    IDENTITY,
    UNKNOWN,
    Builder,
    Damaged,
    Network,
    Pair,
    Unsupported,
)

_DATE = 20
"""Where the header's text begins."""
_WITH_OFFSETS = 0x13
"""From this version on, the header is followed by the place of the first network."""
_STRING, _LIST = 2, 5
_MOST_PASSES = 4
"""How many times over the bytes of a file may be read in search of its symbols."""


def may_be(head: bytes) -> bool:
    return len(head) > _DATE and head[0] < 0x20 and 0 < head[4] < 0x30 and int.from_bytes(head[11:13]) > 16


def read(data: bytes) -> list[Network] | None:
    is_whole = int.from_bytes(data[:4]) == len(data)
    if not is_whole and not (data[_DATE : _DATE + 3].isalpha() and b"\0" in data[:_DATE]):
        return None
    instead = "name a plain one, or an AT&T text export, in its place"
    if data[16]:
        raise Unsupported(
            f"is a Xerox network whose strings are not in the clear, so it is not read; {instead}"
        )
    if not is_whole:
        raise Damaged(f"it has {len(data):,} bytes, but its header says {int.from_bytes(data[:4]):,}")
    try:
        return _Reader(data).networks()
    except (Damaged, IndexError):
        raise Unsupported(
            f"is a Xerox network that is damaged, or laid out in a way that subg does not know; {instead}"
        ) from None


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = int.from_bytes(data[11:13])
        self.effort = _MOST_PASSES * len(data) + 100_000

    def networks(self) -> list[Network]:
        if self.data[4] >= _WITH_OFFSETS:
            stated = int.from_bytes(self.data[self.at : self.at + 4])
            self.at = stated if self.at + 4 < stated < len(self.data) else self.at + 4
        start, found = self.at, [self.network()]
        while not self.is_over(len(found)):
            end = self.at
            if self.number() != self.at - start:
                self.at = end
            # No network has no states, so a zero byte can only begin a word that gives its place.
            if self.data[self.at] == 0:
                self.at += 4
            start = self.at
            found.append(self.network())
        if len(found) < int.from_bytes(self.data[14:16]):
            raise Damaged
        return found

    def is_over(self, networks: int) -> bool:
        """A network may be followed by its size, or the last by the sizes of all."""
        rest = self.data[self.at : self.at + 5 * networks + 1]
        return len(rest) <= 5 * networks and sum(byte < 0x80 for byte in rest) in (0, 1, networks)

    def network(self) -> Network:
        states, arcs, _ = self.number(), self.count(), self.number()
        for start in self.places_of_symbols():
            self.at = start
            try:
                symbols = self.symbols()
                return self.arcs(self.labels(symbols), states, arcs).build("xerox", symbols)
            except (Damaged, IndexError, UnicodeError):
                self.effort -= min(self.at, len(self.data)) - start
            if self.effort < 0:
                break
        raise Damaged

    def places_of_symbols(self) -> Iterator[int]:
        """After the property list. If that holds an unknown kind of value, any later place may be the one."""
        start = self.at
        with contextlib.suppress(Damaged, IndexError):
            self.skip_properties()
            yield self.at
        yield from range(start, len(self.data))

    def skip_properties(self) -> None:
        """A property is a name, a kind and a value. A list is a count, the kind of its members, and these."""
        for _ in range(self.count()):
            self.take(2 * self.count())
            kinds = [(1, self.number())]
            while kinds:
                count, kind = kinds.pop()
                if count > 1:
                    kinds.append((count - 1, kind))
                if kind == _STRING:
                    self.take(2 * self.count())
                elif kind != _LIST:
                    raise Damaged
                elif count := self.count():
                    kinds.append((count, self.number()))

    def number(self) -> int:
        """Six bits and a sign, and then seven bits in each further byte."""
        data, at = self.data, self.at
        first = byte = data[at]
        value = first & 0x3F
        while byte & 0x80:
            byte = data[at := at + 1]
            if (value := value << 7 | byte & 0x7F) >> 40 or at > self.at + 8:
                raise Damaged
        self.at = at + 1
        return -value if first & 0x40 else value

    def count(self) -> int:
        """A number of things that each take at least a byte."""
        if not 0 <= (count := self.number()) <= len(self.data) - self.at:
            raise Damaged
        return count

    def take(self, size: int) -> bytes:
        if self.at + size > len(self.data):
            raise Damaged
        self.at += size
        return self.data[self.at - size : self.at]

    def symbols(self) -> list[str]:
        count, _ = self.count(), self.number()
        symbols = [EPSILON, UNKNOWN]
        for _ in range(count):
            if not 0 < (length := self.count()) < 1000:
                raise Damaged
            symbols.append(self.take(2 * length).decode("utf-16-be"))
        return symbols

    def labels(self, symbols: list[str]) -> list[Pair]:
        count = self.count()
        if self.number() != 2:
            raise Damaged
        pairs = []
        for _ in range(count):
            upper, lower = self.number(), self.number()
            if upper < 0 or lower < 0:
                raise Damaged
            pairs.append((IDENTITY, IDENTITY) if upper == lower == 1 else (symbols[upper], symbols[lower]))
        return pairs

    def arcs(self, pairs: list[Pair], states: int, arcs: int) -> Builder:
        """They come depth first, and each state is numbered when it is first reached."""
        builder, data = Builder(), self.data
        unfinished, reached = [0] if arcs else [], 1
        is_final: dict[int, bool] = {}
        while unfinished:
            byte = first = data[self.at]
            label = first & 0x0F
            while byte & 0x80 and label < len(pairs):
                self.at += 1
                byte = data[self.at]
                label = label << 7 | byte & 0x7F
            self.at += 1
            source = unfinished.pop() if first & 0x20 else unfinished[-1]
            if data[self.at] & 0x40:  # No target has a sign, so this is the first arc of a new state.
                unfinished.append(target := reached)
            elif not 0 <= (target := self.number()) <= reached:
                raise Damaged
            reached += target == reached
            if is_final.setdefault(target, bool(first & 0x10)) != bool(first & 0x10):
                raise Damaged
            builder.add(source, target, pairs[label])
        if (reached, len(builder)) != (states, arcs):
            raise Damaged
        builder.finals = {state for state, truth in is_final.items() if truth}
        return builder
