"""The probabilities of a model, and the two kinds of event whose product is that of a structure."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from subg.formalisms.hpsg.brew.space import Context, Slot, Space

REENTRANCIES = ("none", "brew", "crp")
INITIAL_EQUATING = 0.5

Row = Mapping[str, float]
"""The probability of each direct subtype."""
RowKey = tuple[Context, str]


class Descent(NamedTuple):
    """A node is refined from one type to another, by whichever path."""

    context: Context
    top: str
    bottom: str


class Seat(NamedTuple):
    """Some nodes arrive at a gate after `earlier` others. They are equated with each other alone."""

    gate: str
    earlier: int
    size: int


Event = Descent | Seat


def log(probability: float) -> float:
    return math.log(probability) if probability > 0 else -math.inf


def log_sum(scores: Iterable[float]) -> float:
    scores = list(scores)
    most = max(scores, default=-math.inf)
    return most if most == -math.inf else most + math.log(sum(math.exp(each - most) for each in scores))


class Parameters:
    """A context with no row of its own uses the type's. A type with none refines uniformly."""

    def __init__(
        self, space: Space, reentrancy: str, rows: Mapping[RowKey, Row], equating: Mapping[str, float]
    ) -> None:
        self.space = space
        self.reentrancy = reentrancy
        self.shares = reentrancy != "none"
        self.rows = rows
        self.equating = equating
        self._reach: dict[RowKey, dict[str, float]] = {}
        self._outcomes: dict[Slot, dict[str, float]] = {}
        self._scores: dict[Event, float] = {}

    def changed(self, rows: Mapping[RowKey, Row], equating: Mapping[str, float]) -> Parameters:
        return Parameters(self.space, self.reentrancy, {**self.rows, **rows}, {**self.equating, **equating})

    def row(self, context: Context, type: str) -> Row:
        children = self.space.children[type]
        found = self.rows.get((context, type)) or self.rows.get(((), type))
        return found or {child: 1 / len(children) for child in children}

    def reach(self, context: Context, top: str) -> dict[str, float]:
        """The probability that refinement from `top` passes through each type."""
        if (context, top) not in self._reach:
            self._reach[context, top] = self._spread(context, self.space.cone(top))
        return self._reach[context, top]

    def reach_toward(self, context: Context, top: str, bottoms: Iterable[str]) -> dict[str, float]:
        """The same, for at least the types on the ways to some. A grammar has thousands that lie elsewhere."""
        if not self.space.is_sparse:
            return self.reach(context, top)
        return self._spread(context, self.space.between(top, frozenset(bottoms)))

    def _spread(self, context: Context, types: list[str]) -> dict[str, float]:
        reach = dict.fromkeys(types, 0.0) | {types[0]: 1.0}
        for name, before in reach.items():
            for child, probability in self.row(context, name).items():
                if child in reach:
                    reach[child] += before * probability
        return reach

    def outcomes(self, slot: Slot) -> dict[str, float]:
        """The iterated introduction relations: each maximal type that the slot can get, with its probability."""
        if slot not in self._outcomes:
            reach = self.reach(*slot)
            self._outcomes[slot] = {name: p for name, p in reach.items() if p and name in self.space.slots}
        return self._outcomes[slot]

    def chance(self, gate: str) -> float:
        """That two nodes are equated, if they are the only ones at the gate."""
        return self.equating.get(gate, INITIAL_EQUATING) if self.shares else 0.0

    def joining(self, gate: str, earlier: int, size: int) -> float:
        """The log probability that a node joins a class of `size` of the earlier nodes, or is new if that is 0."""
        if not earlier:
            return 0.0
        same = self.chance(gate)
        if self.reentrancy == "crp":
            return log((size * same if size else 1 - same) / (1 - same + earlier * same))
        others = earlier - size
        return (size * log(same) if size else 0.0) + (others * log(1 - same) if others else 0.0)

    def score(self, event: Event) -> float:
        if event not in self._scores:
            if isinstance(event, Descent):
                score = log(
                    self.reach_toward(event.context, event.top, [event.bottom]).get(event.bottom, 0.0)
                )
            else:
                score = sum(self.joining(event.gate, event.earlier + n, n) for n in range(event.size))
            self._scores[event] = score
        return self._scores[event]
