"""A circuit with cycles under one set of weights. Each pass solves a system of equations for each component."""

from __future__ import annotations

import math
import random
from collections.abc import Container, Iterator, Mapping
from functools import cached_property

from subg.forest.cyclic import CyclicGraph
from subg.inference.circuit import Circuit
from subg.inference.equations import Monomial, is_linear, least_solution
from subg.inference.scored import ScoredCircuit
from subg.support.errors import CycleError
from subg.support.limits import Limits, check_time, enforce, timed

# A double root, as of x = x²/2 + 1/2, is found to half the digits, and leaves a margin below this.
_CRITICAL = 1e-5
# A cycle above such a root magnifies its error, by too much if the cycle's own margin is below this.
_SAFE = 1e-2
_ROUNDING = 1e-6


class ScoredCycles(ScoredCircuit):
    """Node n of the graph is node n + 1 of the circuit. Weights whose sum diverges are refused at once."""

    def __init__(self, cyclic: CyclicGraph, circuit: Circuit, scores: list[float], limits: Limits) -> None:
        super().__init__(circuit, scores)
        self._cyclic, self._limits = cyclic, limits
        self._components = [range(each.start + 1, each.stop + 1) for each in cyclic.components]
        self._critical: range | None = None
        """A component whose total weight is finite, though its derivations have no finite mean size."""
        with timed(limits):
            if -math.inf in scores:
                self._drop_weightless()
            self._values = self._totals()

    def _weights(self, node: int, values: list[float]) -> list[float]:
        scores, left, right = self.scores, self.circuit.left, self.circuit.right
        return [scores[term] + values[left[term]] + values[right[term]] for term in self.circuit.terms(node)]

    def _children(self, node: int) -> Iterator[int]:
        for term in self.circuit.terms(node):
            if self.scores[term] > -math.inf:
                yield from (self.circuit.left[term], self.circuit.right[term])

    def _maximize(self, component: range, values: list[float]) -> None:
        """Unless the weights diverge, a best derivation repeats no node, so a round for each node is enough."""
        for _ in component:
            check_time()
            before = values[component.start : component.stop]
            for node in reversed(component):
                values[node] = max(self._weights(node, values))
            if before == values[component.start : component.stop]:
                break

    def _maxima(self) -> list[float]:
        values = [0.0] + [-math.inf] * (self.circuit.size - 1)
        for component in self._components:
            self._maximize(component, values)
        return values

    def _drop_weightless(self) -> None:
        """Zero the terms that only parses of weight zero use. A cycle that diverges there does no harm."""
        best, circuit = self._maxima(), self.circuit
        scores, self.scores = self.scores, [-math.inf] * len(self.scores)
        reached, stack = {circuit.root}, [circuit.root]
        while stack:
            for term in circuit.terms(stack.pop()):
                children = {circuit.left[term], circuit.right[term]}
                if scores[term] + sum(best[child] for child in children) > -math.inf:
                    self.scores[term] = scores[term]
                    stack += children - reached
                    reached |= children

    def _totals(self) -> list[float]:
        values = [0.0] + [-math.inf] * (self.circuit.size - 1)
        rough: set[int] = set()
        for component in self._components:
            is_rough = bool(rough) and any(not rough.isdisjoint(self._children(node)) for node in component)
            if len(component) == 1:
                values[component.start] = _log_sum(self._weights(component.start, values))
            else:
                # Each unknown is a multiple of its greatest term, so that nothing underflows.
                self._maximize(component, values)
                gains = any(max(self._weights(node, values)) > values[node] + _ROUNDING for node in component)
                system = [] if gains else [self._polynomial(node, component, values) for node in component]
                if gains or (solution := least_solution(system)) is None:
                    raise self._refusal(component, "the total weight of the parses diverges")
                if is_rough and solution.margin < _SAFE:
                    raise self._refusal(component, "the total weight diverges, or too nearly to be computed")
                if solution.margin < _CRITICAL and not is_linear(system):
                    self._critical, is_rough = component, True
                for node, multiple in zip(component, solution.values, strict=True):
                    values[node] += math.log(multiple) if multiple else 0.0
            rough.update(component if is_rough else ())
        return values

    def _polynomial(self, node: int, component: range, values: list[float]) -> list[Monomial]:
        """A node's terms as shares of its value, summed by the members of the component that they use."""
        sums: dict[tuple[int, ...], float] = {}
        left, right = self.circuit.left, self.circuit.right
        for term, weight in zip(self.circuit.terms(node), self._weights(node, values), strict=True):
            if weight > -math.inf:
                unknowns = tuple(
                    [each - component.start for each in (left[term], right[term]) if each in component]
                )
                sums[unknowns] = sums.get(unknowns, 0.0) + math.exp(weight - values[node])
        return [(coefficient, unknowns) for unknowns, coefficient in sums.items()]

    def _refusal(self, component: range, problem: str) -> CycleError:
        cycle = self._cyclic.cycle(range(component.start - 1, component.stop - 1))
        return CycleError(f"{problem}, because of the cycle {cycle}", hint="give its rules lower weights")

    @cached_property
    def _inside(self) -> list[list[float]]:
        values = self._values
        shares = [
            math.exp(weight - values[node]) if weight > -math.inf else 0.0
            for node in range(self.circuit.size)
            for weight in self._weights(node, values)
        ]
        return [values, shares]

    @property
    def log_z(self) -> float:
        return self._values[self.circuit.root]

    @cached_property
    def best_scores(self) -> list[float]:
        """Every cycle loses weight, so a node's best term never leads back to it, and lazy k-best search ends."""
        return self._maxima()

    @cached_property
    def expectations(self) -> list[float]:
        endless = "the mean size of a parse is infinite, or too nearly to be computed"
        if self._critical:
            raise self._refusal(self._critical, endless)
        circuit, uses = self.circuit, list(self._inside[1])
        flows = [0.0] * circuit.size
        flows[circuit.root] = 1.0
        for component in reversed(self._components):
            if len(component) > 1:
                # A node is used as often as it is entered from above, or by a member of its component.
                system: list[list[Monomial]] = [[(flows[node], ())] for node in component]
                for number, node in enumerate(component):
                    for share, unknowns in self._polynomial(node, component, self._values):
                        for unknown in unknowns:
                            system[unknown].append((share, (number,)))
                if (solution := least_solution(system)) is None:
                    raise self._refusal(component, endless)
                flows[component.start : component.stop] = solution.values
            for node, flow in zip(component, flows[component.start : component.stop], strict=True):
                for term in circuit.terms(node):
                    uses[term] *= flow
                    flows[circuit.left[term]] += uses[term]
                    flows[circuit.right[term]] += uses[term]
        return uses

    def chance_of_any(self, terms: Mapping[int, int], on_one_path: bool) -> float:
        """The probability that a derivation uses some of these terms, each of which is given with its node.

        If no two can lie side by side, that is the mean number of uses with no further use below them.
        """
        uses, left, right = self.expectations, self.circuit.left, self.circuit.right
        stop = self._component_of[max(terms.values())].stop if on_one_path else self.circuit.size
        above, stack = set(terms.values()), list(set(terms.values()))
        while stack:
            fresh = [user for user in self._users[stack.pop()] if user < stop and user not in above]
            above.update(fresh)
            stack += fresh
        lacking = self._chances_of_none(terms, above)
        if on_one_path:
            chance = sum(
                uses[each] * lacking.get(left[each], 1) * lacking.get(right[each], 1) for each in terms
            )
        else:
            chance = 1 - lacking[self.circuit.root]
        return min(1.0, max(0.0, chance))

    def _chances_of_none(self, terms: Container[int], above: set[int]) -> dict[int, float]:
        """For each node that can have such a term below it, the probability that it has none."""
        lacking: dict[int, float] = {}
        circuit, shares = self.circuit, self._inside[1]
        for component in sorted({self._component_of[node] for node in above}, key=lambda each: each.start):
            system = []
            for node in component:
                sums: dict[tuple[int, ...], float] = {}
                for term in circuit.terms(node):
                    if shares[term] and term not in terms:
                        children = circuit.left[term], circuit.right[term]
                        unknowns = tuple([each - component.start for each in children if each in component])
                        share = shares[term] * lacking.get(children[0], 1) * lacking.get(children[1], 1)
                        sums[unknowns] = sums.get(unknowns, 0.0) + share
                system.append([(share, unknowns) for unknowns, share in sums.items()])
            if (solution := least_solution(system)) is None:
                raise self._refusal(component, "the total weight diverges, or too nearly to be computed")
            lacking.update(zip(component, solution.values, strict=True))
        return lacking

    @cached_property
    def _component_of(self) -> dict[int, range]:
        return {node: component for component in self._components for node in component}

    @cached_property
    def _users(self) -> list[set[int]]:
        users: list[set[int]] = [set() for _ in range(self.circuit.size)]
        for node, alternatives in enumerate(self._cyclic.graph.nodes, 1):
            for child in {child for each in alternatives for child in each.children}:
                users[child + 1].add(node)
        return users

    @cached_property
    def _mean_size(self) -> int:
        return round(sum(self.expectations))

    def sample(self, generator: random.Random) -> list[int]:
        enforce(self._limits, "chart", self._mean_size, "the mean size of a parse")
        return super().sample(generator)


def _log_sum(logarithms: list[float]) -> float:
    if (peak := max(logarithms)) == -math.inf:
        return peak
    return peak + math.log(sum([math.exp(each - peak) for each in logarithms]))
