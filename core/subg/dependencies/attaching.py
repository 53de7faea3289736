"""The arcs of a parse, worked out one tree fragment at a time.

This is the only definition of a parse's dependency tree. A `Ledger` decides what is kept of the arcs:
all of them to write one tree, or just how many are right to search a whole forest.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from subg.dependencies.mapping import DependencyMapping, Kind, Role
from subg.forest.fragments import Daughter, TreeFragment, Word

T = TypeVar("T")

_WITHIN_A_WORD = "fixed"


class Ledger(Protocol[T]):
    """Words are numbered from 0."""

    def entry(self, word: int, governor: int, relation: str) -> T: ...

    def total(self, entries: Iterable[T]) -> T: ...

    def stand_in(self, word: int, start: int) -> int | None:
        """A word that has the same entries under every governor from `start` on. None if those count for nothing."""

    def may_govern(self, word: int, start: int) -> bool:
        """Whether an arc from it to some word from `start` on could count."""


class Head(NamedTuple):
    """The summary of a word or phrase. One without words has None."""

    word: int
    kind: Kind


class _Member(NamedTuple):
    word: int
    kind: Kind
    role: Role


class Row(NamedTuple):
    """The summary of a phrase's first daughters. A later one may yet outrank their head, so no arc is final."""

    head: _Member | None
    if_kept: Any
    """The arcs so far, should `head` stay the head."""
    if_outranked: Any
    """The arcs of leaning daughters, should it not."""
    waiting: tuple[tuple[int, int], ...] = ()
    """The other words that a later head would govern, each with its `Role.as_dependent`."""
    previous: tuple[int, int] | None = None
    """The last daughter that does not lean, with its `Role.as_governor`."""
    leaning: tuple[_Member, ...] = ()
    """The daughters since then."""


class Attacher(Generic[T]):
    def __init__(self, mapping: DependencyMapping, ledger: Ledger[T]) -> None:
        self._mapping = mapping
        self._ledger = ledger
        self._nothing = ledger.total(())
        self._empty = Row(None, self._nothing, self._nothing)

    def step(self, fragment: TreeFragment, below: tuple[Any, ...]) -> tuple[Head | Row | None, T]:
        """The summary, and the arcs that become final here."""
        if isinstance(fragment, Word):
            return self._word(fragment)
        if not isinstance(fragment, Daughter):
            return self._close((below[0] if below else None) or self._empty)
        row = (below[0] if len(below) > 1 else None) or self._empty
        if below and (head := below[-1]):
            role = self._mapping.role(fragment.function, fragment.category, head.kind)
            member = _Member(head.word, head.kind, role)
            if role.leans:
                return row._replace(leaning=(*row.leaning, member)), self._nothing
            row = self._add(row, member, fragment.end)
        return row, self._nothing

    def _word(self, word: Word) -> tuple[Head | None, T]:
        if word.start == word.end:
            return None, self._nothing
        rest = (self._ledger.entry(at, word.start, _WITHIN_A_WORD) for at in range(word.start + 1, word.end))
        kind = self._mapping.kind(word.category, word.text, word.predicate)
        return Head(word.start, kind), self._ledger.total(rest)

    def _add(self, row: Row, new: _Member, end: int) -> Row:
        ledger, head = self._ledger, row.head
        kept, outranked, waiting = [row.if_kept], [row.if_outranked], list(row.waiting)
        for word, _, role in row.leaning:
            if head is None:
                waiting.append((word, role.as_dependent))
                continue
            forwards = self._arc(word, role.as_dependent, new.word, new.role.as_governor, True)
            backwards = (
                self._arc(word, role.as_dependent, *row.previous, False) if row.previous else self._nothing
            )
            kept.append(backwards if role.leans == "previous" else forwards)
            outranked.append(forwards if role.leans == "next" else backwards)
        if head is None or new.role.rank + new.role.last > head.role.rank:
            head = new
            kept = [*outranked, *(self._arc(*each, new.word, new.role.as_governor, True) for each in waiting)]
        else:
            kept.append(self._arc(new.word, new.role.as_dependent, head.word, head.role.as_governor, False))
        waiting.append((new.word, new.role.as_dependent))
        # Rows that differ only in what the ledger cannot tell apart become one, which keeps a forest packed.
        stand_ins = ((ledger.stand_in(word, end), rules) for word, rules in waiting)
        return Row(
            head,
            ledger.total(kept),
            ledger.total(outranked),
            tuple(sorted((word, rules) for word, rules in stand_ins if word is not None)),
            (new.word, new.role.as_governor) if ledger.may_govern(new.word, end) else None,
        )

    def _close(self, row: Row) -> tuple[Head | None, T]:
        """At the edge of a phrase there is nothing to lean on but the head."""
        if not (head := row.head or next(iter(row.leaning), None)):
            return None, self._nothing
        last = (
            self._arc(word, role.as_dependent, head.word, head.role.as_governor, False)
            for word, _, role in row.leaning
            if word != head.word
        )
        return Head(head.word, head.kind), self._ledger.total([row.if_kept, *last])

    def _arc(self, word: int, as_dependent: int, governor: int, as_governor: int, is_left: bool) -> T:
        return self._ledger.entry(word, governor, self._mapping.relation(as_dependent, as_governor, is_left))
