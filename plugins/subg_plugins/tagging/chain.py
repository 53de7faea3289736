"""The probability of each tag under a linear-chain conditional random field.

This is plain Python, since importing numpy would take longer than tagging a page.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence

from subg_plugins.tagging.clues import clues_of
from subg_plugins.tagging.weights import UNIT, Weights

# A tag whose own clues put it this far behind the best, in nats, is hardly ever saved by its neighbours.
_HOPELESS = 9.0

Column = dict[int, float]
"""A number for each tag that a token may have."""


class Chain:
    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        self._onward = [[math.exp(each * UNIT) for each in row] for row in weights.transitions]
        self._backward = [list(column) for column in zip(*self._onward, strict=True)]
        # A clue's weights are the 32-bit digits of one integer, so one addition serves all the tags.
        # Each digit starts halfway up, and so never borrows from the next.
        self._rows: dict[str, int] = {}
        self._start = sum(1 << 32 * tag + 31 for tag in range(len(weights.tags)))
        self._layout = f"<{len(weights.tags)}I"

    def marginals(self, tokens: Sequence[str]) -> list[dict[str, float]]:
        """For each token, its tags from the likeliest down, by the forward-backward algorithm."""
        columns = list(map(self._column, clues_of(tokens, self.weights.words)))
        forward = _arriving(columns, self._backward)
        backward = _arriving(columns[::-1], self._onward)[::-1]
        found = []
        for own, left, right in zip(columns, forward, backward, strict=True):
            shares = _normalized({tag: value * left[tag] * right[tag] for tag, value in own.items()})
            ranked = sorted(shares, key=shares.__getitem__, reverse=True)
            found.append({self.weights.tags[tag]: shares[tag] for tag in ranked})
        return found

    def _column(self, clues: Sequence[str]) -> Column:
        known, rows = self.weights.clues, self._rows
        total = sum([rows.get(clue) or self._row(clue) for clue in clues if clue in known], self._start)
        scores = struct.unpack(self._layout, total.to_bytes(4 * len(self.weights.tags), "little"))
        best = max(scores)
        least = best - _HOPELESS / UNIT
        return {tag: math.exp((score - best) * UNIT) for tag, score in enumerate(scores) if score >= least}

    def _row(self, clue: str) -> int:
        row = self._rows[clue] = sum([weight << 32 * tag for tag, weight in self.weights.of(clue)])
        return row


def _arriving(columns: Sequence[Column], into: Sequence[Sequence[float]]) -> list[Column]:
    """For each tag of each column, the weight of all paths through the columns before it, up to a factor."""
    found = []
    last = [(len(into) - 1, 1.0)]
    for column in columns:
        rows = ((tag, into[tag]) for tag in column)
        found.append({tag: sum([row[other] * value for other, value in last]) for tag, row in rows})
        last = list(_normalized({tag: value * column[tag] for tag, value in found[-1].items()}).items())
    return found


def _normalized(column: Column) -> Column:
    total = sum(column.values())
    return {tag: value / total for tag, value in column.items()}
