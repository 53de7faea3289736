"""The most probable completions of a structure, by A* search over runs of the stochastic procedure."""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from subg.formalisms.hpsg.brew.evidence import graph_of
from subg.formalisms.hpsg.brew.parameters import Parameters, log
from subg.formalisms.hpsg.brew.space import OTHER_ATOM, Slot
from subg.formalisms.hpsg.graphs import Graph
from subg.formalisms.hpsg.structures import TypedStructure, assemble
from subg.support.errors import LimitError

_WIDTH = 200
_MOST_ADDED_NODES = 2000
_OPEN = -1

_Linked = tuple[Any, "_Linked"] | None
"""A stack that later states share."""


class Completion(NamedTuple):
    structure: TypedStructure
    log_probability: float
    probability: float
    """Given the partial structure."""
    is_proven: bool
    """Whether it is certain that the search passed over nothing more probable."""


class _Task(NamedTuple):
    mother: int
    attribute: str
    slot: Slot
    node: int
    """The node of the given structure that fills the slot, or `_OPEN`."""


class _State(NamedTuple):
    """The given nodes are placed first, so that they keep their numbers and any later slot can join them."""

    types: tuple[str, ...]
    sizes: tuple[int, ...]
    arcs: _Linked
    given: _Linked
    open: _Linked
    depth: int


