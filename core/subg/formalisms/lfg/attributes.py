"""What a grammar says of each attribute. Sets of attributes are bit masks."""

from __future__ import annotations

from collections.abc import Iterable

from subg.formalisms.lfg import schemata as s
from subg.formalisms.lfg.settings import Settings

MEMBERS = 1
"""The bit of `$`."""
EVERY_ATTRIBUTE = ~MEMBERS


class Attributes(dict[str, int]):
    """The bit of each attribute. It is given when first asked for, since a grammar may compute attributes."""

    def __init__(self, settings: Settings) -> None:
        super().__init__({s.MEMBER: MEMBERS})
        self.settings = settings
        self.survey = settings.survey
        self.governable = self.semantic = self.nondistributive = self.uncounted = 0
        self.climbed = MEMBERS if self.survey.climbed else 0
        self.pred = self[s.PRED]
        self.meet(sorted(self.survey.attributes))
        self.coherent_early = not self.survey.governs_elsewhere and self.distributes(s.PRED)
        """Whether a function that the PRED beside it does not govern is sure to be incoherent."""

    def meet(self, attributes: Iterable[str]) -> None:
        """The masks above know only the attributes that have a bit, so each gets one before it is on an arc."""
        for attribute in attributes:
            self[attribute]

    def __missing__(self, attribute: str) -> int:
        bit = self[attribute] = 1 << len(self)
        settings, climbed = self.settings, self.survey.climbed
        if settings.governable.fullmatch(attribute):
            self.governable |= bit
        if settings.semantic.fullmatch(attribute):
            self.semantic |= bit
        is_own = attribute.startswith(s.INTERNAL) or s.is_projection(attribute) or attribute == ">s"
        if is_own or settings.nondistributive.fullmatch(attribute):
            self.nondistributive |= bit
        if attribute.startswith(s.INTERNAL) or s.is_part_of_form(attribute):
            self.uncounted |= bit
        if attribute in climbed or (s.ANY in climbed and s.is_ordinary(attribute)):
            self.climbed |= bit
        return bit

    def distributes(self, attribute: str) -> bool:
        return attribute == s.ANY or not self[attribute] & (self.nondistributive | MEMBERS)

    @property
    def distributive(self) -> int:
        return EVERY_ATTRIBUTE & ~self.nondistributive

    def is_read(self, attribute: str) -> bool:
        """Whether any schema could ask for it."""
        return attribute in self.survey.attributes or (
            self.survey.computes and not attribute.startswith(s.INTERNAL)
        )
