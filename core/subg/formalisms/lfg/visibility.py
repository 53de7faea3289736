"""Which attributes of an f-structure stay in an edge, and so keep it apart from other edges.

The policy is a guess. The solver notices any reach into what was hidden, and the sentence is then
parsed again under a wider policy. So a poor guess costs time, and never a wrong answer.
Sets of attributes are bit masks.
"""

from __future__ import annotations

from collections.abc import Callable

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.settings import Settings

EVERYTHING = -1
MEMBERS = 1
"""The bit for telling the members of a set apart. Without it, members that look alike are merged."""

TOP = "\0top"
"""Stands for the attribute above an f-structure that hangs from none."""
ABOVE = "\0above"
"""Likewise, for one that is kept only because an inside-out path may climb to it."""
SPENT = "\0spent"
"""What to open so that an edge keeps every attribute of its own f-structure."""


class _Bits(dict[str, int]):
    """Gives an attribute its bit when it is first seen, since a grammar may compute attributes."""

    def __init__(self, on_new: Callable[[str, int], None], known: dict[str, int]) -> None:
        super().__init__(known)
        self.on_new = on_new

    def __missing__(self, attribute: str) -> int:
        self[attribute] = 1 << len(self)
        self.on_new(attribute, self[attribute])
        return self[attribute]


class Policy:
    """How one grammar treats each attribute, in one attempt at a sentence."""

    def __init__(self, settings: Settings, opened: frozenset[str], disabled_marks: frozenset[str]) -> None:
        self.settings = settings
        self.survey = settings.survey
        self.opened = opened
        self.disabled_marks = disabled_marks
        self.bits = _Bits(self._classify, {s.MEMBER: MEMBERS})
        self.governable: set[str] = set()
        self.semantic: set[str] = set()
        self.nondistributive = 0
        self._masks: dict[str, int] = {}
        self.bit = self.bits.__getitem__
        for attribute in sorted(self.survey.attributes):
            self.bit(attribute)

    def _classify(self, attribute: str, bit: int) -> None:
        if self.settings.governable.fullmatch(attribute):
            self.governable.add(attribute)
        if self.settings.semantic.fullmatch(attribute):
            self.semantic.add(attribute)
        own = attribute.startswith(s.INTERNAL) or attribute.endswith("::") or attribute == ">s"
        if own or self.settings.nondistributive.fullmatch(attribute):
            self.nondistributive |= bit

    def distributes(self, attribute: str) -> bool:
        return attribute != s.MEMBER and not self.bit(attribute) & self.nondistributive

    def below(self, via: str) -> int:
        """The attributes that stay visible in the value of an attribute."""
        if via not in self._masks:
            alike = [via]
            for name in alike:
                alike += sorted({other for one, other in self.survey.aliases if one == name} - set(alike))
            mask = ~MEMBERS if via == TOP or via in self.opened else 0
            for attribute in sorted(second for first, second in self.survey.pairs if first in alike):
                mask |= self.bit(attribute)
            self._masks[via] = mask | (MEMBERS if members_key(via) in self.opened else 0)
        return self._masks[via]


def members_key(via: str) -> str:
    """What to open so that the members of the sets under an attribute are told apart."""
    return f"{via} {s.MEMBER}"