class Search:
    """A state's score counts each slot that waits at the best that it could do.

    Without re-entrancy that bound is exact, and the search goes straight to each result. With it the bound
    is loose, so only the best states of each depth are followed.
    """

    def __init__(self, parameters: Parameters, structure: TypedStructure) -> None:
        self.parameters = parameters
        self.space = parameters.space
        self.types, self.arcs = graph_of(structure, parameters.shares)
        self.first_arcs: dict[int, tuple[int, str]] = {}
        stack = [(0, (_OPEN, ""))]
        while stack:
            node, arc = stack.pop()
            if self.first_arcs.setdefault(node, arc) == arc:
                stack += [(value, (node, name)) for name, value in reversed(self.arcs[node].items())]
        self.inner: dict[int, dict[str, float]] = {_OPEN: dict.fromkeys(self.space.gates, -math.inf)}
        """For each node and each maximal type that it may have, the bound on all that is under it."""
        self._bounds: dict[tuple[Slot, int, bool], float] = {}
        while (better := self._inner(_OPEN, list(self.space.gates))) != self.inner[_OPEN]:
            self.inner[_OPEN] = better
            self._bounds.clear()
        for node in reversed(range(len(self.types))):
            self.inner[node] = self._inner(node, self.space.maximal(self.types[node]))

    def completions(self, count: int, total: float) -> Iterator[Completion]:
        """`total` is the log probability of the given structure."""
        root = _Task(_OPEN, "", self.space.root, 0)
        order = itertools.count(0, -1)  # The newest of equals goes first, so that ties do not spread out.
        followed: Counter[int] = Counter()
        passed_over, width, found = -math.inf, _WIDTH + count, 0
        heap: list[tuple[float, int, _State, str | int | None]] = []
        if self._bound(root) > -math.inf:
            heap.append((-self._bound(root), 0, _State((), (), None, (root, None), None, 0), None))
        while heap and found < count:
            cost, _, state, choice = heapq.heappop(heap)
            state = state if choice is None else self._apply(state, choice)
            if not (waiting := state.given or state.open):
                found += 1
                yield Completion(
                    self._finish(state), -cost, min(1.0, math.exp(-cost - total)), -cost >= passed_over - 1e-9
                )
            elif followed[state.depth] < width and len(state.types) < len(self.types) + _MOST_ADDED_NODES:
                followed[state.depth] += 1
                bound = self._bound(waiting[0])
                for score, choice in reversed(self._choices(state, waiting[0])):
                    if score > -math.inf:
                        heapq.heappush(heap, (cost + (bound - score), next(order), state, choice))
            else:
                passed_over = max(passed_over, -cost)
        if not found and passed_over > -math.inf:
            raise LimitError(
                "the search found no completion within its bounds", hint="give more of the structure"
            )

    def _tasks(self, mother: int, node: int, type: str) -> list[_Task]:
        values = self.arcs[node] if node != _OPEN else {}
        return [
            _Task(mother, name, slot, values.get(name, _OPEN))
            for name, slot in self.space.slots[type].items()
        ]

    def _inner(self, node: int, types: list[str]) -> dict[str, float]:
        return {name: sum(map(self._bound, self._tasks(node, node, name))) for name in types}

    def _is_return(self, task: _Task) -> bool:
        return task.node != _OPEN and self.first_arcs[task.node] != (task.mother, task.attribute)

    def _fresh(self, task: _Task) -> Iterator[tuple[float, str]]:
        inner, outcomes = self.inner[task.node], self.parameters.outcomes(task.slot)
        for name in min(inner, outcomes, key=len):
            if name in inner and name in outcomes:
                yield log(outcomes[name]) + inner[name], name

    def _bound(self, task: _Task) -> float:
        key = (task.slot, task.node, is_return := self._is_return(task))
        if key not in self._bounds:
            scores = [] if is_return else [score for score, _ in self._fresh(task)]
            if is_return or task.node == _OPEN:
                reach = self.parameters.reach(*task.slot)
                names = (
                    self.space.maximal(self.types[task.node])
                    if is_return
                    else self.parameters.outcomes(task.slot)
                )
                for gate in {self.space.gates[name] for name in names}:
                    chance = self.parameters.chance(gate)
                    most = chance if self.parameters.reentrancy == "brew" else float(chance > 0)
                    scores.append(log(reach.get(gate, 0.0) * most))
            self._bounds[key] = max(scores, default=-math.inf)
        return self._bounds[key]

    def _choices(self, state: _State, task: _Task) -> list[tuple[float, str | int]]:
        """A maximal type for a new node, or the number of a node to join."""
        gates, joining = self.space.gates, self.parameters.joining
        if not self.parameters.shares:
            return list(self._fresh(task))
        crowds: Counter[str] = Counter()
        for name, size in zip(state.types, state.sizes, strict=True):
            crowds[gates[name]] += size
        choices: list[tuple[float, str | int]] = []
        if not (is_return := self._is_return(task)):
            choices += [(score + joining(gates[n], crowds[gates[n]], 0), n) for score, n in self._fresh(task)]
        reach = self.parameters.reach(*task.slot)
        for node in [task.node] if is_return else range(len(state.types)) if task.node == _OPEN else ():
            if probability := reach.get(gate := gates[state.types[node]]):
                choices.append((log(probability) + joining(gate, crowds[gate], state.sizes[node]), node))
        return choices

    def _apply(self, state: _State, choice: str | int) -> _State:
        types, sizes, arcs, given, waiting, depth = state
        if given:
            task, given = given
        elif waiting:
            task, waiting = waiting
        if isinstance(choice, int):
            node, sizes = choice, (*sizes[:choice], sizes[choice] + 1, *sizes[choice + 1 :])
        else:
            node, types, sizes = len(types), (*types, choice), (*sizes, 1)
            for each in reversed(self._tasks(node, task.node, choice)):
                given, waiting = (given, (each, waiting)) if each.node == _OPEN else ((each, given), waiting)
        return _State(types, sizes, ((task, node), arcs), given, waiting, depth + 1)

    def _finish(self, state: _State) -> TypedStructure:
        types = list(state.types)
        for node, given in enumerate(self.types):
            if types[node] == OTHER_ATOM and self.space.signature.hierarchy.is_maximal(given):
                types[node] = given
        arcs: list[dict[str, int]] = [{} for _ in types]
        rest = state.arcs
        while rest:
            (task, node), rest = rest
            if task.mother != _OPEN:
                arcs[task.mother][task.attribute] = node
        return assemble(self.space.signature, Graph(types, arcs))
