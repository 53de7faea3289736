"""Variable elimination that records its sums and products in a circuit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from operator import itemgetter

from subg.inference.circuit import ONE, Circuit, Term
from subg.inference.ordering import Ordering
from subg.support.limits import Limits, check_time, enforce

Row = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Factor:
    """A table of circuit nodes over some variables. Rows that a no-good rules out are absent."""

    scope: tuple[int, ...]
    rows: dict[Row, int]


class Eliminator:
    def __init__(self, circuit: Circuit, sizes: list[int], ordering: Ordering, limits: Limits) -> None:
        self.circuit = circuit
        self.sizes = sizes
        self.ordering = ordering
        self.limits = limits

    def all_rows(self, scope: Sequence[int], copies: int = 1) -> list[Row]:
        sizes = [self.sizes[variable] for variable in scope]
        enforce(self.limits, "table", copies * math.prod(sizes), f"a table over {len(scope)} variables")
        return list(product(*map(range, sizes)))

    def eliminate(self, factors: Sequence[Factor], order: Sequence[int]) -> Factor:
        """Multiply the factors, and sum out these variables in turn."""
        turn = {variable: index for index, variable in enumerate(order)}
        last = len(order)
        buckets: list[list[Factor]] = [[] for _ in range(last + 1)]

        def file(factor: Factor) -> None:
            buckets[min((turn.get(variable, last) for variable in factor.scope), default=last)].append(factor)

        for factor in factors:
            file(factor)
        for variable, bucket in zip(order, buckets, strict=False):
            file(self._product(bucket, without=variable))
        return self._product(buckets[last])

    def _product(self, factors: list[Factor], without: int | None = None) -> Factor:
        """The product of the factors, summed over one variable."""
        # Small tables go first, so that only the last and largest product needs a term for each row.
        factors = sorted(factors, key=lambda factor: len(factor.rows))
        scope: tuple[int, ...] = ()
        pairs: dict[Row, tuple[int, int]] = {(): (ONE, ONE)}
        for factor in factors:
            check_time()
            rows = {row: self.circuit.times(*pair) for row, pair in pairs.items()}
            scope, pairs = self._join(Factor(scope, rows), factor)
            # A later no-good may remove rows, so the last table need not be the largest.
            self.circuit.largest_table = max(self.circuit.largest_table, len(pairs))
        enforce(self.limits, "chart", len(self.circuit.label), "the circuit")

        remaining = tuple(variable for variable in scope if variable != without)
        self.circuit.width = max(self.circuit.width, len(remaining))
        if without is None:
            return Factor(scope, {row: self.circuit.times(*pair) for row, pair in pairs.items()})
        project = projection(scope, remaining)
        sums: dict[Row, list[Term]] = {}
        for row, (left, right) in pairs.items():
            sums.setdefault(project(row), []).append((0, left, right))
        return Factor(remaining, {row: self._sum(terms) for row, terms in sums.items()})

    def _sum(self, terms: list[Term]) -> int:
        return self.circuit.times(*terms[0][1:]) if len(terms) == 1 else self.circuit.add(terms)

    def _join(self, first: Factor, second: Factor) -> tuple[tuple[int, ...], dict[Row, tuple[int, int]]]:
        common = [variable for variable in first.scope if variable in second.scope]
        extra = [variable for variable in first.scope if variable not in second.scope]
        key, rest = projection(first.scope, common), projection(first.scope, extra)
        index: dict[Row, list[tuple[Row, int]]] = {}
        for row, node in first.rows.items():
            index.setdefault(key(row), []).append((rest(row), node))
        key = projection(second.scope, common)
        matches = [index.get(key(row), ()) for row in second.rows]
        scope = (*second.scope, *extra)
        enforce(self.limits, "table", sum(map(len, matches)), f"a table over {len(scope)} variables")
        return scope, {
            row + more: (node, other)
            for (row, other), found in zip(second.rows.items(), matches, strict=True)
            for more, node in found
        }


def projection(scope: Sequence[int], onto: Iterable[int]) -> Callable[[Row], Row]:
    """The function that takes the values of some variables from a row."""
    places = [scope.index(variable) for variable in onto]
    if len(places) > 1:
        return itemgetter(*places)
    return itemgetter(slice(places[0], places[0] + 1) if places else slice(0))


def components(factors: list[Factor]) -> Iterable[tuple[list[Factor], set[int]]]:
    """Groups of factors that share no variable with one another, each with its variables."""
    mentioning: dict[int, list[Factor]] = {}
    for factor in factors:
        for variable in factor.scope:
            mentioning.setdefault(variable, []).append(factor)
    seen: set[Factor] = set()
    for first in factors:
        if first in seen:
            continue
        seen.add(first)
        component, variables = [first], set()
        for factor in component:
            for variable in factor.scope:
                variables.add(variable)
                fresh = [other for other in mentioning.pop(variable, ()) if other not in seen]
                seen.update(fresh)
                component += fresh
        yield component, variables
