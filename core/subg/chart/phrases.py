"""Chart constraints: where a tagger allows the phrases of each category, and what it makes of them there."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from subg.forest.fragments import Tag
from subg.structures.tree import bare


class Phrases(NamedTuple):
    """Categories have no parameters here, and spans count tokens. A category that is not listed is free."""

    scores: Mapping[str, Mapping[tuple[int, int], float]]
    otherwise: float | None = None
    """The score of a listed category over any other span. With None, it may not stand there."""

    def lists(self, category: str) -> bool:
        return bare(category) in self.scores

    def tag(self, category: str, start: int, end: int) -> Tag | None:
        """None if the category is free, or if it may not stand here."""
        if (spans := self.scores.get(category := bare(category))) is None:
            return None
        score = spans.get((start, end), self.otherwise)
        return None if score is None else Tag(category, start, end, score)
