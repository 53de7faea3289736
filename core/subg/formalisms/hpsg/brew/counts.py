"""From counts of events to counts of single decisions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from subg.formalisms.hpsg.brew.parameters import Descent, Event, Parameters, RowKey, Seat


@dataclass
class Equations:
    """What happened at a gate. The likelihood of a chance p is

    p ** same * (1 - p) ** different / product((1 - p + n * p) ** count for n, count in crowds.items())
    """

    same: float = 0.0
    different: float = 0.0
    crowds: dict[int, float] = field(default_factory=lambda: defaultdict(float))

    def slope(self, chance: float, smoothing: float) -> float:
        """Of the log likelihood, against the log odds. It changes sign only once."""
        rest = 1 - chance
        crowding = sum(
            count * (n - 1) * chance * rest / (rest + n * chance) for n, count in self.crowds.items()
        )
        return (self.same + smoothing) * rest - (self.different + smoothing) * chance - crowding

    def estimate(self, smoothing: float) -> float:
        same, different = self.same + smoothing, self.different + smoothing
        if not (same and different and any(n > 1 for n in self.crowds)):
            return same / (same + different)
        low, high = 0.0, 1.0
        for _ in range(50):
            middle = (low + high) / 2
            low, high = (middle, high) if self.slope(middle, smoothing) > 0 else (low, middle)
        return (low + high) / 2


class Counts:
    def __init__(self, parameters: Parameters, events: Mapping[Event, float]) -> None:
        self.parameters = parameters
        self.steps: dict[RowKey, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self.equations: dict[str, Equations] = defaultdict(Equations)
        ends: dict[RowKey, dict[str, float]] = defaultdict(dict)
        for event, count in events.items():
            if isinstance(event, Descent):
                ends[event.context, event.top][event.bottom] = count
            elif count and event.earlier + event.size > 1:
                self._seat(event, count)
        for key, counts in ends.items():
            self._descend(key, counts)

    def _descend(self, key: RowKey, ends: dict[str, float]) -> None:
        """Each count is shared among the paths to its type, in proportion to their probabilities."""
        reach = self.parameters.reach_toward(*key, ends)
        onward: dict[str, float] = {}
        for name, before in reversed(reach.items()):
            onward[name] = ends.get(name, 0.0) / before if before else 0.0
            for child, probability in self.parameters.row(key[0], name).items():
                if flow := probability * onward.get(child, 0.0):
                    onward[name] += flow
                    self.steps[key[0], name][child] += before * flow

    def _seat(self, seat: Seat, count: float) -> None:
        equations, (_, earlier, size) = self.equations[seat.gate], seat
        if self.parameters.reentrancy == "brew":
            equations.same += count * size * (size - 1) / 2
            equations.different += count * size * earlier
            return
        equations.same += count * (size - 1)
        equations.different += count * bool(earlier)
        for crowd in range(max(earlier, 1), earlier + size):
            equations.crowds[crowd] += count
