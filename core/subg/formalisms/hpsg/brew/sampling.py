"""Running the stochastic procedure."""

from __future__ import annotations

import math
from collections import defaultdict, deque
from itertools import accumulate
from random import Random
from typing import NamedTuple

from subg.formalisms.hpsg.brew.parameters import Parameters
from subg.formalisms.hpsg.brew.space import Slot
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.structures import TypedStructure, assemble
from subg.support.errors import LimitError

_MOST_WASTED_STEPS = 300_000


class Run(NamedTuple):
    types: list[str]
    arcs: list[dict[str, int]]
    legal: float
    """The probability that Brew's pairwise decisions would have been transitive all along."""
    is_finished: bool


class Sampler:
    def __init__(self, parameters: Parameters, seed: int) -> None:
        self.parameters = parameters
        self.random = Random(seed)
        self.steps = 0
        self._tables: dict[Slot, tuple[list[str], list[float]]] = {}

    def draw(self, most_nodes: int) -> TypedStructure:
        """A run that is too large, or whose equations are not transitive, is thrown away."""
        start, too_large, illegal = self.steps, 0, 0
        while self.steps - start < _MOST_WASTED_STEPS:
            floor = self.random.random()
            run = self.run(most_nodes, floor)
            if run.is_finished:
                return assemble(self.parameters.space.signature, Graph(run.types, run.arcs))
            illegal += run.legal <= floor
            too_large += run.legal > floor
        raise LimitError(
            f"no structure came of {too_large + illegal:,} runs: {too_large:,} passed {most_nodes:,} nodes, "
            f"and {illegal:,} had equations that were not transitive",
            hint="the crp model loses nothing in that way" if illegal > too_large else "",
        )

    def run(self, most_nodes: int, floor: float = 0.0) -> Run:
        """Only legal choices are made. It stops early when the chance of that falls to `floor`."""
        parameters, space = self.parameters, self.parameters.space
        types: list[str] = []
        arcs: list[dict[str, int]] = []
        classes: dict[str, dict[int, int]] = defaultdict(dict)
        legal = 1.0
        queue: deque[tuple[Slot, dict[str, int], str]] = deque([(space.root, {}, "")])
        while queue:
            self.steps += 1
            slot, above, attribute = queue.popleft()
            # Whether a node joins others depends on its gate alone, so it may as well be refined first.
            name, node = self._refine(slot), len(types)
            if parameters.chance(gate := space.gates[name]):
                sizes = classes[gate]
                earlier = sum(sizes.values())
                weights = [math.exp(parameters.joining(gate, earlier, size)) for size in (0, *sizes.values())]
                legal *= sum(weights) if parameters.reentrancy == "brew" else 1.0
                if legal <= floor:
                    return Run(types, arcs, legal, False)
                [node] = self.random.choices([node, *sizes], weights)
                sizes[node] = sizes.get(node, 0) + 1
            above[attribute] = node
            if node == len(types):
                if node == most_nodes:
                    return Run(types, arcs, legal, False)
                types.append(name)
                arcs.append({})
                queue += [(below, arcs[-1], each) for each, below in space.slots[name].items()]
        return Run(types, arcs, legal, True)

    def _refine(self, slot: Slot) -> str:
        if slot not in self._tables:
            outcomes = self.parameters.outcomes(slot)
            self._tables[slot] = list(outcomes), list(accumulate(outcomes.values()))
        names, cumulative = self._tables[slot]
        return self.random.choices(names, cum_weights=cumulative)[0]
