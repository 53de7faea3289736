"""What holds for one attempt at a sentence. Sentences with equal policies share their results."""

from __future__ import annotations

from enum import Enum, auto

from subg.formalisms.lfg.attributes import EVERY_ATTRIBUTE
from subg.formalisms.lfg.footprints import TREE, Footprint
from subg.formalisms.lfg.foresight import Foresight
from subg.formalisms.lfg.schemata import ANY


class Showing(Enum):
    """How much of its f-structure an edge shows before it is asked."""

    FORESEEN = auto()
    """What a bounded path of the grammar can touch."""
    ATTRIBUTES = auto()
    """All but the members of sets."""
    EVERYTHING = auto()
    """The plain method: nothing is hidden, and nothing is searched or judged before the root."""


class Policy:
    def __init__(
        self, foresight: Foresight, showing: Showing, footprint: Footprint, disabled_marks: frozenset[str]
    ) -> None:
        self.foresight = foresight
        self.bits = foresight.bits
        self.survey = foresight.survey
        self.showing = showing
        self.is_plain = showing is Showing.EVERYTHING
        self.always_shown = foresight.always | (0 if showing is Showing.FORESEEN else EVERY_ATTRIBUTE)
        self.uses_tree = TREE in footprint and self.survey.uses_tree
        self.disabled_marks = disabled_marks
        self.enclosed = 0 if ANY in footprint else foresight.mask(self.survey.filled - footprint)
        """The sets that no schema of the sentence can enter, so that nothing is defined on their members."""
