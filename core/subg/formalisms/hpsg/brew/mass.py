"""Where a model's probability goes."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from subg.formalisms.hpsg.brew.branching import Branching
from subg.formalisms.hpsg.brew.parameters import Parameters
from subg.formalisms.hpsg.brew.sampling import Sampler
from subg.formalisms.hpsg.brew.space import Slot

_MOST_MOVES = 60_000
_NEGLIGIBLE = 1e-12
_RUNS, _FEWEST_RUNS, _MOST_STEPS, _MOST_NODES = 20_000, 200, 200_000, 1000

_State = tuple[tuple[Slot, ...], tuple[tuple[str, int], ...]]
"""The slots that wait, and the gate and size of each class. The order of expansion cannot matter."""


class Mass(NamedTuple):
    """The first three add up to 1."""

    finite: float
    """On finite, legal structures."""
    endless: float
    """Lost to recursion that never ends."""
    intransitive: float
    """Lost to equations that no structure can satisfy."""
    standard_error: float | None = None
    """Of `finite`, if it was estimated by sampling."""


def measure(parameters: Parameters, branching: Branching) -> Mass:
    space = parameters.space
    if not any(parameters.chance(space.gates[name]) for name in branching.reached):
        finite = min(1.0, branching.ending(space.root)) if branching.culprits else 1.0
        return Mass(finite, 1 - finite, 0.0)
    if parameters.reentrancy == "crp" and not branching.culprits:
        return Mass(1.0, 0.0, 0.0)
    return _Summation(parameters, branching).run() or _estimate(parameters, bool(branching.culprits))


class _Summation:
    """Follows all runs at once, and merges those with the same future."""

    def __init__(self, parameters: Parameters, branching: Branching) -> None:
        self.parameters = parameters
        self.branching = branching
        space = parameters.space
        self.involved = {name for name in branching.reached if parameters.chance(space.gates[name])}
        """The maximal types that are equated, or that may hold one that is."""
        while found := [
            name
            for name in branching.reached
            if name not in self.involved and any(map(self._matters, space.slots[name].values()))
        ]:
            self.involved.update(found)
        self._expansions: dict[Slot, dict[tuple[str, tuple[Slot, ...], float], float]] = {}

    def run(self) -> Mass | None:
        """None if there are too many states."""
        states: dict[_State, float] = {((self.parameters.space.root,), ()): 1.0}
        finite = endless = 0.0
        moves = 0
        while sum(states.values()) > _NEGLIGIBLE:
            after: dict[_State, float] = defaultdict(float)
            for state, before in states.items():
                for following, probability, ending in self._moves(state):
                    moves += 1 + len(following[0]) // 20
                    endless += before * probability * (1 - ending)
                    if following[0]:
                        after[following] += before * probability * ending
                    else:
                        finite += before * probability * ending
                if moves > _MOST_MOVES:
                    return None
            states = after
        endless = endless if self.branching.culprits else 0.0
        lost = 1 - finite - endless
        return Mass(finite, endless, lost) if lost > 10 * _NEGLIGIBLE else Mass(1 - endless, endless, 0.0)

    def _matters(self, slot: Slot) -> bool:
        return not self.involved.isdisjoint(self.parameters.outcomes(slot))

    def _expand(self, slot: Slot) -> dict[tuple[str, tuple[Slot, ...], float], float]:
        """The probability of each gate, with the slots under it that matter and the chance that the rest end."""
        if slot not in self._expansions:
            found = self._expansions[slot] = defaultdict(float)
            for name, probability in self.parameters.outcomes(slot).items():
                gate, slots = self.parameters.space.gates[name], self.parameters.space.slots[name].values()
                ending = math.prod(self.branching.ending(each) for each in slots if not self._matters(each))
                kept = tuple(filter(self._matters, slots))
                found[gate if self.parameters.chance(gate) else "", kept, ending] += probability
        return self._expansions[slot]

    def _moves(self, state: _State) -> Iterator[tuple[_State, float, float]]:
        (slot, *waiting), classes = state
        for (gate, slots, ending), probability in self._expand(slot).items():
            grown = tuple(sorted((*waiting, *slots)))
            if not gate:
                yield (grown, classes), probability, ending
                continue
            sizes = [size for each, size in classes if each == gate]
            others = [pair for pair in classes if pair[0] != gate]
            for size in dict.fromkeys([0, *sizes]):
                if chance := math.exp(self.parameters.joining(gate, sum(sizes), size)):
                    seated = [*others, *((gate, each) for each in sizes), (gate, size + 1)]
                    if size:
                        seated.remove((gate, size))
                        yield (
                            (tuple(waiting), tuple(sorted(seated))),
                            probability * chance * sizes.count(size),
                            1.0,
                        )
                    else:
                        yield (grown, tuple(sorted(seated))), probability * chance, ending


def _estimate(parameters: Parameters, can_run_away: bool) -> Mass:
    sampler = Sampler(parameters, seed=0)
    finite: list[float] = []
    endless = 0.0
    while len(finite) < _FEWEST_RUNS or (len(finite) < _RUNS and sampler.steps < _MOST_STEPS):
        run = sampler.run(_MOST_NODES)
        ran_away = can_run_away and not run.is_finished
        finite.append(0.0 if ran_away else run.legal)
        endless += run.legal if ran_away else 0.0
    mean, endless = statistics.fmean(finite), endless / len(finite)
    lost = max(0.0, 1 - mean - endless) if parameters.reentrancy == "brew" else 0.0
    return Mass(mean, endless, lost, statistics.stdev(finite) / math.sqrt(len(finite)))
