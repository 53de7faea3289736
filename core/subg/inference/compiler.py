"""From a forest to a circuit: inside-outside over shared nodes, and elimination over no-goods."""

from __future__ import annotations

from typing import NamedTuple

from subg.forest.graph import Alternative, Graph
from subg.inference.circuit import ONE, ZERO, Circuit, Label, Term
from subg.inference.contexts import context_factors
from subg.inference.elimination import Eliminator, Factor, Row, components, projection
from subg.inference.ordering import Ordering
from subg.inference.search import sum_out
from subg.support.collector import collecting_seldom
from subg.support.limits import Limits, check_time, timed


class _Product(NamedTuple):
    """An alternative as a term times factors that have not been multiplied yet."""

    term: Term
    factors: list[Factor]


@collecting_seldom()
def compile_graph(graph: Graph, ordering: Ordering, limits: Limits) -> Circuit:
    with timed(limits):
        return _Compiler(graph, ordering, limits).run()


class _Compiler:
    """The value of a forest node is a circuit node, times factors over the variables still open there.

    Elimination is put off for as long as a node has one alternative, so that the ordering, and not
    the order of the words, decides its cost. Tables are built only where alternatives merge.
    """

    def __init__(self, graph: Graph, ordering: Ordering, limits: Limits) -> None:
        self.graph = graph
        self.circuit = Circuit()
        self.eliminator = Eliminator(self.circuit, [each.size for each in graph.variables], ordering, limits)
        self.values: list[int] = []
        self.factors: dict[int, list[Factor]] = {}

    def run(self) -> Circuit:
        open_variables = self._open_variables()
        for node, alternatives in enumerate(self.graph.nodes):
            if not node & 63:
                check_time()
            if (terms := self._plain_terms(node, alternatives)) is not None:
                self.values.append(self.circuit.add(terms))
                continue
            kept = open_variables.get(node, frozenset())
            found = (self._product(node, choice, each, kept) for choice, each in enumerate(alternatives))
            products = [each for each in found if each]
            value, factors = self._merge(products, kept)
            self.values.append(value)
            if factors:
                self.factors[node] = factors
        self.circuit.root = self.values[-1] if self.values else ZERO
        return self.circuit.pruned() if self.graph.variables else self.circuit

    def _open_variables(self) -> dict[int, frozenset[int]]:
        """For each node, the shared variables that something above it really mentions."""
        shared = {node: {each.number for each in variables} for node, variables in self.graph.shared.items()}
        found: dict[int, frozenset[int]] = {}
        for node in reversed(range(len(self.graph.nodes)) if shared else ()):
            above = found.get(node, frozenset())
            for children, _, context, *_ in self.graph.nodes[node]:
                wanted = above.union(each.number for each in context.mentions()) if context else above
                for child in children if wanted else ():
                    if child in shared:
                        found[child] = found.get(child, frozenset()) | (wanted & shared[child])
        return found

    def _plain_terms(self, node: int, alternatives: list[Alternative]) -> list[Term] | None:
        """The common case, in which no variable is involved. Otherwise None."""
        circuit, values, with_factors = self.circuit, self.values, self.factors.keys()
        for each in alternatives:
            if each.context or not with_factors.isdisjoint(each.children):
                return None
        terms = []
        for choice, each in enumerate(alternatives):
            if ZERO not in (nodes := [values[child] for child in each.children]):
                terms.append(circuit.term(circuit.add_label(Label(each.fragments, node, choice)), nodes))
        return terms

    def _product(
        self, node: int, choice: int, alternative: Alternative, kept: frozenset[int]
    ) -> _Product | None:
        nodes = [self.values[child] for child in alternative.children]
        if ZERO in nodes:
            return None
        factors = [factor for child in alternative.children for factor in self.factors.get(child, ())]
        if alternative.context:
            factors += context_factors(alternative.context, self.eliminator)
        waiting: list[Factor] = []
        for component, variables in components(factors) if factors else ():
            if variables & kept:
                waiting += component
            elif rows := sum_out(self.eliminator, component).rows:
                nodes.append(rows[()])
            else:
                return None
        label = self.circuit.add_label(Label(alternative.fragments, node, choice))
        return _Product(self.circuit.term(label, nodes), waiting)

    def _merge(self, products: list[_Product], kept: frozenset[int]) -> tuple[int, list[Factor]]:
        if not products:
            return ZERO, []
        # Factors that all alternatives inherit from one node stay outside the sum.
        common = products[0].factors
        for other in products[1:]:
            if common:
                inherited = set(other.factors)
                common = [factor for factor in common if factor in inherited]
        if all(len(each.factors) == len(common) for each in products):
            return self.circuit.add([each.term for each in products]), common

        kept = kept.union(*(factor.scope for factor in common))
        outside = set(common)
        tables = [
            sum_out(self.eliminator, [factor for factor in each.factors if factor not in outside], kept)
            for each in products
        ]
        scope = tuple(sorted({variable for table in tables for variable in table.scope}))
        sums: dict[Row, list[Term]] = {}
        for ((label, left, right), _), table in zip(products, tables, strict=True):
            missing = [variable for variable in scope if variable not in table.scope]
            arrange = projection((*table.scope, *missing), scope)
            fillings = self.eliminator.all_rows(missing, copies=len(table.rows))
            below = self.circuit.times(left, right)
            for row, node in table.rows.items():
                for filling in fillings:
                    sums.setdefault(arrange(row + filling), []).append((label, below, node))
        if not sums:
            return ZERO, []
        return ONE, [*common, Factor(scope, {row: self.circuit.add(terms) for row, terms in sums.items()})]
